package keeper

import (
	"cmp"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// Key generation is this machine. Messages record what each party does; only advanceKeygen changes the phase.
//
//	JOINING ──m joined──▶ DEALING ──enough deals──▶ CONFIRMING ──m confirmed, enough deals left──▶ SUCCEEDED
//	   └─────────────────────┴──────────────────────────┴──▶ FAILED, and a new key's round starts again
//
// m is the least membership, at least t. Enough deals are t for a new key, so that one is honest,
// and the present threshold for a resharing.

func (k *Keeper) openKeygen(ctx sdk.Context, purpose types.KeygenPurpose, threshold, least uint32, members []string) (uint64, error) {
	addresses := make([]string, len(members))
	for i, member := range members {
		parsed, err := k.parseAccount(member)
		if err != nil {
			return 0, err
		}
		addresses[i] = parsed.text
	}
	previous, err := kv.Optional(k.keygen.Get(ctx))
	if err != nil {
		return 0, err
	}
	if err := k.deals.Clear(ctx, nil); err != nil {
		return 0, err
	}
	keygen := types.NewKeygen(previous.GetRound()+1, purpose, threshold, addresses)
	keygen.MinMembers = least
	if err := k.requireSpares(ctx, &keygen); err != nil {
		return 0, err
	}
	return keygen.Round, k.enterPhase(ctx, keygen, types.KEYGEN_PHASE_JOINING)
}

// requireSpares gives a round that names no least membership the one that the params call for.
func (k *Keeper) requireSpares(ctx sdk.Context, keygen *types.Keygen) error {
	params, err := k.params.Get(ctx)
	if keygen.MinMembers == 0 && params.SpareMembers > 0 {
		keygen.MinMembers = min(keygen.Threshold+params.SpareMembers, uint32(len(keygen.Candidates)))
	}
	return err
}

func (k *Keeper) advanceKeygen(ctx sdk.Context) error {
	keygen, err := kv.Optional(k.keygen.Get(ctx))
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
	present, err := k.findCommittee(ctx)
	if err != nil {
		return err
	}

	next := nextPhase(*keygen, present)
	switch next {
	case types.KEYGEN_PHASE_DEALING:
		keygen.Dealers = keygen.NewDealers(present)
	case types.KEYGEN_PHASE_SUCCEEDED:
		next, err = k.finishKeygen(ctx, *keygen, present)
	default:
	}
	if err != nil {
		return err
	}
	if err := k.enterPhase(ctx, *keygen, next); err != nil {
		return err
	}
	if next == types.KEYGEN_PHASE_FAILED && keygen.Purpose == types.KEYGEN_PURPOSE_NEW_KEY {
		_, err = k.openKeygen(ctx, keygen.Purpose, keygen.Threshold, keygen.MinMembers, keygen.Addresses())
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

// finishKeygen sums the deals. They can still fail to give a key, if all the dealers plot to cancel each other.
func (k *Keeper) finishKeygen(ctx sdk.Context, keygen types.Keygen, present *types.Committee) (types.KeygenPhase, error) {
	deals, err := kv.Values(ctx, k.deals, nil)
	if err != nil {
		return keygen.Phase, err
	}
	if polynomial, err := keygen.Commitments(deals); err == nil {
		return types.KEYGEN_PHASE_SUCCEEDED, k.installCommittee(ctx, keygen, present, polynomial)
	}
	return types.KEYGEN_PHASE_FAILED, nil
}

func (k *Keeper) enterPhase(ctx sdk.Context, keygen types.Keygen, phase types.KeygenPhase) error {
	keygen.Phase, keygen.Deadline = phase, nil
	if keygen.Open() {
		if err := k.restartClock(ctx, &keygen); err != nil {
			return err
		}
	}
	return cmp.Or(k.keygen.Set(ctx, keygen), emit(ctx, &types.EventKeygenPhase{Round: keygen.Round, Phase: phase}))
}

func (k *Keeper) restartClock(ctx sdk.Context, keygen *types.Keygen) error {
	params, err := k.params.Get(ctx)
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
	return emit(ctx, &types.EventKeygenExclusion{Round: keygen.Round, Address: address, Exclusion: types.EXCLUSION_SILENT})
}
