package e2e

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/testutil/testkeys"
)

func TestAChainWithGovAddsKiteByAnUpgrade(t *testing.T) {
	slow(t)
	u := integrator(t)
	require.NoError(t, ceremony.WriteKeys(filepath.Join(u.dir, "keys"), testkeys.Pairs(t), make([]byte, 32)))
	// It borrows the other program's node and helpers.
	output := u.run(`cp "$KITE"/go.mod "$KITE"/go.sum "$KITE"/tests/e2e/testdata/gov/*.go .
		sed 's/^func main()/func withoutGov()/' "$KITE"/tests/e2e/testdata/dao/main.go > dao.go
		go mod edit -module example.com/gov -require github.com/kitevote/kite@v0.0.0 -replace "github.com/kitevote/kite=$KITE"
		go run -mod=mod . %s`, freePorts(t, 1).P2P())
	require.Equal(t, "upgraded\n[150000 1100 0]", output)
}
