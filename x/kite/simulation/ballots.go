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
	if !found || e.CheckDelegatesPeriod(t.Context.BlockTime()) != nil {
		return
	}
	voter, found := pick(t, must(t.query.Snapshot(t.Context, &types.QuerySnapshotRequest{ElectionId: e.Id})).Powers)
	if !found || !t.isDelegate(voter.Address) {
		return
	}
	// Without an earlier ballot this gives revision 0.
	previous, _ := t.query.Ballot(t.Context, &types.QueryBallotRequest{ElectionId: e.Id, Address: voter.Address})
	revision := previous.GetBallot().Revision + 1
	if !e.PrivateBallots {
		t.send(voter.Address, &types.MsgVote{Sender: voter.Address, ElectionId: e.Id, Revision: revision, Choices: t.choose(e), Reason: "A reason"})
		return
	}
	power, choice := must(elgamal.ParseCiphertext(voter.Ciphertext)), t.privateChoice(e)
	msg := &types.MsgVotePrivately{Sender: voter.Address, ElectionId: e.Id, Revision: revision}
	msg.Vector, msg.Proof = t.prove(t.prover(voter.Address).Ballot(e, revision, power, t.committeeKey()), choice)
	if e.Confidential() {
		vector, proof := t.prove(t.prover(voter.Address).UnitBallot(e, revision, t.committeeKey()), choice)
		msg.UnitVector, msg.UnitProof = vector, &proof
	}
	t.send(voter.Address, msg)
}

func (t *turn) privateChoice(e types.Election) fold.Opening {
	opening := fold.Opening{Salt: elgamal.RandomScalar().Bytes()}
	for rank, option := range t.choose(e) {
		opening.Allocations = append(opening.Allocations, fold.Allocation{Position: e.Cell(rank, option), Weight: 1})
	}
	return opening
}

func (t *turn) voteAsHolder() {
	e, found := t.openVote()
	if !found || e.Confidential() {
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
