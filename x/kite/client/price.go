package client

import (
	"context"
	"fmt"

	"cosmossdk.io/math"

	nodeservice "github.com/cosmos/cosmos-sdk/client/grpc/node"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

// roundTripExits bounds the gas of making a delegation and of ending it, as a multiple of the ending's.
// Storing an entry of the vector, and of a power that is new, costs up to five times what removing it does.
const roundTripExits = 6

// GasPrices returns what the client pays for a unit of gas: the price that it was given, or else the least
// that its node takes. It is empty if the fee is fixed, or if the node asks for none or does not say.
func (c *Client) GasPrices(ctx context.Context) (sdk.DecCoins, error) {
	// A fee or a price of zero is empty, but not nil.
	if c.factory.Fees() != nil || c.factory.GasPrices() != nil || c.clientCtx.Offline {
		return c.factory.GasPrices(), nil
	}
	reply, err := nodeservice.NewServiceClient(c.Conn()).Config(ctx, &nodeservice.ConfigRequest{})
	if err != nil {
		// A node serves this only with gRPC or REST turned on.
		return nil, ask.UnlessRefused(err)
	}
	prices, err := sdk.ParseDecCoins(reply.MinimumGasPrice)
	if err != nil {
		return nil, fmt.Errorf("the node's gas price, %.60q, is no price: use another node", reply.MinimumGasPrice)
	}
	if len(prices) < 2 {
		return prices, nil
	}
	// The node takes any one of them.
	params, err := c.Query().Params(ctx, &types.QueryParamsRequest{})
	if err != nil {
		return nil, err
	}
	for _, price := range prices {
		if price.Denom == params.Params.Denom {
			return sdk.DecCoins{price}, nil
		}
	}
	return prices[:1], nil
}

// Delegable returns how much of the voting token the account can put in escrow, and still pay the fees of
// doing so and of leaving. It is not rounded to the power unit.
func (c *Client) Delegable(ctx context.Context) (math.Int, error) {
	if err := c.requireAccount(); err != nil {
		return math.Int{}, err
	}
	params, err := c.Query().Params(ctx, &types.QueryParamsRequest{})
	if err != nil {
		return math.Int{}, err
	}
	denom := params.Params.Denom
	held, err := banktypes.NewQueryClient(c.Conn()).SpendableBalanceByDenom(ctx,
		&banktypes.QuerySpendableBalanceByDenomRequest{Address: c.Address(), Denom: denom})
	if err != nil || held.Balance == nil {
		return math.ZeroInt(), err
	}
	prices, err := c.GasPrices(ctx)
	// The account pays for a short signature's message, even if it has a fee granter.
	if err != nil || !c.clientCtx.FeeGranter.Empty() && !c.maySignShort() {
		return held.Balance.Amount, err
	}
	gas := roundTripExits * types.Params{MaxAnonymitySet: params.Params.MaxAnonymitySet}.ExitGas()
	fees := prices.AmountOf(denom).MulInt(math.NewIntFromUint64(gas)).Ceil().TruncateInt().Add(c.factory.Fees().AmountOf(denom).MulRaw(2))
	return math.MaxInt(held.Balance.Amount.Sub(fees), math.ZeroInt()), nil
}

// Stakeable is Delegable for staking with a validator, which also takes the tokens that vesting has locked.
func (c *Client) Stakeable(ctx context.Context) (math.Int, error) {
	free, err := c.Delegable(ctx)
	if err != nil {
		return math.Int{}, err
	}
	params, err := ask.ValidParams(ctx, c.Query())
	if err != nil {
		return math.Int{}, err
	}
	funds, err := ask.Balance(ctx, c.Conn(), c.Address(), params.Denom)
	if err != nil {
		return math.Int{}, err
	}
	return free.Add(funds.Locked), nil
}
