package committee

import (
	"context"
	"fmt"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// tally does this member's part in bringing an ended election to its result.
func (p *pass) tally(ctx context.Context, t *task, open openTally) error {
	// Whatever turn a node may show, nothing below may touch a blind election.
	if open.election.Disclosure == types.DISCLOSURE_BLIND {
		return p.tallyBlind(ctx, t, p.electionJob(open))
	}
	turn := open.Turn
	complete := turn.GetDeadline() != nil
	// A reporter that has its shares may finish even after it has left the committee.
	if secret, held := p.secrets.Find(vault.Reporter, turn.GetReporterKey()); held && complete {
		return p.report(ctx, t, open, secret.Value())
	}
	switch {
	case !p.isMember():
		return nil
	case complete:
		// After a resharing the chain would let a new member claim at once, and so one more would learn the totals.
		if at, _ := turn.ClaimableAt(p.me.Sender, open.election.Terms.ReportTimeout); p.now.Before(at) {
			t.note("waiting for the report", "turn", turn.Number, "reporter", turn.Reporter, "claimable", formatTime(&at))
			return nil
		}
		return p.claim(ctx, t, open)
	case turn.GetEpoch() != p.committee.Epoch:
		return p.claim(ctx, t, open)
	}
	share, held := p.share()
	if !held || hasGiven(open.shares, p.me.Sender) {
		t.note("waiting for decryption shares", "turn", turn.Number, "have", turn.Shares, "need", p.committee.Threshold,
			"missing", strings.Join(p.absent(open.shares), ","))
		return nil
	}
	msg, err := p.tallyShare(open, turn.Number, turn.ReporterKey, share)
	if err != nil {
		return err
	}
	return p.send(ctx, t, fmt.Sprintf("gave a decryption share in turn %d", turn.Number), msg)
}

// claim begins a turn, and gives this member's own share in the same transaction.
func (p *pass) claim(ctx context.Context, t *task, open openTally) error {
	id, turn := open.election.Id, open.Turn.GetNumber()+1
	if p.yields(t, id+turn, open.election.Terms.ReportTimeout) {
		t.note("leaving the claim to other members for a moment", "turn", turn)
		return nil
	}
	secret, err := p.draw(vault.Label{Kind: vault.Reporter, Election: id, Turn: turn})
	if err != nil {
		return err
	}
	key, proof := threshold.ProveKey(p.me.Claim(id, turn, p.committee.Epoch), secret)
	msgs := []sdk.Msg{&types.MsgClaimReport{Sender: p.me.Sender, ElectionId: id, Turn: turn, ReporterKey: key, KeyProof: proof}}
	if share, held := p.share(); held {
		msg, err := p.tallyShare(open, turn, key, share)
		if err != nil {
			return err
		}
		msgs = append(msgs, msg)
	}
	return p.send(ctx, t, fmt.Sprintf("claimed the report in turn %d", turn), msgs...)
}

func (p *pass) tallyShare(open openTally, turn uint64, reporterKey []byte, share elgamal.Scalar) (*types.MsgSubmitShare, error) {
	key, err := elgamal.ParsePoint(reporterKey)
	if err != nil {
		return nil, err
	}
	// Checked in full: multiplying a point outside the subgroup would leak bits of the share.
	cells, err := elgamal.ParseVector(open.Cells, open.election.Cells())
	if err != nil {
		return nil, err
	}
	vector, proof := threshold.NewDecryptionShare(p.me.Share(open.election.Id, turn, p.committee.Epoch), share, key, cells)
	return &types.MsgSubmitShare{Sender: p.me.Sender, ElectionId: open.election.Id, Turn: turn, Vector: vector, Proof: proof}, nil
}

// report decrypts the totals, and publishes as much of them as the election discloses.
func (p *pass) report(ctx context.Context, t *task, open openTally, secret elgamal.Scalar) error {
	election := open.election
	cells, err := types.Reencrypt(open.Cells, open.shares)
	if err != nil {
		return err
	}
	snapshot, err := p.chain.Query().Snapshot(ctx, &types.QuerySnapshotRequest{ElectionId: election.Id, Pagination: &query.PageRequest{Limit: 1}})
	if err != nil {
		return err
	}
	totals, err := p.searches.decrypt(ctx, t, cells, secret, snapshot.Snapshot.TotalPower)
	if totals == nil {
		return err
	}
	key, err := p.chain.ProvingKey(ctx, circuits.Tally)
	if err != nil {
		return err
	}
	proven, proof, err := tally.Prove(key, p.me.Report(election, *open.Turn, elgamal.BaseMulSecret(secret), cells), secret, totals)
	if err != nil {
		return err
	}
	return p.send(ctx, t, "reported the result", types.NewMsgReportResult(p.me.Sender, election, proven, proof))
}
