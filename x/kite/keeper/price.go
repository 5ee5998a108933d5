package keeper

import (
	"context"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

// placeFee is what an election adds to its deposit while that many others are open. It grows with the
// square, so that the first places are cheap and holding them all is not.
func placeFee(params types.Params, open int) sdk.Coin {
	place := uint64(open) + 1
	return params.Coin(params.Tokens(params.PlaceFee * place * place))
}

// leastStake is what a delegate must keep in escrow beside that many other active ones.
func leastStake(params types.Params, others uint64) math.Int {
	return params.MinDelegateStake.Add(params.Tokens(params.SeatPrice * others))
}

func storageFee(params types.Params) sdk.Coin { return params.Coin(params.Tokens(params.StorageFee)) }

// checkFee checks that payer can pay a fee to the treasury, and put more in escrow.
func (k *Keeper) checkFee(ctx sdk.Context, payer account, fee sdk.Coin, escrowed math.Int) error {
	if fee.IsZero() {
		return nil
	}
	if spendable, needed := k.bank.SpendableCoin(ctx, payer.bytes, fee.Denom), fee.AddAmount(escrowed); spendable.IsLT(needed) {
		return types.ErrInsufficientFunds.Wrapf("this takes %s, with the storage fee of %s, but the account can spend %s", needed, fee, spendable)
	}
	return nil
}

func (q queryServer) Prices(ctx context.Context, _ *types.QueryPricesRequest) (*types.QueryPricesResponse, error) {
	params, err := q.k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	open, err := q.k.listOpenElections(ctx)
	if err != nil {
		return nil, err
	}
	active, err := q.k.roster.ActiveCount(ctx)
	fee := placeFee(params, len(open))
	return &types.QueryPricesResponse{
		Deposit:         fee.AddAmount(params.Deposit),
		PlaceFee:        fee,
		MinStake:        params.Coin(leastStake(params, active)),
		StorageFee:      storageFee(params),
		OpenElections:   uint32(len(open)),
		ActiveDelegates: uint32(active),
	}, err
}
