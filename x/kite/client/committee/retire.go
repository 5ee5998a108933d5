package committee

import (
	"context"
	"errors"
	"time"

	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/types"
)

// Any t shares of one epoch decrypt all that was ever encrypted to the key, a transport secret gives
// its share again, and a reporter's secret opens a tally for ever. So each is erased, but only when the
// chain shows that its time is past: a node that is behind, or on another chain, must cost nothing.

// standing is what a chain says of a share or a transport secret.
type standing int

const (
	// unknown: the chain has not got that far, or the secret's round is still open.
	unknown standing = iota
	inUse
	retired
	// foreign: the secret was last in use under another chain id.
	foreign
)

func (v view) standing(member string, secret vault.Secret) standing {
	seat, seated := v.committee.Member(member)
	candidate, _ := v.keygen.Candidate(member)
	ofCommittee := seated && secret.Round == v.committee.Round
	joined := secret.Is(vault.Transport, candidate.GetTransportKey())
	switch {
	case secret.Is(vault.Share, seat.PublicShare), joined && (ofCommittee || v.keygen.Open()):
		return inUse
	case secret.ChainID != v.chainID && secret.RetiredAt.IsZero():
		return foreign
	case secret.Round > v.keygen.Round, secret.Round == v.keygen.Round && v.keygen.Open():
		return unknown
	default:
		// This takes in a sitting member's transport secret once a later round has cleared its deals.
		return retired
	}
}

func (p *pass) retireSecrets(ctx context.Context, _ *task) error {
	var errs []error
	for _, secret := range p.secrets {
		if secret.Kind == vault.Reporter {
			errs = append(errs, p.retireReporterSecret(ctx, secret))
		} else {
			errs = append(errs, p.retireRoundSecret(secret))
		}
	}
	return errors.Join(errs...)
}

func (p *pass) retireRoundSecret(secret vault.Secret) error {
	t := p.task(secret.FileName())
	switch p.standing(p.me.Sender, secret) {
	case inUse:
		if secret.ChainID == p.chainID && secret.RetiredAt.IsZero() {
			return nil
		}
		// The chain was renamed, or restarted from an earlier height.
		secret.ChainID, secret.RetiredAt = p.chainID, time.Time{}
		return p.vault.Put(secret)
	case foreign:
		t.note("keeping a secret of another chain id; delete its file once no chain needs it", "chain_id", secret.ChainID, "dir", p.vault.Dir())
	case retired:
		if secret.RetiredAt.IsZero() {
			secret.RetiredAt = p.now
			return p.vault.Put(secret)
		}
		if at := secret.RetiredAt.Add(p.keepRetired); p.now.Before(at) {
			t.note("this secret is retired, and will be erased", "round", secret.Round, "at", formatTime(&at))
			return nil
		}
		if err := p.vault.Erase(secret); err != nil {
			return err
		}
		t.log.Info("erased a retired secret; destroy the backups that hold it", "round", secret.Round)
	case unknown:
	}
	return nil
}

// retireReporterSecret waits for no grace period: losing one costs a single report timeout.
func (p *pass) retireReporterSecret(ctx context.Context, secret vault.Secret) error {
	for _, open := range p.tallies {
		if open.election.Id != secret.Election {
			continue
		}
		if open.Turn.GetNumber() < secret.Turn || secret.Is(vault.Reporter, open.Turn.GetReporterKey()) {
			return nil
		}
		return p.vault.Erase(secret)
	}
	response, err := p.chain.Query().Election(ctx, &types.QueryElectionRequest{ElectionId: secret.Election})
	switch {
	case errors.Is(err, types.ErrElectionNotFound):
		return nil
	case err != nil || response.Election.Phase != types.PHASE_ENDED:
		return err
	default:
		return p.vault.Erase(secret)
	}
}
