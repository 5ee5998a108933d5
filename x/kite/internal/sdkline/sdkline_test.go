package sdkline

import (
	"testing"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/stretchr/testify/require"

	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
)

func TestOnlyAnotherAccountIsANewAuthority(t *testing.T) {
	for authority, want := range map[string]bool{"": false, "treasury": false, "friend": true} {
		encoded, err := (&consensustypes.MsgUpdateParams{Authority: "treasury", Auth: &cmtproto.AuthorityParams{Authority: authority}}).Marshal()
		require.NoError(t, err)
		require.Equal(t, want, NamesAnotherAuthority(encoded), authority)
	}
	require.True(t, NamesAnotherAuthority([]byte{0xff}))
}
