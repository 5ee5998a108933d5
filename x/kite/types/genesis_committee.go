package types

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/noise"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/threshold"
)

func (g *GenesisState) validateCommittees() error {
	var previous Committee
	for _, c := range g.Committees {
		sameKey := c.KeyId == previous.KeyId && c.KeyId > 0
		if c.Epoch != previous.Epoch+1 || c.Round <= previous.Round || !sameKey && c.KeyId != previous.KeyId+1 {
			return fmt.Errorf("committee %d: its epoch, round or key id does not follow the one before", c.Epoch)
		}
		for _, member := range c.Members {
			if err := validateAddress(member.Address); err != nil {
				return fmt.Errorf("committee %d: %w", c.Epoch, err)
			}
		}
		previous = c
	}
	return nil
}

func (g *GenesisState) validateKeygen() error {
	k := g.Keygen
	if k == nil {
		if len(g.Deals)+len(g.Committees) > 0 {
			return errors.New("keygen: there are deals or committees, but no round")
		}
		return nil
	}
	if err := k.validate(g.committee()); err != nil {
		return fmt.Errorf("keygen: %w", err)
	}
	recipients, err := k.Recipients()
	if err != nil {
		return fmt.Errorf("keygen: a transport key: %w", err)
	}
	dealers := slices.DeleteFunc(slices.Clone(k.Dealers), func(d Dealer) bool { return !d.Dealt })
	if len(dealers) != len(g.Deals) {
		return fmt.Errorf("keygen: %d dealers have dealt, but there are %d deals", len(dealers), len(g.Deals))
	}
	for i, deal := range g.Deals {
		if deal.Dealer != dealers[i].Address || deal.Index != dealers[i].Index {
			return fmt.Errorf("deal %d: not a dealer's, repeated or out of order", deal.Index)
		}
		if err := g.verifyDeal(deal, recipients); err != nil {
			return fmt.Errorf("deal %d: %w", deal.Index, err)
		}
	}
	return nil
}

func (g *GenesisState) verifyDeal(deal Deal, recipients []threshold.Recipient) error {
	k := g.Keygen
	bound := Prover{ChainID: deal.ChainId, Sender: deal.Dealer}.Deal(k.Round)
	commitments, err := threshold.VerifyDeal(bound, deal.Dealing.Native(), int(k.Threshold), recipients)
	if err != nil || k.Purpose != KEYGEN_PURPOSE_RESHARE || !k.Open() {
		return err
	}
	return g.committee().CheckReshare(deal.Dealer, commitments)
}

func (k *Keygen) validate(present *Committee) error {
	if err := validateCandidates(k.Threshold, k.MinMembers, k.Addresses()); err != nil {
		return err
	}
	for _, candidate := range k.Candidates {
		if err := validateAddress(candidate.Address); err != nil {
			return err
		}
		joined := len(candidate.TransportKey) > 0
		if k.Open() && k.Phase != KEYGEN_PHASE_JOINING && !joined && candidate.Exclusion == EXCLUSION_UNSPECIFIED {
			return fmt.Errorf("%s takes part without having joined", candidate.Address)
		}
	}
	reshares := k.Purpose == KEYGEN_PURPOSE_RESHARE && present != nil
	if !reshares && k.Purpose != KEYGEN_PURPOSE_NEW_KEY || k.Phase < KEYGEN_PHASE_JOINING || k.Phase > KEYGEN_PHASE_FAILED {
		return errors.New("its purpose or phase is not one that it can have")
	}
	if k.Round == 0 || k.Round < present.GetRound() || (k.Round == present.GetRound()) != (k.Phase == KEYGEN_PHASE_SUCCEEDED) {
		return errors.New("its number does not fit the present committee's round")
	}
	if !k.Open() {
		return nil
	}
	var want []Dealer
	if k.Phase != KEYGEN_PHASE_JOINING {
		want = k.NewDealers(present)
	}
	if !slices.EqualFunc(k.Dealers, want, func(a, b Dealer) bool { return a.Address == b.Address && a.Index == b.Index }) {
		return errors.New("its dealers are not those that its purpose calls for")
	}
	return nil
}

func (g *GenesisState) validateReleases() error {
	var previous uint64
	for _, record := range g.Releases {
		id := record.Release.Id
		if id <= previous || id > g.NoiseLedger.LastReleaseId {
			return fmt.Errorf("release %d: repeated, out of order or past the ledger's last", id)
		}
		if err := g.validateRelease(record); err != nil {
			return fmt.Errorf("release %d: %w", id, err)
		}
		previous = id
	}
	return nil
}

func (g *GenesisState) validateRelease(record ReleaseRecord) error {
	r := record.Release
	if r.Epoch == 0 || r.Epoch > uint64(len(g.Committees)) {
		return errors.New("no such committee")
	}
	committee := g.Committees[r.Epoch-1]
	size := len(r.Slots)
	if r.ElectionId != 0 {
		size = g.startedCells(r.ElectionId)
	}
	unknown := func(slot uint32) bool { return int64(slot) >= int64(len(g.Delegates)) }
	if size == 0 || size > noise.MaxCells || r.ElectionId != 0 && len(r.Slots) > 0 || slices.ContainsFunc(r.Slots, unknown) {
		return errors.New("it must name one started election, or 1 to 32 delegates")
	}
	law := r.Law
	if law.Draws != committee.Threshold || law.Bound == 0 || law.Bound > noise.MaxBound ||
		law.ScaleNumerator == 0 || law.ScaleDenominator == 0 || r.TotalPower > MaxTotalPower {
		return errors.New("its law or total power is out of range")
	}
	for i, address := range r.NoiseFrom {
		if _, ok := committee.Member(address); !ok || slices.Contains(r.NoiseFrom[:i], address) || i >= int(law.Draws) {
			return errors.New("its noise is from a stranger, repeated or too much")
		}
	}
	if len(record.Shares) != int(r.Shares) || !r.HasNoise() && r.Shares > 0 {
		return errors.New("its shares are miscounted, or came before all its noise")
	}
	cells, err := elgamal.ParseVector(r.Cells, size)
	if err != nil {
		return err
	}
	return verifyShares(record.Shares, committee, elgamal.Generator(), cells, func(p Prover) transcript.Context {
		return p.ReleaseShare(r)
	})
}

func (g *GenesisState) validateNoisyFigures() error {
	for i, p := range g.NoisyPowers {
		if !g.holdsSlot(p.Address, p.Slot) || i > 0 && p.Slot <= g.NoisyPowers[i-1].Slot {
			return fmt.Errorf("noisy power of slot %d: no such delegate, repeated or out of order", p.Slot)
		}
	}
	for i, t := range g.InterimTallies {
		if len(t.Totals) == 0 || len(t.Totals) != g.startedCells(t.ElectionId) || i > 0 && t.ElectionId <= g.InterimTallies[i-1].ElectionId {
			return fmt.Errorf("interim tally of election %d: it does not fit a started election, or is repeated or out of order", t.ElectionId)
		}
	}
	return nil
}

// startedCells is the length of an election's tally, or 0 if there is no such started election.
func (g *GenesisState) startedCells(id uint64) int {
	if g.snapshotOf(id) == nil {
		return 0
	}
	return g.Elections[id-1].Election.Cells()
}
