package types

import (
	"errors"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/threshold"
)

// NewKeygen is a round that waits for members to join. It has no deadline yet.
func NewKeygen(round uint64, purpose KeygenPurpose, needed uint32, members []string) Keygen {
	candidates := make([]Candidate, len(members))
	for i, member := range members {
		candidates[i].Address = member
	}
	return Keygen{Round: round, Purpose: purpose, Phase: KEYGEN_PHASE_JOINING, Threshold: needed, Candidates: candidates}
}

// Open reports whether the round is under way.
func (k Keygen) Open() bool {
	return KEYGEN_PHASE_JOINING <= k.Phase && k.Phase <= KEYGEN_PHASE_CONFIRMING
}

// LeastMembers is the fewest members with which the round can succeed.
func (k Keygen) LeastMembers() uint32 { return max(k.Threshold, k.MinMembers) }

// Addresses lists every candidate, excluded or not.
func (k Keygen) Addresses() []string {
	addresses := make([]string, len(k.Candidates))
	for i, candidate := range k.Candidates {
		addresses[i] = candidate.Address
	}
	return addresses
}

// Candidate points to the candidate with that address, and gives its index. It is nil if there is none.
func (k Keygen) Candidate(address string) (*Candidate, uint32) {
	if i := slices.IndexFunc(k.Candidates, func(c Candidate) bool { return c.Address == address }); i >= 0 {
		return &k.Candidates[i], uint32(i + 1)
	}
	return nil, 0
}

// Dealer points to the dealer with that address. It is nil if there is none.
func (k Keygen) Dealer(address string) *Dealer {
	if i := slices.IndexFunc(k.Dealers, func(d Dealer) bool { return d.Address == address }); i >= 0 {
		return &k.Dealers[i]
	}
	return nil
}

// Progress splits the parties that the present phase needs into those that have done their part and
// those that are missing. Excluded parties are in neither.
func (k Keygen) Progress() (done, missing []string) {
	note := func(address string, exclusion Exclusion, acted bool) {
		switch {
		case exclusion != EXCLUSION_UNSPECIFIED:
		case acted:
			done = append(done, address)
		default:
			missing = append(missing, address)
		}
	}
	switch k.Phase {
	case KEYGEN_PHASE_JOINING:
		for _, c := range k.Candidates {
			note(c.Address, c.Exclusion, len(c.TransportKey) > 0)
		}
	case KEYGEN_PHASE_DEALING:
		for _, d := range k.Dealers {
			note(d.Address, d.Exclusion, d.Dealt)
		}
	case KEYGEN_PHASE_CONFIRMING:
		for _, c := range k.Candidates {
			note(c.Address, c.Exclusion, c.Confirmed)
		}
	default:
	}
	return done, missing
}

// Recipients are the candidates that joined, to whom every deal gives a share. Later exclusions leave the list as it is.
func (k Keygen) Recipients() ([]threshold.Recipient, error) {
	var recipients []threshold.Recipient
	for i, candidate := range k.Candidates {
		if len(candidate.TransportKey) == 0 {
			continue
		}
		key, err := elgamal.ParsePoint(candidate.TransportKey)
		if err != nil {
			return nil, err
		}
		recipients = append(recipients, threshold.Recipient{Index: uint32(i + 1), TransportKey: key})
	}
	return recipients, nil
}

// Qualified picks the deals that make up the key, and gives the dealer indices that the threshold
// package's Combine functions take for them.
func (k Keygen) Qualified(deals []Deal) (qualified []Deal, dealerIndices []uint32) {
	for _, deal := range deals {
		if dealer := k.Dealer(deal.Dealer); dealer == nil || dealer.Exclusion != EXCLUSION_UNSPECIFIED {
			continue
		}
		qualified = append(qualified, deal)
		if k.Purpose == KEYGEN_PURPOSE_RESHARE {
			dealerIndices = append(dealerIndices, deal.Index)
		}
	}
	return qualified, dealerIndices
}

// OpenShare computes a candidate's share from the round's deals, with its transport secret. If a deal
// cheats the candidate, it returns that deal too.
func (k Keygen) OpenShare(deals []Deal, candidate string, transport elgamal.Scalar) (share elgamal.Scalar, cheat *Deal, err error) {
	recipients, err := k.Recipients()
	if err != nil {
		return share, nil, err
	}
	_, index := k.Candidate(candidate)
	qualified, dealerIndices := k.Qualified(deals)
	parts := make([]elgamal.Scalar, len(qualified))
	for i, deal := range qualified {
		dealt := Prover{ChainID: deal.ChainId, Sender: deal.Dealer}.Deal(k.Round)
		parts[i], err = threshold.OpenShare(dealt, deal.Dealing.Native(), recipients, index, transport)
		if errors.Is(err, threshold.ErrBadShare) {
			cheat = &deal
		}
		if err != nil {
			return share, cheat, err
		}
	}
	share, err = threshold.CombineShares(parts, dealerIndices)
	return share, nil, err
}

// Commitments is the public polynomial that the qualified deals add up to.
func (k Keygen) Commitments(deals []Deal) (threshold.Commitments, error) {
	qualified, dealerIndices := k.Qualified(deals)
	all := make([]threshold.Commitments, len(qualified))
	for i, deal := range qualified {
		var err error
		if all[i], err = threshold.ParseTrustedCommitments(deal.Dealing.Commitments, int(k.Threshold)); err != nil {
			return nil, err
		}
	}
	return threshold.CombineCommitments(all, dealerIndices)
}

// NewDealing converts a deal for a message.
func NewDealing(d threshold.Deal) Dealing {
	return Dealing{Commitments: d.Commitments, EphemeralKey: d.EphemeralKey, Shares: d.Shares, Proof: d.Proof}
}

// Native converts the dealing for the threshold package.
func (d Dealing) Native() threshold.Deal {
	return threshold.Deal{Commitments: d.Commitments, EphemeralKey: d.EphemeralKey, Shares: d.Shares, Proof: d.Proof}
}

// NewDealers lists who owes a deal once joining has ended: the present committee in a resharing, and
// otherwise the candidates that joined.
func (k Keygen) NewDealers(present *Committee) []Dealer {
	var dealers []Dealer
	if k.Purpose == KEYGEN_PURPOSE_RESHARE {
		for _, member := range present.GetMembers() {
			dealers = append(dealers, Dealer{Address: member.Address, Index: member.Index})
		}
		return dealers
	}
	for i, candidate := range k.Candidates {
		if len(candidate.TransportKey) > 0 {
			dealers = append(dealers, Dealer{Address: candidate.Address, Index: uint32(i + 1)})
		}
	}
	return dealers
}
