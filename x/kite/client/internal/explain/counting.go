package explain

import (
	"cmp"
	"context"
	"fmt"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Count is how far the committee is with an election.
type Count struct {
	// State is the node's reply.
	State    *types.QueryTallyResponse
	Progress string
	// Members are those who have acted, or are waited for.
	Members []Fact
}

// Counting asks how far the committee is with a started election.
func Counting(ctx context.Context, node types.QueryClient, e types.Election) (Count, error) {
	state, err := node.Tally(ctx, &types.QueryTallyRequest{ElectionId: e.Id})
	if err != nil {
		return Count{}, err
	}
	count := Count{State: state}
	turn := state.Tally.Turn
	if turn != nil {
		count.Members = append(count.Members, Fact{"Reporter", display.Line(turn.Reporter)})
	}
	for _, share := range state.Shares {
		count.Members = append(count.Members, Fact{"Share from", display.Line(share.Member)})
	}
	switch {
	case e.Phase < types.PHASE_TALLYING:
		count.Progress = "counting begins when the vote ends"
	case e.Result != nil && e.Result.Outcome.Tallied():
		count.Progress = "the result is proven"
	case e.Result != nil:
		count.Progress = "the election expired before it was counted"
	case e.Disclosure == types.DISCLOSURE_BLIND:
		reply, err := node.BlindTally(ctx, &types.QueryBlindTallyRequest{ElectionId: e.Id})
		if err != nil {
			return Count{}, err
		}
		// The last step may have come since the election was read.
		count.Progress = "the blind tally is " + cmp.Or(reply.Progress(), "over")
		for _, member := range reply.Missing {
			count.Members = append(count.Members, Fact{"Yet to act", display.Line(member)})
		}
	case turn == nil:
		count.Progress = "no member has claimed the report"
	case turn.Deadline != nil:
		count.Progress = fmt.Sprintf("turn %d has its shares, and waits for the reporter's proof", turn.Number)
	default:
		reply, err := node.Committee(ctx, &types.QueryCommitteeRequest{Epoch: turn.Epoch})
		if err != nil {
			return Count{}, err
		}
		count.Progress = fmt.Sprintf("turn %d has %d of %d decryption shares", turn.Number, turn.Shares, reply.Committee.GetThreshold())
	}
	return count, nil
}
