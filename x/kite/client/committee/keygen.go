package committee

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// generateKey does this member's part in the present phase of key generation or resharing.
func (p *pass) generateKey(ctx context.Context, t *task) error {
	round := p.keygen
	if round.Phase == types.KEYGEN_PHASE_FAILED {
		t.warn("the round failed, so the committee stays as it was", "round", round.Round)
	}
	if !round.Open() {
		return nil
	}
	if _, missing := round.Progress(); !slices.Contains(missing, p.me.Sender) {
		p.awaitRound(t, missing)
		return nil
	}
	switch round.Phase {
	case types.KEYGEN_PHASE_JOINING:
		return p.join(ctx, t)
	case types.KEYGEN_PHASE_DEALING:
		return p.deal(ctx, t)
	default:
		return p.confirm(ctx, t)
	}
}

func (p *pass) awaitRound(t *task, missing []string) {
	if me, _ := p.keygen.Candidate(p.me.Sender); me.GetExclusion() != types.EXCLUSION_UNSPECIFIED {
		t.warn("this member is out of the round, and needs another to get a share", "round", p.keygen.Round, "reason", words(me.Exclusion))
		return
	}
	t.note("waiting for other members", "round", p.keygen.Round, "phase", words(p.keygen.Phase),
		"missing", strings.Join(missing, ","), "deadline", formatTime(p.keygen.Deadline))
}

func (p *pass) join(ctx context.Context, t *task) error {
	round := p.keygen.Round
	secret, err := p.draw(vault.Label{Kind: vault.Transport, Round: round})
	if err != nil {
		return err
	}
	key, proof := threshold.ProveKey(p.me.Join(round), secret)
	return p.send(ctx, t, fmt.Sprintf("joined round %d", round),
		&types.MsgJoinKeygen{Sender: p.me.Sender, Round: round, TransportKey: key, KeyProof: proof})
}

// draw returns the one random secret for a purpose, safely on disk. A second try gets the same one,
// since the first try's transaction may yet reach a block.
func (p *pass) draw(label vault.Label) (elgamal.Scalar, error) {
	label.ChainID = p.me.ChainID
	secret := vault.NewSecret(label, elgamal.RandomScalar())
	if i := slices.IndexFunc(p.secrets, func(s vault.Secret) bool { return s.Label == label }); i >= 0 {
		secret = p.secrets[i]
	}
	// Even a file that is there is written again: the daemon may have died before flushing its directory.
	return secret.Value(), p.vault.Put(secret)
}

func (p *pass) deal(ctx context.Context, t *task) error {
	round := p.keygen
	secret := elgamal.RandomScalar()
	if round.Purpose == types.KEYGEN_PURPOSE_RESHARE {
		var held bool
		if secret, held = p.share(); !held {
			t.warn("cannot deal without this member's share", "round", round.Round, "deadline", formatTime(round.Deadline))
			return nil
		}
	}
	recipients, err := round.Recipients()
	if err != nil {
		return err
	}
	deal, err := threshold.NewDeal(p.me.Deal(round.Round), secret, int(round.Threshold), recipients)
	if err != nil {
		return err
	}
	return p.send(ctx, t, fmt.Sprintf("dealt in round %d", round.Round),
		&types.MsgSubmitDeal{Sender: p.me.Sender, Round: round.Round, Dealing: types.NewDealing(deal)})
}

// confirm complains of the first bad deal. If there is none, it stores the share and only then says so.
func (p *pass) confirm(ctx context.Context, t *task) error {
	round := p.keygen
	transport, held := p.transportSecret(p.me.Sender, p.secrets)
	if !held {
		t.warn("the transport secret that this member joined with is not on disk; put its file back before the deadline, or be left out of the round",
			"round", round.Round, "dir", p.vault.Dir(), "deadline", formatTime(round.Deadline))
		return nil
	}
	share, cheat, err := p.openDeals(ctx, transport)
	if cheat != nil {
		return p.complain(ctx, t, *cheat, transport)
	}
	if err != nil {
		return err
	}
	if err := p.vault.Put(share); err != nil {
		return err
	}
	return p.send(ctx, t, fmt.Sprintf("stored and confirmed the share of round %d", round.Round),
		&types.MsgConfirmShare{Sender: p.me.Sender, Round: round.Round, Revision: round.Revision})
}

