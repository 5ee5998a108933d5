package testchain

import (
	"slices"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/types"
)

// Coin returns the tokens that carry that much power.
func (c *Chain) Coin(power uint64) sdk.Coin {
	c.t.Helper()
	params := c.Params()
	return params.Coin(params.Tokens(power))
}

// Fund mints tokens for an account.
func (c *Chain) Fund(address string, coins ...sdk.Coin) {
	c.t.Helper()
	ctx, commit := c.Context().CacheContext()
	require.NoError(c.t, c.Bank.MintCoins(ctx, faucetAccount, sdk.NewCoins(coins...)))
	require.NoError(c.t, c.Bank.SendCoinsFromModuleToAccount(ctx, faucetAccount, sdk.MustAccAddressFromBech32(address), sdk.NewCoins(coins...)))
	commit()
}

// Account funds the [Address] of a name with that much power, and returns it.
func (c *Chain) Account(name string, power uint64) string {
	c.t.Helper()
	c.Fund(Address(name), c.Coin(power))
	return Address(name)
}

// Balance returns what an account holds of the voting token.
func (c *Chain) Balance(address string) sdk.Coin {
	c.t.Helper()
	return c.Bank.GetBalance(c.Context(), sdk.MustAccAddressFromBech32(address), c.Params().Denom)
}

// Register makes a funded account an active delegate with that much power of its own, and returns its slot.
func (c *Chain) Register(sender string, power uint64) uint32 {
	c.t.Helper()
	response, _ := c.MustDeliver(&types.MsgRegister{Sender: sender, Stake: c.Coin(power)}).Response.(*types.MsgRegisterResponse)
	return response.Slot
}

// Choice lends power to the delegate in a slot.
type Choice struct {
	Slot  uint32
	Power uint64
}

// To is a Choice.
func To(slot uint32, power uint64) Choice { return Choice{Slot: slot, Power: power} }

// DelegateMsg hides one to four choices among a set of slots. A nil set is every slot that ever registered.
func (c *Chain) DelegateMsg(sender string, set []uint32, choices ...Choice) *types.MsgDelegate {
	c.t.Helper()
	m := c.RedelegateMsg(sender, "", set, choices...)
	return &types.MsgDelegate{Sender: sender, Amount: m.Amount, AnonymitySet: m.AnonymitySet, Vector: m.Vector, Proof: m.Proof}
}

// RedelegateMsg is DelegateMsg for a holder that has delegated. An empty topic is the general delegation.
func (c *Chain) RedelegateMsg(sender, topic string, set []uint32, choices ...Choice) *types.MsgRedelegate {
	c.t.Helper()
	if set == nil {
		for _, delegate := range c.Delegates() {
			set = append(set, delegate.Slot)
		}
	}
	var power uint64
	allocations := make([]fold.Allocation, len(choices))
	for i, choice := range choices {
		allocations[i] = fold.Allocation{Position: slices.Index(set, choice.Slot), Weight: choice.Power}
		power += choice.Power
	}
	vector, proof := c.ProveFold(c.Prover(sender).Delegation(topic, set, power, c.CommitteeKey()), allocations)
	return &types.MsgRedelegate{Sender: sender, Amount: c.Coin(power), AnonymitySet: set, Vector: vector, Proof: proof, Topic: topic}
}

// Delegate makes a funded account's first delegation, hidden among every slot.
func (c *Chain) Delegate(sender string, choices ...Choice) Receipt {
	c.t.Helper()
	return c.MustDeliver(c.DelegateMsg(sender, nil, choices...))
}

// Redelegate replaces the general delegation or sets a topic's, hidden among every slot.
func (c *Chain) Redelegate(sender, topic string, choices ...Choice) Receipt {
	c.t.Helper()
	return c.MustDeliver(c.RedelegateMsg(sender, topic, nil, choices...))
}

// Prover binds proofs to a sender on this chain.
func (c *Chain) Prover(sender string) types.Prover {
	return types.Prover{ChainID: c.ChainID, Sender: sender}
}

// ProveFold proves any true statement of a delegation or ballot, whether or not the chain would ask for it.
func (c *Chain) ProveFold(statement fold.Statement, allocations []fold.Allocation) ([]byte, types.Proof) {
	c.t.Helper()
	vector, proof, opening, err := fold.Prove(c.actors.provingKeys[circuits.Fold], statement, allocations)
	require.NoError(c.t, err)
	c.actors.openings.Store(string(proof.Commitment), opening)
	return vector, types.NewProof(proof)
}

// UpdateParams edits the params, as the authority.
func (c *Chain) UpdateParams(edit func(*types.Params)) Receipt {
	c.t.Helper()
	params := c.Params()
	edit(&params)
	return c.MustDeliver(&types.MsgUpdateParams{Authority: Treasury(), Params: params})
}
