package audit

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/kitevote/kite/x/kite/types"
)

// Verify checks a record, and names the first item that is wrong.
func Verify(r *Record) (*Report, error) { return inMemory(r).verify(context.Background()) }

func (p parts) verify(ctx context.Context) (*Report, error) {
	r := p.head
	if err := checkVersion(r.Version); err != nil {
		return nil, err
	}
	digest, adopted, err := p.checkManifest()
	if err != nil {
		return nil, err
	}
	if r.Record.Election.Phase != types.PHASE_ENDED {
		return nil, errors.New("election: it has not ended")
	}
	if err := r.Record.VerifyWith(r.CircuitKeys, r.Committees, until(ctx, p.holders), until(ctx, p.steps)); err != nil {
		return nil, err
	}
	return &Report{
		ElectionID: r.Record.Election.Id,
		Outcome:    r.Record.Election.Result.Outcome.String(),
		Checked:    checked(&r.Record, p.steps.len()),
		Trusted:    trusted(r, adopted),
		Given:      given(r),
		Hashes:     hashes(r, digest),
	}, nil
}

// Counted returns the ballot of voter that is in a verified record's tally. A holder's own ballot
// comes as one with no slot.
func Counted(r *Record, voter string) (types.Ballot, error) { return inMemory(r).counted(voter) }

func (p parts) counted(voter string) (types.Ballot, error) {
	for _, ballot := range p.head.Record.Ballots {
		if strings.EqualFold(ballot.Voter, voter) {
			return ballot, nil
		}
	}
	for own, err := range p.holders.all {
		if err != nil {
			return types.Ballot{}, err
		}
		if strings.EqualFold(own.Voter, voter) {
			return own.Ballot(), nil
		}
	}
	return types.Ballot{}, fmt.Errorf("no ballot of %.100q was counted in election %d", voter, p.head.Record.Election.Id)
}
