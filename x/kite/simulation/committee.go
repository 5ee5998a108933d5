package simulation

import (
	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// secret follows from a member's account key, so that a run can go on from an exported genesis.
func (t *turn) secret(member, purpose string, number uint64) elgamal.Scalar {
	return elgamal.ScalarFromWide(transcript.New("kite/simulation/v1").Bytes(t.account(member).PrivKey.Bytes()).String(purpose).Uint64(number).Wide())
}

// serve has the members do all that the chain waits for.
func (t *turn) serve() {
	round := *must(t.query.Committee(t.Context, &types.QueryCommitteeRequest{})).Keygen
	if round.Open() {
		_, missing := round.Progress()
		for _, member := range missing {
			t.contribute(round, member)
		}
		return
	}
	t.answerReads(round)
	for _, e := range t.recentElections() {
		switch {
		case e.Phase != types.PHASE_TALLYING || !t.Context.BlockTime().Before(e.Deadline()):
		case e.Disclosure == types.DISCLOSURE_BLIND:
			t.tallyBlind(round, e)
		default:
			t.report(round, e)
		}
	}
}

func (t *turn) contribute(round types.Keygen, member string) {
	me := t.prover(member)
	switch round.Phase {
	case types.KEYGEN_PHASE_JOINING:
		key, proof := threshold.ProveKey(me.Join(round.Round), t.secret(member, "transport", round.Round))
		t.send(member, &types.MsgJoinKeygen{Sender: member, Round: round.Round, TransportKey: key, KeyProof: proof})
	case types.KEYGEN_PHASE_DEALING:
		deal := must(threshold.NewDeal(me.Deal(round.Round), elgamal.RandomScalar(), int(round.Threshold), must(round.Recipients())))
		t.send(member, &types.MsgSubmitDeal{Sender: member, Round: round.Round, Dealing: types.NewDealing(deal)})
	default:
		t.send(member, &types.MsgConfirmShare{Sender: member, Round: round.Round, Revision: round.Revision})
	}
}

func (t *turn) share(round types.Keygen, member string) elgamal.Scalar {
	deals := must(t.query.Deals(t.Context, &types.QueryDealsRequest{})).Deals
	share, _, err := round.OpenShare(deals, member, t.secret(member, "transport", round.Round))
	return must(share, err)
}

// report takes an election from its first claim to its result.
func (t *turn) report(round types.Keygen, e types.Election) {
	reporter, _ := pick(t, t.committee.Members)
	me, secret := t.prover(reporter.Address), t.secret(reporter.Address, "report", e.Id)
	key, keyProof := threshold.ProveKey(me.Claim(e.Id, 1, t.committee.Epoch), secret)
	t.send(me.Sender, &types.MsgClaimReport{Sender: me.Sender, ElectionId: e.Id, Turn: 1, ReporterKey: key, KeyProof: keyProof})

	state := func() *types.QueryTallyResponse {
		return must(t.query.Tally(t.Context, &types.QueryTallyRequest{ElectionId: e.Id}))
	}
	reporterKey, sum := must(elgamal.ParsePoint(key)), must(elgamal.ParseVector(state().Tally.Cells, e.Cells()))
	for _, i := range t.R.Perm(len(t.committee.Members))[:t.committee.Threshold] {
		member := t.committee.Members[i].Address
		vector, proof := threshold.NewDecryptionShare(t.prover(member).Share(e.Id, 1, t.committee.Epoch), t.share(round, member), reporterKey, sum)
		t.send(member, &types.MsgSubmitShare{Sender: member, ElectionId: e.Id, Turn: 1, Vector: vector, Proof: proof})
	}

	shared := state()
	cells := must(types.Reencrypt(shared.Tally.Cells, shared.Shares))
	bound := must(t.query.Snapshot(t.Context, &types.QuerySnapshotRequest{ElectionId: e.Id})).Snapshot.TotalPower
	totals := must(elgamal.DiscreteLogs(t.Context, cells.Decrypt(secret), bound, nil))
	proven, proof, err := tally.Prove(t.provingKey(circuits.Tally), me.Report(e, *shared.Tally.Turn, reporterKey, cells), secret, totals)
	t.send(me.Sender, types.NewMsgReportResult(me.Sender, e, must(proven, err), proof))
}
