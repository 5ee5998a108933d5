package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// integrator has a folder with the Go blocks of the integration page.
func integrator(t *testing.T) user {
	root, err := filepath.Abs(filepath.Join("..", ".."))
	require.NoError(t, err)
	u := user{t, t.TempDir(), append(os.Environ(), "KITE="+root, "GOWORK=off")}
	for i, code := range blocks(t, "docs/integration.md", "", "go") {
		require.NoError(t, os.WriteFile(filepath.Join(u.dir, fmt.Sprintf("page%d.go", i)), []byte(code), 0o600))
	}
	return u
}

const loadThePagesApp = `package main

import (
	"fmt"

	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/runtime"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func main() {
	var builder *runtime.AppBuilder
	if err := depinject.Inject(depinject.Configs(appConfig, depinject.Supply(log.NewNopLogger())), &builder); err != nil {
		panic(err)
	}
	app := builder.Build(dbm.NewMemDB())
	if err := app.Load(true); err != nil {
		panic(err)
	}
	_ = announcer{}.AfterElectionEnded(sdk.Context{}.WithExecMode(sdk.ExecModeFinalize), types.Election{Id: 1, Result: &types.Result{Outcome: types.OUTCOME_PASSED}})
	fmt.Println(app.ModuleManager.OrderEndBlockers)
}
`

// The example host must build outside this module too, since integrators copy it.
func TestAnotherModuleFollowsTheIntegrationPage(t *testing.T) {
	slow(t)
	u := integrator(t)
	require.NoError(t, os.WriteFile(filepath.Join(u.dir, "main.go"), []byte(loadThePagesApp), 0o600))
	// Starting from Kite's own requirements spares the test a download.
	output := u.run(`cp "$KITE"/go.mod "$KITE"/go.sum .
		cp -r "$KITE"/cmd/govchaind/host host
		go mod edit -module example.com/dao -require github.com/kitevote/kite@v0.0.0 -replace "github.com/kitevote/kite=$KITE"
		go build -mod=mod ./host && go run -mod=mod -ldflags=-s .`)
	require.Equal(t, "election 1 ended: OUTCOME_PASSED\n[bank kite staking]", output)
}
