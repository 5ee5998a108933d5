package keeper

import (
	"cmp"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/x/kite/types"
)

// spendBudget takes from a topic's budget all that one message moved. What comes in is not set against it.
func (k *Keeper) spendBudget(ctx sdk.Context, topic string, message sdk.Msg, events sdk.Events) error {
	spent, err := outflow(message, events)
	if err != nil || spent.IsZero() {
		return err
	}
	grant, err := k.topicGrant(ctx, topic)
	if err != nil {
		return err
	}
	left, overspent := grant.Budget.SafeSub(spent...)
	if overspent {
		return types.ErrBeyondGrant.Wrapf("this spends %s, and the topic %q has %s left", spent, topic, cmp.Or(grant.Budget.String(), "nothing"))
	}
	grant.Budget = left
	return k.topicGrants.Set(ctx, topic, grant)
}

// outflow is what a message that has run took from the treasury's balance, its rewards and its stake, and from
// the community pool. The bank's events tell most of that in any denom, without reading balances that anyone
// can fill with dust.
func outflow(message sdk.Msg, events sdk.Events) (sdk.Coins, error) {
	var spent sdk.Coins
	switch m := message.(type) {
	case *distrtypes.MsgCommunityPoolSpend:
		return m.Amount, nil
	// Stake that goes to a validator is at its mercy, wherever it was before.
	case *stakingtypes.MsgBeginRedelegate:
		spent = sdk.Coins{m.Amount}
	case *stakingtypes.MsgCancelUnbondingDelegation:
		spent = sdk.Coins{m.Amount}
	}
	treasury, rewards := types.TreasuryAddress().String(), authtypes.NewModuleAddress(distrtypes.ModuleName).String()
	for _, event := range events {
		fromBalance := event.Type == banktypes.EventTypeCoinSpent && valueIn(event, banktypes.AttributeKeySpender) == treasury
		// Any change of stake pays out the rewards, to a withdraw address that may be another's.
		fromRewards := event.Type == banktypes.EventTypeTransfer && valueIn(event, banktypes.AttributeKeySender) == rewards &&
			valueIn(event, banktypes.AttributeKeyRecipient) != treasury
		if !fromBalance && !fromRewards {
			continue
		}
		coins, err := sdk.ParseCoinsNormalized(valueIn(event, sdk.AttributeKeyAmount))
		if err != nil {
			return nil, err
		}
		spent = spent.Add(coins...)
	}
	return spent, nil
}

func valueIn(event sdk.Event, key string) string {
	found, _ := event.GetAttribute(key)
	return found.Value
}
