package e2e

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/client"
)

func TestNoFeeIsPaidForWhatTheFeeWouldMakeFail(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.MinGasPrices, config.Balance, config.Accounts = "0.025ukite", math.NewInt(100_000_100), 4
		config.Settings = []string{"deposit=100kite"}
	})
	balance := func(key string) string { return c.run("kited q bank balances %s -o json", key) }
	whole := balance("user0")
	for _, command := range []string{
		"kite delegate delegate0 100kite", "kite register 100kite", "kite create-election --title Costly",
		"bank send user0 user1 100kite", "staking delegate validator0 100kite",
	} {
		c.fails("kited tx "+command+" --from user0 -y", "KITE is paid in fees")
	}
	_, page := c.open("as/user0/power", url.Values{"action": {"delegate"}, "delegate0": {"delegate0"}, "amount0": {"100"}})
	require.Contains(t, page, "KITE is paid in fees")
	require.Equal(t, whole, balance("user0"))
	require.Contains(t, c.run("kited tx bank send user0 user1 100kite --generate-only"), "MsgSend", "it may be funded before it is signed")

	// This covers either fee of a short signature, and not both.
	c.sent("bank send user3 user0 9000ukite")
	whole = balance("user0")
	c.fails("kited tx kite delegate delegate0 100kite --short-signature --from user0 -y", "KITE is paid in fees")
	require.Equal(t, whole, balance("user0"))
	c.tx("user0", "delegate delegate0 100kite")

	c.sent("feegrant grant user3 user1")
	c.sent("feegrant grant user3 user2")
	const granted = " --fee-granter user3 -y"
	self, err := c.Context("user1")
	require.NoError(t, err)
	_, err = client.New(self, client.WithTxFactory(tx.Factory{}.WithFeeGranter(sdk.MustAccAddressFromBech32(c.address("user3"))))).
		Estimate(t.Context(), &banktypes.MsgSend{FromAddress: c.address("user1"), ToAddress: c.address("user2"), Amount: sdk.NewCoins(sdk.NewInt64Coin("ukite", 100_000_099))})
	require.NoError(t, err, "a program may name its fee granter in the factory alone")
	require.Contains(t, c.run("kited tx kite delegate delegate0 all --from user1"+granted), "Delegated 100 KITE")
	require.Contains(t, c.run("kited tx kite delegate delegate0 all --short-signature --from user2"+granted), "Delegated 99 KITE")
}
