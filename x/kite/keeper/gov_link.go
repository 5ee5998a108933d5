package keeper

import (
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/internal/govlink"
	"github.com/kitevote/kite/x/kite/types"
)

// LinkGov is for govcount.New, which is what an app calls.
func (k *Keeper) LinkGov(gov govlink.Gov) govlink.Kite {
	k.gov = gov
	return govLink{k}
}

// govLink is the keeper as x/gov's count sees it.
type govLink struct{ *Keeper }

func (k govLink) Isolate(ctx sdk.Context, step string, work func(sdk.Context) error) bool {
	return k.isolate(ctx, step, work)
}

func (k govLink) CheckStakes(ctx sdk.Context) {
	k.isolate(ctx, "stake checks", func(ctx sdk.Context) error { return k.checkStakes(ctx, true) })
}

func (k govLink) Lending(ctx sdk.Context) (lending *govlink.Lending, err error) {
	committee, err := k.committees.Find(ctx)
	if err != nil {
		return nil, err
	}
	keyID := committee.GetKeyId()
	if counts, err := k.countsForGov(ctx, keyID); err != nil || !counts {
		return lending, err
	}
	power, err := k.book.Power(ctx, keyID)
	if err != nil || power == 0 {
		return lending, err
	}
	params, err := k.params.Get(ctx)
	return &govlink.Lending{
		KeyID: keyID, PowerUnit: params.PowerUnit, Power: power,
		Shares: func(validator string) (math.LegacyDec, error) { return k.book.Shares(ctx, keyID, validator) },
	}, err
}

func (k govLink) LentBy(ctx sdk.Context, address string) (*types.LentStake, error) {
	return k.book.Find(ctx, address)
}

// Unsettled is bounded as x/gov's votes are: each mark took a transaction.
func (k govLink) Unsettled(ctx sdk.Context) ([]string, error) { return k.followers.Marked(ctx, 0) }

func (k govLink) ActiveSlot(ctx sdk.Context, address string) (slot uint32, active bool, err error) {
	delegate, err := k.roster.Find(ctx, address)
	return delegate.GetSlot(), delegate.GetActive(), err
}

func (k govLink) NoteVote(ctx sdk.Context, proposalID uint64, voter sdk.AccAddress) error {
	// A wallet fixes a vote's gas without knowing of Kite.
	ctx = withOwnMeter(ctx)
	held, err := k.holds.Has(ctx, proposalID)
	if err != nil {
		return err
	}
	if held {
		return types.ErrProposalHeld.Wrapf("the vote on proposal %d has ended, and its privately lent power is being counted", proposalID)
	}
	address, err := k.accounts.AddressCodec().BytesToString(voter)
	if err != nil {
		return err
	}
	return k.roster.NoteSeen(ctx, address)
}
