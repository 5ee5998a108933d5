package short

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"

	"github.com/kitevote/kite/x/kite/types"
)

func TestTheThrowawayKeyMaySpendOnlyItsFee(t *testing.T) {
	grant := Grant{Granter: types.TreasuryAddress(), Grantee: types.EscrowAddress(), Msg: &types.MsgUndelegate{}, Expiry: Expiry(time.Now())}
	msgs, err := grant.Msgs()
	require.NoError(t, err)
	require.Len(t, msgs, 1, "an allowance of nothing would have no limit")
	require.Nil(t, grant.FeeGranter())

	grant.Fee = sdk.NewCoins(sdk.NewInt64Coin("ukite", 7))
	msgs, err = grant.Msgs()
	require.NoError(t, err)
	given, ok := msgs[1].(*feegrant.MsgGrantAllowance)
	require.True(t, ok)
	require.Equal(t, &feegrant.BasicAllowance{SpendLimit: grant.Fee, Expiration: &grant.Expiry}, given.Allowance.GetCachedValue())
}
