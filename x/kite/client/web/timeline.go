package web

import (
	"fmt"
	"time"

	"github.com/cosmos/gogoproto/proto"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// step is one moment in an election's life. At is zero where only its transaction could tell.
type step struct {
	Label string
	At    time.Time
	Past  bool
	// Block and Transaction are where it happened, as far as the node knows.
	Block       int64
	Transaction string

	// event is the one that its transaction emits, if it has one.
	event proto.Message
	opens bool
}

func steps(e types.Election, now time.Time) []step {
	all := []step{{Label: "Created", At: e.CreatedAt, Past: true, event: &types.EventElectionCreated{}}}
	add := func(at time.Time, ahead, past string) {
		if now.Before(at) {
			// An election that ended early never reaches its later moments.
			if e.Result == nil {
				all = append(all, step{Label: ahead, At: at})
			}
		} else if past != "" && (e.Result == nil || !e.Result.EndedAt.Before(at)) {
			all = append(all, step{Label: past, At: at, Past: true})
		}
	}
	if e.VotingEnd == nil {
		add(e.StartAfter, "It may be started", "")
		add(e.StartBy, "It expires unless started", "")
	} else {
		all = append(all, step{Label: "The vote opened", At: e.VotingEnd.Add(-e.Terms.VotingPeriod), Past: true, opens: true})
		if start, ok := e.ObjectionStart(); ok {
			add(start, "You can only vote no from", "Voters could only vote no from")
		}
		if start, ok := e.HoldersStart(); ok {
			add(start, "Ballots are final, and holders read and overrule, from", "The holders' period began")
		}
		add(*e.VotingEnd, "The vote ends", "The vote ended")
	}
	if e.Result != nil {
		all = append(all, step{Label: sentence(display.Outcome(*e.Result)), At: e.Result.EndedAt, Past: true, event: &types.EventElectionEnded{}})
	}
	return append(all, executionSteps(e.Execution, now)...)
}

func executionSteps(execution *types.Execution, now time.Time) []step {
	switch execution.GetState() {
	case types.EXECUTION_STATE_QUEUED:
		return []step{
			{Label: "It may be executed from", At: execution.ExecuteAfter, Past: !now.Before(execution.ExecuteAfter)},
			{Label: "It lapses unless executed", At: execution.ExecuteBy},
		}
	case types.EXECUTION_STATE_EXECUTED:
		return []step{{Label: "Executed", Past: true, event: &types.EventExecuted{}}}
	case types.EXECUTION_STATE_VETOED:
		return []step{{Label: "Vetoed", Past: true, event: &types.EventVetoed{}}}
	case types.EXECUTION_STATE_LAPSED:
		return []step{{Label: "Lapsed", At: execution.ExecuteBy, Past: true}}
	default:
		return nil
	}
}

// Timeline lists what has happened to an election, and what will. A node without an index of transactions
// gives no hashes, and the rest still shows.
func (v *visit) Timeline(e types.Election) []step {
	all := steps(e, v.Now)
	for i, s := range all {
		if s.event == nil && !s.opens {
			continue
		}
		all[i], _ = cached(v, fmt.Sprint("step ", e.Id, s.Label), func() (step, error) {
			if s.opens {
				reply, _ := v.Query().Snapshot(v.ctx, &types.QuerySnapshotRequest{ElectionId: e.Id, Pagination: &query.PageRequest{Limit: 1}})
				s.Block = reply.GetSnapshot().Height
				return s, nil
			}
			return v.locate(s, e.Id), nil
		})
	}
	return all
}

func (v *visit) locate(s step, electionID uint64) step {
	node, err := v.server.config.Context.GetNode()
	if err != nil {
		return s
	}
	// A typed event's values are JSON, in which an id is a string.
	found, err := node.TxSearch(v.ctx, fmt.Sprintf(`%s.election_id='"%d"'`, proto.MessageName(s.event), electionID), false, new(1), new(1), "asc")
	if err != nil || len(found.Txs) == 0 {
		return s
	}
	s.Block, s.Transaction = found.Txs[0].Height, found.Txs[0].Hash.String()
	if s.At.IsZero() {
		if blocks, err := node.BlockchainInfo(v.ctx, s.Block, s.Block); err == nil && len(blocks.BlockMetas) > 0 {
			s.At = blocks.BlockMetas[0].Header.Time
		}
	}
	return s
}
