package explain

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/types"
)

func TestTheCreatorOfABlindElectionIsWarnedOfWeakHiding(t *testing.T) {
	const weak = "hides less well"
	large, small := &types.QueryTreasuryResponse{TotalPower: 1 << 31}, &types.QueryTreasuryResponse{TotalPower: 1<<31 - 1}
	sender := types.TreasuryAddress().String()
	plain := &types.MsgCreateElection{Sender: sender, Title: "Mural"}
	blind := &types.MsgCreateElection{Sender: sender, Title: "Mural", Disclosure: types.DISCLOSURE_BLIND}
	require.Contains(t, warnings(t, reviewer(t, large), blind), weak)
	require.NotContains(t, warnings(t, reviewer(t, small), blind), weak)
	require.NotContains(t, warnings(t, reviewer(t, large), plain), weak)

	onlyBlind := nodetest.Params()
	onlyBlind.MaxDisclosure = types.DISCLOSURE_BLIND
	require.Contains(t, warnings(t, reviewer(t, large, &types.QueryParamsResponse{Params: onlyBlind}), plain), weak)
}
