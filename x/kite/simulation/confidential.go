package simulation

import (
	"slices"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/lentvote"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// confidentialHolder is one that may read or overrule now.
type confidentialHolder struct {
	address  string
	election types.Election
	power    uint64
	ballot   types.HolderBallot
	hasRead  bool
}

func (t *turn) confidentialHolder() (h confidentialHolder, found bool) {
	h.election, found = pick(t, slices.DeleteFunc(t.recentElections(), func(e types.Election) bool {
		return e.Phase != types.PHASE_VOTING || !t.Context.BlockTime().Before(*e.VotingEnd) || e.CheckHoldersPeriod(t.Context.BlockTime()) != nil
	}))
	if h.address = t.anyone(); !found {
		return h, false
	}
	standing := must(t.query.HolderStanding(t.Context, &types.QueryHolderStandingRequest{ElectionId: h.election.Id, Address: h.address}))
	// Each of these two is empty if there is none.
	cast, _ := t.query.HolderBallot(t.Context, &types.QueryHolderBallotRequest{ElectionId: h.election.Id, Address: h.address})
	asked, _ := t.query.Read(t.Context, &types.QueryReadRequest{ElectionId: h.election.Id, Address: h.address})
	h.ballot, h.hasRead = cast.GetBallot(), asked != nil
	h.power = max(standing.Power, h.ballot.Power, asked.GetRead().Read.Power)
	return h, standing.Refusal == ""
}

// lentVote is nil if the chain has the holder's.
func (t *turn) lentVote(h confidentialHolder) *types.LentVote {
	if h.hasRead || h.ballot.Revision > 0 {
		return nil
	}
	held := t.holdings(h.address)
	d := held.Delegation
	if at := slices.IndexFunc(held.Topics, func(d types.Delegation) bool { return d.Topic == h.election.Topic }); at >= 0 {
		d = held.Topics[at]
	}
	ballots := make([]elgamal.Vector, len(d.AnonymitySet))
	for _, cast := range must(t.query.Ballots(t.Context, &types.QueryBallotsRequest{ElectionId: h.election.Id})).Ballots {
		if at := slices.Index(d.AnonymitySet, cast.Slot); at >= 0 {
			ballots[at] = must(elgamal.ParseVector(cast.UnitVector, h.election.Cells()))
		}
	}
	weight := must(d.Weight(t.params))
	statement := t.prover(h.address).LentVote(h.election, d.AnonymitySet, weight, ballots, t.committeeKey())
	return types.NewLentVote(must(lentvote.Prove(t.provingKey(circuits.Fold), statement, t.split(h.address, d.Topic, len(d.AnonymitySet), weight))))
}

func (t *turn) read() {
	h, found := t.confidentialHolder()
	if !found || h.hasRead || h.election.CheckReadingPower(t.params, h.power) != nil || !t.canPay(h.address, t.coin(1)) {
		return
	}
	key, proof := threshold.ProveKey(t.prover(h.address).Read(h.election.Id), t.secret(h.address, "read", h.election.Id))
	t.send(h.address, &types.MsgReadBallots{Sender: h.address, ElectionId: h.election.Id, Key: key, KeyProof: proof, LentVote: t.lentVote(h)})
}

func (t *turn) overrule() {
	h, found := t.confidentialHolder()
	if !found {
		return
	}
	msg := &types.MsgOverrule{Sender: h.address, ElectionId: h.election.Id, Revision: h.ballot.Revision + 1, LentVote: t.lentVote(h)}
	msg.Vector, msg.Proof = t.prove(t.prover(h.address).Ballot(h.election, msg.Revision, elgamal.Plain(h.power), t.committeeKey()), t.privateChoice(h.election))
	t.send(h.address, msg)
}

// answerReads has one member answer, so that some reads end half done.
func (t *turn) answerReads(round types.Keygen) {
	member, _ := pick(t, t.committee.Members)
	msg := &types.MsgAnswerReads{Sender: member.Address, Epoch: t.committee.Epoch}
	open := must(t.query.OpenReads(t.Context, &types.QueryOpenReadsRequest{Member: member.Address})).Reads
	for _, read := range open[:min(len(open), types.MaxReadAnswers)] {
		key, cells := must(elgamal.ParsePoint(read.Key)), must(elgamal.ParseVector(read.Cells, len(read.Cells)/elgamal.CiphertextSize))
		vector, proof := threshold.NewDecryptionShare(t.prover(member.Address).ReadShare(read.ElectionId, msg.Epoch), t.share(round, member.Address), key, cells)
		msg.Answers = append(msg.Answers, types.ReadAnswer{ElectionId: read.ElectionId, Reader: read.Reader, Vector: vector, Proof: proof})
	}
	if len(msg.Answers) > 0 {
		t.send(member.Address, msg)
	}
}
