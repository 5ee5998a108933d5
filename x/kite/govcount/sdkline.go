package govcount

import (
	"context"

	"cosmossdk.io/math"

	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// This file is for SDK v0.55. scripts/sdk053 has the one that takes its place on v0.53.

// Tally is x/gov's tally function. With nothing lent, it counts as the SDK's does. A query gets the public part.
func (c *Count) Tally(ctx context.Context, gov govkeeper.Keeper, proposal v1.Proposal) (math.LegacyDec, math.Int, map[v1.VoteOption]math.LegacyDec, error) {
	w, err := c.weigh(ctx, &gov, proposal.Id)
	return w.turnout, w.base, w.byOption(), err
}

func validatorTokens(validator stakingtypes.ValidatorI) math.Int {
	return validator.GetValidatorPower()
}

// quorumBase is what x/gov divides the turnout by, given the sum of the bonded validators' tokens.
func (*Count) quorumBase(_ context.Context, bonded math.Int) (math.Int, error) { return bonded, nil }