func (p *pass) complain(ctx context.Context, t *task, deal types.Deal, transport elgamal.Scalar) error {
	t.warn("a dealer sent a bad share", "round", p.keygen.Round, "dealer", deal.Dealer)
	complaint, err := threshold.NewComplaint(p.me.Complaint(p.keygen.Round, deal.Index), deal.Dealing.Native(), transport)
	if err != nil {
		return err
	}
	return p.send(ctx, t, "had the dealer excluded",
		&types.MsgComplain{Sender: p.me.Sender, Round: p.keygen.Round, Dealer: deal.Dealer, Complaint: complaint})
}

// transportSecret is the one that member joined the latest round with.
func (v view) transportSecret(member string, secrets vault.Secrets) (elgamal.Scalar, bool) {
	candidate, _ := v.keygen.Candidate(member)
	secret, held := secrets.Find(vault.Transport, candidate.GetTransportKey())
	return secret.Value(), held
}

// dealsMadeCommittee reports whether the present shares' deals are still on chain, which keeps
// those of its latest round only.
func (v view) dealsMadeCommittee() bool { return v.keygen.Round == v.committee.Round }

// openDeals computes this member's share from the latest round's deals, or finds one that cheats it.
func (p *pass) openDeals(ctx context.Context, transport elgamal.Scalar) (share vault.Secret, cheat *types.Deal, err error) {
	round := p.keygen
	response, err := p.chain.Query().Deals(ctx, &types.QueryDealsRequest{})
	if err != nil {
		return share, nil, err
	}
	if response.Round != round.Round {
		return share, nil, types.ErrWrongKeygenPhase.Wrapf("round %d has begun", response.Round)
	}
	sum, cheat, err := round.OpenShare(response.Deals, p.me.Sender, transport)
	return vault.NewSecret(vault.Label{Kind: vault.Share, ChainID: p.me.ChainID, Round: round.Round}, sum), cheat, err
}

// share is this member's share in the present committee, if it is on disk.
func (p *pass) share() (elgamal.Scalar, bool) {
	me, _ := p.committee.Member(p.me.Sender)
	secret, held := p.secrets.Find(vault.Share, me.PublicShare)
	return secret.Value(), held
}

func (p *pass) isMember() bool {
	_, member := p.committee.Member(p.me.Sender)
	return member
}

// checkShare says where this member stands, and computes a missing share again if it can.
func (p *pass) checkShare(ctx context.Context, t *task) error {
	if !p.isMember() {
		t.note("not in the committee; waiting for a round that names this member", "epoch", p.committee.Epoch)
		return nil
	}
	if _, held := p.share(); held {
		t.note("holding a share; keep a backup of it", "epoch", p.committee.Epoch,
			"threshold", p.committee.Threshold, "members", len(p.committee.Members))
		return nil
	}
	transport, held := p.transportSecret(p.me.Sender, p.secrets)
	if !held || !p.dealsMadeCommittee() {
		t.warn("this member's share is missing; "+missingShareAdvice, "epoch", p.committee.Epoch, "dir", p.vault.Dir())
		return nil
	}
	share, _, err := p.openDeals(ctx, transport)
	if err != nil {
		return err
	}
	if err := p.vault.Put(share); err != nil {
		return err
	}
	p.secrets = append(p.secrets, share)
	t.warn("this member's share was missing, and has been computed again from the deals on chain", "epoch", p.committee.Epoch)
	return nil
}

const missingShareAdvice = "check --home, restore a backup with `committee restore`, or have the committee reshare"

// words turns KEYGEN_PURPOSE_NEW_KEY into "new key".
func words(value fmt.Stringer) string {
	return strings.ToLower(strings.NewReplacer("KEYGEN_PHASE_", "", "KEYGEN_PURPOSE_", "", "EXCLUSION_", "", "_", " ").Replace(value.String()))
}

func formatTime(at *time.Time) string {
	if at == nil {
		return "none"
	}
	return at.UTC().Format(time.RFC3339)
}
