package explain

import (
	"context"
	"errors"
	"testing"

	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/types"
)

// history is a node whose one snapshot was taken at height 8, under key 2.
type history struct {
	nodetest.Node
	// before is how it answers about the snapshot at height 7, and then is the holder at height 8.
	before error
	then   *types.QueryDelegationResponse
}

func (h history) Invoke(ctx context.Context, method string, request, reply any, _ ...grpc.CallOption) error {
	header, _ := metadata.FromOutgoingContext(ctx)
	answers := append(nodetest.Node{&types.QuerySnapshotResponse{Snapshot: types.Snapshot{Height: 8, KeyId: 2}}}, h.Node...)
	for _, height := range header.Get(grpctypes.GRPCBlockHeightHeader) {
		switch {
		case height == "7" && h.before != nil:
			return h.before
		case height == "8" && h.then == nil:
			return display.Refusal(types.ErrNoDelegation, "none")
		case height == "8":
			answers = []proto.Message{h.then}
		}
	}
	return answers.Invoke(ctx, method, request, reply)
}

func TestStandingIsWhatTheSnapshotCountedOrUnknown(t *testing.T) {
	follower := func(id string, key, multiplier uint64) *types.QueryDelegationResponse {
		return &types.QueryDelegationResponse{Delegation: types.Delegation{Id: []byte(id), KeyId: key, Parts: 10}, Follower: &types.Follower{Multiplier: multiplier}}
	}
	var (
		notStarted = display.Refusal(types.ErrVotingNotStarted, "")
		pruned     = display.Refusal(sdkerrors.ErrNotFound, "failed to load state")
		changed    = types.QueryHolderStandingResponse{Standing: types.STANDING_CHANGED}
		same       = types.QueryHolderStandingResponse{Standing: types.STANDING_COUNTED}
	)
	for name, test := range map[string]struct {
		now        types.QueryHolderStandingResponse
		node       history
		id, note   string
		multiplier uint64
	}{
		"changed":                  {now: changed, node: history{before: notStarted, then: follower("old", 2, 70)}, id: "old", multiplier: 70},
		"made later":               {now: changed, node: history{before: notStarted}, note: "had no delegation"},
		"under the key before":     {now: changed, node: history{before: notStarted, then: follower("old", 1, 70)}, note: "committee key"},
		"still under that key":     {now: types.QueryHolderStandingResponse{Standing: types.STANDING_STALE}, note: "committee key"},
		"without stake then":       {now: changed, node: history{before: notStarted, then: follower("old", 2, 0)}, note: "none of your stake"},
		"pruned":                   {now: changed, node: history{before: pruned}, note: "is not known"},
		"restarted from an export": {now: changed, node: history{then: follower("other", 2, 70)}, note: "is not known"},
		"unbonded since":           {now: same, node: history{before: notStarted, then: follower("new", 2, 70)}, id: "new", multiplier: 70},
		"unbonded, and pruned":     {now: same, node: history{before: pruned}, id: "new"},
	} {
		test.node.Node = nodetest.Node{&test.now}
		standing, err := Chain{Conn: test.node}.Standing(t.Context(), types.Election{Id: 1}, "holder", follower("new", 2, 5))
		require.NoError(t, err, name)
		require.Equal(t, test.id, string(standing.Delegation.GetId()), name)
		require.Equal(t, test.multiplier, standing.Multiplier, name)
		require.Contains(t, standing.Note, test.note, name)
	}

	silent := errors.New("no answer")
	_, err := Chain{Conn: history{Node: nodetest.Node{&changed}, before: silent}}.Standing(t.Context(), types.Election{Id: 1}, "holder", nil)
	require.ErrorIs(t, err, silent, "a failure is not an answer")
}
