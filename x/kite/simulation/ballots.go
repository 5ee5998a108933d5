package simulation

import (
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/types"
)

func (t *turn) openVote() (types.Election, bool) {
	return pick(t, slices.DeleteFunc(t.recentElections(), func(e types.Election) bool {
		return e.Phase != types.PHASE_VOTING || !t.Context.BlockTime().Before(*e.VotingEnd)
	}))
}

func (t *turn) choose(e types.Election) (choices []uint32) {
	if start, ok := e.ObjectionStart(); ok && !t.Context.BlockTime().Before(start) {
		return []uint32{uint32(slices.Index(e.Options, "no"))}
	}
	for _, option := range t.R.Perm(len(e.Options))[:1+t.R.Intn(e.Columns())] {
		choices = append(choices, uint32(option))
	}
	return choices
}

func (t *turn) vote() {
	e, found := t.openVote()
	if !found {
		return
	}
	voter, found := pick(t, must(t.query.Snapshot(t.Context, &types.QuerySnapshotRequest{ElectionId: e.Id})).Powers)
	if !found || !t.isDelegate(voter.Address) {
		return
	}
	// Without an earlier ballot this gives revision 0.
	previous, _ := t.query.Ballot(t.Context, &types.QueryBallotRequest{ElectionId: e.Id, Address: voter.Address})
	revision, choices := previous.GetBallot().Revision+1, t.choose(e)
	if !e.PrivateBallots {
		t.send(voter.Address, &types.MsgVote{Sender: voter.Address, ElectionId: e.Id, Revision: revision, Choices: choices, Reason: "A reason"})
		return
	}
	var allocations []fold.Allocation
	for rank, option := range choices {
		allocations = append(allocations, fold.Allocation{Position: e.Cell(rank, option), Weight: 1})
	}
	power := must(elgamal.ParseCiphertext(voter.Ciphertext))
	vector, proof := t.prove(t.prover(voter.Address).Ballot(e, revision, power, t.committeeKey()), allocations)
	t.send(voter.Address, &types.MsgVotePrivately{Sender: voter.Address, ElectionId: e.Id, Revision: revision, Vector: vector, Proof: proof})
}

func (t *turn) voteAsHolder() {
	e, found := t.openVote()
	if !found {
		return
	}
	voter := t.anyone()
	previous, _ := t.query.HolderBallot(t.Context, &types.QueryHolderBallotRequest{ElectionId: e.Id, Address: voter})
	revision := previous.GetBallot().Revision + 1
	if must(t.query.HolderStanding(t.Context, &types.QueryHolderStandingRequest{ElectionId: e.Id, Address: voter})).Refusal != "" {
		return
	}
	t.send(voter, &types.MsgVoteAsHolder{Sender: voter, ElectionId: e.Id, Revision: revision, Choices: t.choose(e)})
}
