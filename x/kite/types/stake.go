package types

import (
	"context"
	"errors"
	"fmt"
	"time"

	"cosmossdk.io/core/address"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

const (
	// maxParts lets a split be given in whole percents.
	maxParts = 100
	// MaxLoweringGas is the most that lowering one account's power may take. It bounds the end of a block.
	MaxLoweringGas = 25_000_000
)

// StakingKeeper is what Kite needs of x/staking, for power that follows stake.
type StakingKeeper interface {
	BondDenom(ctx context.Context) (string, error)
	UnbondingTime(ctx context.Context) (time.Duration, error)
	ValidatorAddressCodec() address.Codec
	GetValidator(ctx context.Context, validator sdk.ValAddress) (stakingtypes.Validator, error)
	GetDelegatorDelegations(ctx context.Context, delegator sdk.AccAddress, most uint16) ([]stakingtypes.Delegation, error)
}

// StakeParts is how many parts a delegation of that much staked power has. Power that does not fill every part
// alike is left out, so each part starts with at least 100 units, and less than 1% is lost.
func StakeParts(power uint64) uint32 { return uint32(min(max(power/100, min(power, 1)), maxParts)) }

// Power is what the account's stake now carries. It is 0 for nil.
func (f *Follower) Power() uint64 { return uint64(f.GetParts()) * f.GetMultiplier() }

func validateParts(parts uint32, amount math.Int) error {
	if parts > maxParts {
		return ErrWrongParts.Wrapf("got %d; the stake query gives the number, which is at most %d", parts, maxParts)
	}
	if parts > 0 && !amount.IsNil() && !amount.IsZero() {
		return ErrInvalidAmount.Wrap("a delegation that follows stake escrows nothing; give an amount or parts, not both")
	}
	return nil
}

// Weight is what the delegation's vector is proven to spread: its parts, or else its power.
func (d Delegation) Weight(params Params) (uint64, error) {
	if d.Parts > 0 {
		return uint64(d.Parts), validateParts(d.Parts, d.Amount)
	}
	return params.Power(params.Coin(d.Amount))
}

// TotalPower is all power in escrow or following stake, in a valid state.
func (g *GenesisState) TotalPower() uint64 {
	total := g.Staked().Quo(g.Params.PowerUnit).Uint64()
	for i := range g.Followers {
		total += g.Followers[i].Power()
	}
	return total
}

// validateFollowers pairs each follower with the delegation or delegate that says it follows, and the reverse.
func (g *GenesisState) validateFollowers() error {
	parts, staked := map[string]uint32{}, map[string]uint64{}
	for _, d := range g.Delegations {
		if d.Parts > 0 {
			parts[d.Delegator] = d.Parts
		}
	}
	for _, d := range g.Delegates {
		if d.FollowsStake && !d.Active || !d.FollowsStake && d.StakedPower > 0 {
			return fmt.Errorf("delegate %d: only an active delegate follows its stake, and only then has staked power", d.Slot)
		}
		if d.FollowsStake {
			parts[d.Address], staked[d.Address] = 1, d.StakedPower
		}
	}
	if len(parts) != len(g.Followers) {
		return fmt.Errorf("%d accounts follow their stake, but there are %d followers", len(parts), len(g.Followers))
	}
	total := g.Staked().Quo(g.Params.PowerUnit).Uint64()
	for i, f := range g.Followers {
		power, isDelegate := staked[f.Address]
		switch {
		case f.Parts == 0 || f.Parts != parts[f.Address] || isDelegate && power != f.Multiplier || i > 0 && f.Address <= g.Followers[i-1].Address:
			return fmt.Errorf("follower %d: it does not fit its delegation or delegate, or is repeated or out of order", i)
		case f.LoweringGas > MaxLoweringGas || f.PrepaidGas > 2*MaxLoweringGas:
			return fmt.Errorf("follower %d: its gas is out of range", i)
		case f.Multiplier > MaxTotalPower || total+f.Power() > MaxTotalPower:
			return ErrTooMuchPower
		}
		total += f.Power()
	}
	return nil
}

func (g *GenesisState) validateHolderStamps() error {
	holders := map[string]bool{}
	for _, d := range g.Delegations {
		holders[d.Delegator] = true
	}
	snapshots := g.Snapshots()
	for i, stamp := range g.HolderStamps {
		if !holders[stamp.Address] || stamp.Snapshots == 0 || stamp.Snapshots > snapshots || i > 0 && stamp.Address <= g.HolderStamps[i-1].Address {
			return errors.New("holder stamps: one is not a holder's, counts no snapshot that was taken, or is repeated or out of order")
		}
	}
	return nil
}
