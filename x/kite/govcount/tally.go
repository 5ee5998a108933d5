package govcount

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/internal/govlink"
	"github.com/kitevote/kite/x/kite/types"
)

// handoverKey marks the end blocker's context. Its value is the weights that x/gov must get, or nil if x/gov
// is to count as if nothing were lent.
type handoverKey struct{}

var errProbed = errors.New("this was a probe of the wiring")

// weigh is the tally function on any SDK. Like the SDK's, it deletes the votes.
func (c *Count) weigh(goCtx context.Context, gov *govkeeper.Keeper, proposalID uint64) (weights, error) {
	if govlink.Answer(goCtx) {
		return weights{}, errProbed
	}
	w, err := c.weightsFor(sdk.UnwrapSDKContext(goCtx), gov, proposalID)
	if err != nil {
		return w, err
	}
	return w, gov.Votes.Clear(goCtx, votesOn(proposalID))
}

func (c *Count) weightsFor(ctx sdk.Context, gov *govkeeper.Keeper, proposalID uint64) (weights, error) {
	given, closing := ctx.Value(handoverKey{}).(*weights)
	if given != nil {
		return *given, nil
	}
	if closing {
		t, err := c.tallyVotes(ctx, gov, proposalID, nil)
		return t.alone, err
	}
	held, err := c.kite.Held(ctx, proposalID)
	if err != nil {
		return weights{}, err
	}
	if held != nil {
		return publicPart(*held), nil
	}
	lending, err := c.kite.Lending(ctx)
	if err != nil {
		return weights{}, err
	}
	t, err := c.tallyVotes(ctx, gov, proposalID, lending)
	return t.public, err
}

func votesOn(proposalID uint64) collections.Ranger[collections.Pair[uint64, sdk.AccAddress]] {
	return collections.NewPrefixedPairRange[uint64, sdk.AccAddress](proposalID)
}

// validator is a bonded one, with the shares that do not follow its vote.
type validator struct {
	tokens math.Int
	shares math.LegacyDec
	ballot ballot
	// voted are the shares of the accounts that voted, and hidden those that follow delegates.
	voted, hidden math.LegacyDec
}

func (v *validator) worth(shares math.LegacyDec) math.LegacyDec {
	if !v.shares.IsPositive() {
		return math.LegacyZeroDec()
	}
	return shares.MulInt(v.tokens).Quo(v.shares)
}

// tally is one pass over a proposal's votes. Its work does not grow with the holders who did not vote.
type tally struct {
	kite    govlink.Kite
	lending *govlink.Lending

	validators []*validator
	byOperator map[string]*validator
	byAccount  map[string]*validator

	// alone is x/gov's count, and public is that without the hidden stake.
	alone, public weights
	hiddenPower   uint64
	// hiddenBonded is what the hidden power took from bonded validators.
	hiddenBonded math.LegacyDec
	choices      []types.GovChoice
	deductions   []types.GovDeduction
}

// tallyVotes takes a nil lending to mean that nothing is lent.
func (c *Count) tallyVotes(ctx sdk.Context, gov *govkeeper.Keeper, proposalID uint64, lending *govlink.Lending) (*tally, error) {
	t := &tally{kite: c.kite, lending: lending, byOperator: map[string]*validator{}, byAccount: map[string]*validator{}, hiddenBonded: math.LegacyZeroDec()}
	if err := c.readValidators(ctx, t); err != nil {
		return t, err
	}
	err := gov.Votes.Walk(ctx, votesOn(proposalID), func(key collections.Pair[uint64, sdk.AccAddress], vote v1.Vote) (bool, error) {
		return false, c.addVote(ctx, t, key.K2(), vote)
	})
	if err != nil {
		return t, err
	}
	if err := t.returnUnsettled(ctx); err != nil {
		return t, err
	}
	t.addValidators()
	slices.SortFunc(t.choices, func(a, b types.GovChoice) int { return cmp.Compare(a.Slot, b.Slot) })
	return t, nil
}

