package e2e

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

func TestAChainWithMuchPowerWarnsOfWeakHiding(t *testing.T) {
	slow(t)
	t.Parallel()
	const weak = "a blind tally hides less well"
	c := newChain(t, func(config *localnet.Config) { config.Params.MinDelegateStake = config.Params.Tokens(1 << 31) })
	require.Contains(t, c.notes("kited q kite params"), weak)
	require.Contains(t, c.notes("kited tx kite create-election --title Mural --disclose blind --from user0 -y"), weak)
	_, rules := c.open("as/user0/params", nil)
	require.Contains(t, rules, weak)

	c.tx("user0", "cancel-election 1")
	require.Regexp(t, `(?s)cancelled the election.*taken on trust:.*title +"Mural"`, c.run("kited audit export 1 | kited audit verify -"))
	_, audited := c.open("as/user0/elections/1/audit", nil)
	require.Contains(t, audited, "disclosure: blind")
}
