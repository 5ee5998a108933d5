package keygen

import (
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

// Key generation is this machine. Messages record what each party does; only Advance changes the phase.
//
//	JOINING ──m joined──▶ DEALING ──enough deals──▶ CONFIRMING ──m confirmed, enough deals left──▶ SUCCEEDED
//	   └─────────────────────┴──────────────────────────┴──▶ FAILED, and a new key's round starts again
//
// m is the least membership, at least t. Enough deals are t for a new key, so that one is honest,
// and the present threshold for a resharing.

// ReplaceKey opens a round that makes a new key, in place of any that is open, and returns its number.
func (m *Machine) ReplaceKey(ctx sdk.Context, msg *types.MsgReplaceKey) (uint64, error) {
	return m.open(ctx, types.KEYGEN_PURPOSE_NEW_KEY, msg.Threshold, msg.MinMembers, msg.Members)
}

// Reshare is ReplaceKey for a round that hands the present key on.
func (m *Machine) Reshare(ctx sdk.Context, msg *types.MsgReshare) (uint64, error) {
	if _, err := m.Present(ctx); err != nil {
		return 0, err
	}
	// A resharing that was voted on before a key leaked would otherwise keep that key in force.
	latest, err := m.round.Get(ctx)
	if err != nil {
		return 0, err
	}
	if latest.Open() && latest.Purpose == types.KEYGEN_PURPOSE_NEW_KEY && !msg.CancelReplacement {
		return 0, types.ErrReplacingKey.Wrapf("reshare when round %d has ended, or set cancel_replacement to keep the present key", latest.Round)
	}
	return m.open(ctx, types.KEYGEN_PURPOSE_RESHARE, msg.Threshold, msg.MinMembers, msg.Members)
}

func (m *Machine) open(ctx sdk.Context, purpose types.KeygenPurpose, threshold, least uint32, members []string) (uint64, error) {
	addresses := make([]string, len(members))
	for i, member := range members {
		address, err := m.canonical(member)
		if err != nil {
			return 0, err
		}
		addresses[i] = address
	}
	previous, err := m.Round(ctx)
	if err != nil {
		return 0, err
	}
	if err := m.deals.Clear(ctx, nil); err != nil {
		return 0, err
	}
	keygen := types.NewKeygen(previous.GetRound()+1, purpose, threshold, addresses)
	keygen.MinMembers = least
	if err := m.requireSpares(ctx, &keygen); err != nil {
		return 0, err
	}
	return keygen.Round, m.enterPhase(ctx, keygen, types.KEYGEN_PHASE_JOINING)
}

// requireSpares gives a round that names no least membership the one that the params call for.
func (m *Machine) requireSpares(ctx sdk.Context, keygen *types.Keygen) error {
	params, err := m.params(ctx)
	if keygen.MinMembers == 0 && params.SpareMembers > 0 {
		keygen.MinMembers = min(keygen.Threshold+params.SpareMembers, uint32(len(keygen.Candidates)))
	}
	return err
}

// BeforeNewKey is called while the old committee is still the present one. Holders have until redelegateBy, if it is set.
type BeforeNewKey func(ctx sdk.Context, redelegateBy *time.Time) error

// Advance ends the open round's phase, once all have acted or its deadline has come.
func (m *Machine) Advance(ctx sdk.Context, beforeNewKey BeforeNewKey) error {
	keygen, err := m.Round(ctx)
	if err != nil || keygen == nil || !keygen.Open() {
		return err
	}
	_, missing := keygen.Progress()
	if len(missing) > 0 && ctx.BlockTime().Before(*keygen.Deadline) {
		return nil
	}
	for _, address := range missing {
		if err := excludeSilent(ctx, keygen, address); err != nil {
			return err
		}
	}
	present, err := m.Find(ctx)
	if err != nil {
		return err
	}

	next := nextPhase(*keygen, present)
	switch next {
	case types.KEYGEN_PHASE_DEALING:
		keygen.Dealers = keygen.NewDealers(present)
	case types.KEYGEN_PHASE_SUCCEEDED:
		next, err = m.finish(ctx, *keygen, present, beforeNewKey)
	default:
	}
	if err != nil {
		return err
	}
	if err := m.enterPhase(ctx, *keygen, next); err != nil {
		return err
	}
	if next == types.KEYGEN_PHASE_FAILED && keygen.Purpose == types.KEYGEN_PURPOSE_NEW_KEY {
		_, err = m.open(ctx, keygen.Purpose, keygen.Threshold, keygen.MinMembers, keygen.Addresses())
	}
	return err
}

// nextPhase is the transition function, for a round in which nobody is missing any more.
func nextPhase(keygen types.Keygen, present *types.Committee) types.KeygenPhase {
	var candidates, dealers uint32
	for _, candidate := range keygen.Candidates {
		if candidate.Exclusion == types.EXCLUSION_UNSPECIFIED {
			candidates++
		}
	}
	for _, dealer := range keygen.Dealers {
		if dealer.Exclusion == types.EXCLUSION_UNSPECIFIED {
			dealers++
		}
	}
	dealsNeeded := keygen.Threshold
	if keygen.Purpose == types.KEYGEN_PURPOSE_RESHARE {
		dealsNeeded = present.Threshold
	}
	switch {
	case candidates < keygen.LeastMembers():
		return types.KEYGEN_PHASE_FAILED
	case keygen.Phase == types.KEYGEN_PHASE_JOINING:
		return types.KEYGEN_PHASE_DEALING
	case dealers < dealsNeeded:
		return types.KEYGEN_PHASE_FAILED
	case keygen.Phase == types.KEYGEN_PHASE_DEALING:
		return types.KEYGEN_PHASE_CONFIRMING
	default:
		return types.KEYGEN_PHASE_SUCCEEDED
	}
}

// finish sums the deals. They can still fail to give a key, if all the dealers plot to cancel each other.
func (m *Machine) finish(ctx sdk.Context, keygen types.Keygen, present *types.Committee, beforeNewKey BeforeNewKey) (types.KeygenPhase, error) {
	deals, err := m.Deals(ctx)
	if err != nil {
		return keygen.Phase, err
	}
	if polynomial, err := keygen.Commitments(deals); err == nil {
		return types.KEYGEN_PHASE_SUCCEEDED, m.seat(ctx, keygen, present, polynomial, beforeNewKey)
	}
	return types.KEYGEN_PHASE_FAILED, nil
}

func (m *Machine) enterPhase(ctx sdk.Context, keygen types.Keygen, phase types.KeygenPhase) error {
	keygen.Phase, keygen.Deadline = phase, nil
	if keygen.Open() {
		if err := m.restartClock(ctx, &keygen); err != nil {
			return err
		}
	}
	return m.record(ctx, keygen, &types.EventKeygenPhase{Round: keygen.Round, Phase: phase})
}

// record stores the round, and says what has changed.
func (m *Machine) record(ctx sdk.Context, keygen types.Keygen, event sdk.Msg) error {
	if err := m.round.Set(ctx, keygen); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(event)
}

func (m *Machine) restartClock(ctx sdk.Context, keygen *types.Keygen) error {
	params, err := m.params(ctx)
	deadline := ctx.BlockTime().Add(params.KeygenTimeout)
	keygen.Deadline = &deadline
	return err
}

// excludeSilent takes from a party the role whose deadline it missed. A silent dealer may still confirm a share.
func excludeSilent(ctx sdk.Context, keygen *types.Keygen, address string) error {
	if keygen.Phase == types.KEYGEN_PHASE_DEALING {
		keygen.Dealer(address).Exclusion = types.EXCLUSION_SILENT
	} else {
		candidate, _ := keygen.Candidate(address)
		candidate.Exclusion = types.EXCLUSION_SILENT
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventKeygenExclusion{Round: keygen.Round, Address: address, Exclusion: types.EXCLUSION_SILENT})
}