func (c *Count) readValidators(ctx sdk.Context, t *tally) error {
	var bonded []stakingtypes.ValidatorI
	err := c.staking.IterateBondedValidatorsByPower(ctx, func(_ int64, v stakingtypes.ValidatorI) bool {
		bonded = append(bonded, v)
		return false
	})
	if err != nil {
		return err
	}
	sum := math.ZeroInt()
	for _, record := range bonded {
		account, err := c.staking.ValidatorAddressCodec().StringToBytes(record.GetOperator())
		if err != nil {
			return err
		}
		v := &validator{tokens: validatorTokens(record), shares: record.GetDelegatorShares(), voted: math.LegacyZeroDec(), hidden: math.LegacyZeroDec()}
		if t.lending != nil {
			if v.hidden, err = t.lending.Shares(record.GetOperator()); err != nil {
				return err
			}
		}
		t.validators, t.byOperator[record.GetOperator()], t.byAccount[string(account)] = append(t.validators, v), v, v
		sum = sum.Add(v.tokens)
	}
	if t.lending != nil {
		t.hiddenPower = t.lending.Power
	}
	base, err := c.quorumBase(ctx, sum)
	t.alone = newWeights(base)
	return err
}

func (c *Count) addVote(ctx sdk.Context, t *tally, voter sdk.AccAddress, vote v1.Vote) error {
	b := readBallot(vote)
	if v := t.byAccount[string(voter)]; v != nil {
		v.ballot = b
	}
	err := c.staking.IterateDelegations(ctx, voter, func(_ int64, d stakingtypes.DelegationI) bool {
		if v := t.byOperator[d.GetValidatorAddr()]; v != nil {
			v.voted = v.voted.Add(d.GetShares())
			t.alone.add(b, v.worth(d.GetShares()))
		}
		return false
	})
	if err != nil || t.lending == nil {
		return err
	}
	address := strings.ToLower(vote.Voter)
	if lends, err := t.takeBack(ctx, address); err != nil || lends {
		return err
	}
	slot, active, err := t.kite.ActiveSlot(ctx, address)
	if active {
		t.choices = append(t.choices, types.GovChoice{Slot: slot, Option: b.heaviest()})
	}
	return err
}

// takeBack has an account's stake count in public, as if it were not lent, and reports whether it is.
func (t *tally) takeBack(ctx sdk.Context, address string) (lends bool, err error) {
	lent, err := t.kite.LentBy(ctx, address)
	if err != nil || lent.GetKeyId() != t.lending.KeyID {
		return false, err
	}
	for _, own := range lent.Shares {
		if v := t.byOperator[own.Validator]; v != nil {
			v.hidden = v.hidden.Sub(own.Shares)
		}
	}
	t.hiddenPower -= lent.Power
	t.deductions = append(t.deductions, types.GovDeduction{Holder: address, Power: lent.Power})
	return true, nil
}

// returnUnsettled leaves to its validators the stake of each holder whose lent shares may be out of date.
func (t *tally) returnUnsettled(ctx sdk.Context) error {
	if t.lending == nil {
		return nil
	}
	unsettled, err := t.kite.Unsettled(ctx)
	if err != nil || len(unsettled) == 0 {
		return err
	}
	voted := make(map[string]bool, len(t.deductions))
	for _, d := range t.deductions {
		voted[d.Holder] = true
	}
	for _, address := range unsettled {
		if voted[address] {
			continue
		}
		if _, err := t.takeBack(ctx, address); err != nil {
			return err
		}
	}
	return nil
}

// addValidators gives each validator's vote the shares that it inherits.
func (t *tally) addValidators() {
	t.public = t.alone
	for _, v := range t.validators {
		inherited := v.shares.Sub(v.voted)
		hidden := math.LegacyMinDec(v.hidden, inherited)
		t.hiddenBonded = t.hiddenBonded.Add(v.worth(hidden))
		if len(v.ballot) > 0 {
			t.alone.add(v.ballot, v.worth(inherited))
			t.public.add(v.ballot, v.worth(inherited.Sub(hidden)))
		}
	}
}

// count is the record of a tally in which some power is hidden.
func (t *tally) count(proposalID uint64, r rules) types.GovCount {
	// Hidden power also rests on stake that is not bonded, or has been slashed since. That must not make a quorum easier.
	unbonded := math.NewIntFromUint64(t.hiddenPower).Mul(t.lending.PowerUnit).Sub(t.hiddenBonded.RoundInt())
	return types.GovCount{
		ProposalId: proposalID, Rules: r.asFractions(), PublicTally: t.public.whole(),
		QuorumBase: t.public.base.Add(math.MaxInt(unbonded, math.ZeroInt())), PowerUnit: t.lending.PowerUnit,
		HiddenPower: t.hiddenPower, KeyId: t.lending.KeyID, Choices: t.choices, Fallback: r.decide(t.alone),
	}
}
