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

func TestAnotherModuleFollowsTheIntegrationPage(t *testing.T) {
	slow(t)
	u := integrator(t)
	// Starting from Kite's own requirements spares the test a download.
	output := u.run(`cp "$KITE"/go.mod "$KITE"/go.sum "$KITE"/tests/e2e/testdata/dao/main.go .
		go mod edit -module example.com/dao -require github.com/kitevote/kite@v0.0.0 -replace "github.com/kitevote/kite=$KITE"
		go run -mod=mod . %s`, freePorts(t, 1).P2P())
	require.Equal(t, "election 1 ended: OUTCOME_PASSED\n[10000 0 0]", output)
}
