package keeper

import (
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/ledger"
	"github.com/kitevote/kite/x/kite/types"
)

// lockChange is a checked move of one account's staked tokens, into escrow or out of it.
type lockChange struct {
	owner      sdk.AccAddress
	in, out    sdk.Coin
	totalPower uint64
}

// backing is what one account's power rests on: tokens in escrow, which are a multiple of the power unit, and
// the power of tokens that stay with validators.
type backing struct {
	escrowed math.Int
	followed uint64
}

func backingOf(held ledger.Holdings) backing {
	if held.General == nil {
		return backing{escrowed: math.ZeroInt()}
	}
	return backing{escrowed: held.General.Amount, followed: held.Follower.Power()}
}

// planLock checks that owner can go from one backing to another.
func (k *Keeper) planLock(ctx sdk.Context, params types.Params, owner account, from, to backing) (lockChange, error) {
	total, err := k.totalPower.Peek(ctx)
	if err != nil {
		return lockChange{}, err
	}
	difference := to.escrowed.Sub(from.escrowed)
	newTotal := math.NewIntFromUint64(total - from.followed + to.followed).Add(difference.Quo(params.PowerUnit))
	if newTotal.GT(math.NewInt(types.MaxTotalPower)) {
		return lockChange{}, types.ErrTooMuchPower.Wrapf("there is room for %d more power units", types.MaxTotalPower-total)
	}
	change := lockChange{
		owner:      owner.bytes,
		in:         params.Coin(math.MaxInt(difference, math.ZeroInt())),
		out:        params.Coin(math.MaxInt(difference.Neg(), math.ZeroInt())),
		totalPower: newTotal.Uint64(),
	}
	return change, k.checkFunds(ctx, owner.bytes, change.in)
}

func (k *Keeper) applyLock(ctx sdk.Context, change lockChange) error {
	if err := k.send(ctx, change.owner, types.EscrowAddress(), change.in); err != nil {
		return err
	}
	if err := k.send(ctx, types.EscrowAddress(), change.owner, change.out); err != nil {
		return err
	}
	return k.totalPower.Set(ctx, change.totalPower)
}

// changeLock plans and applies at once, for handlers that have nothing left to check.
func (k *Keeper) changeLock(ctx sdk.Context, params types.Params, owner account, from, to backing) error {
	change, err := k.planLock(ctx, params, owner, from, to)
	if err != nil {
		return err
	}
	return k.applyLock(ctx, change)
}

func (k *Keeper) checkFunds(ctx sdk.Context, owner sdk.AccAddress, needed sdk.Coin) error {
	if needed.IsZero() {
		return nil
	}
	if spendable := k.bank.SpendableCoin(ctx, owner, needed.Denom); spendable.Amount.LT(needed.Amount) {
		return types.ErrInsufficientFunds.Wrapf("this puts %s in escrow, but the account can spend %s", needed, spendable)
	}
	return nil
}

func (k *Keeper) send(ctx sdk.Context, from, to sdk.AccAddress, amount sdk.Coin) error {
	if amount.IsZero() {
		return nil
	}
	return k.bank.SendCoins(ctx, from, to, sdk.Coins{amount})
}
