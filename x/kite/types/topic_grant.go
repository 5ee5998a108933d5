package types

import (
	"fmt"
	"slices"
	"strings"
)

// Limits that keep a page of grants small.
const (
	maxGrantTypes    = 32
	maxGrantDenoms   = 16
	maxTypeURLLength = 128
)

// ungrantable are the messages with which a topic could get around its own grant: those that act as the
// treasury later or under another type, and those that change the grants or the rule that enforces them.
var ungrantable = []string{
	"/cosmos.authz.v1beta1.MsgExec",
	"/cosmos.authz.v1beta1.MsgGrant",
	"/cosmos.feegrant.v1beta1.MsgGrantAllowance",
	"/kite.v1.MsgChangeParams",
	"/kite.v1.MsgGrantTopic",
	"/kite.v1.MsgUpdateParams",
}

// accountable are the messages that a grant may hold, beside chainWide: the keeper counts all that they move.
// One that is missing may move value unseen or later, as a new withdraw address does, or lend the treasury's
// power to the topic's friends, as a delegation or a ballot does.
var accountable = []string{
	"/cosmos.authz.v1beta1.MsgRevoke",
	"/cosmos.bank.v1beta1.MsgMultiSend",
	"/cosmos.bank.v1beta1.MsgSend",
	"/cosmos.distribution.v1beta1.MsgCommunityPoolSpend",
	"/cosmos.distribution.v1beta1.MsgDepositValidatorRewardsPool",
	"/cosmos.distribution.v1beta1.MsgFundCommunityPool",
	"/cosmos.distribution.v1beta1.MsgWithdrawDelegatorReward",
	"/cosmos.distribution.v1beta1.MsgWithdrawValidatorCommission",
	"/cosmos.evidence.v1beta1.MsgSubmitEvidence",
	"/cosmos.feegrant.v1beta1.MsgPruneAllowances",
	"/cosmos.feegrant.v1beta1.MsgRevokeAllowance",
	"/cosmos.slashing.v1beta1.MsgUnjail",
	"/cosmos.staking.v1beta1.MsgBeginRedelegate",
	"/cosmos.staking.v1beta1.MsgCancelUnbondingDelegation",
	"/cosmos.staking.v1beta1.MsgDelegate",
	"/cosmos.staking.v1beta1.MsgUndelegate",
	"/cosmos.vesting.v1beta1.MsgCreatePeriodicVestingAccount",
	"/cosmos.vesting.v1beta1.MsgCreatePermanentLockedAccount",
	"/cosmos.vesting.v1beta1.MsgCreateVestingAccount",
	"/kite.v1.MsgCreateElection",
	"/kite.v1.MsgEvictDelegate",
	"/kite.v1.MsgExecute",
	"/kite.v1.MsgPublishRelease",
	"/kite.v1.MsgUploadKeyChunk",
}

// chainWide are the messages that move no coin, but set rules for everyone.
var chainWide = []string{
	"/cosmos.auth.v1beta1.MsgUpdateParams",
	"/cosmos.bank.v1beta1.MsgSetSendEnabled",
	"/cosmos.bank.v1beta1.MsgUpdateParams",
	"/cosmos.consensus.v1.MsgUpdateParams",
	"/cosmos.distribution.v1beta1.MsgUpdateParams",
	"/cosmos.slashing.v1beta1.MsgUpdateParams",
	"/cosmos.staking.v1beta1.MsgUpdateParams",
	"/cosmos.upgrade.v1beta1.MsgCancelUpgrade",
	"/cosmos.upgrade.v1beta1.MsgSoftwareUpgrade",
	"/kite.v1.MsgReplaceKey",
	"/kite.v1.MsgReshare",
}

// Grantable reports whether a topic may send messages of that type on any chain. An app may allow more of its
// own. A grant that an earlier release stored may name others, which is valid, but gives no right to them.
func Grantable(typeURL string) bool {
	return slices.Contains(accountable, typeURL) || ChainWide(typeURL)
}

// ChainWide reports whether a grantable type of message sets rules for the whole chain, which no budget limits.
func ChainWide(typeURL string) bool { return slices.Contains(chainWide, typeURL) }

// ValidateBasic checks the topic, the types and the budget.
func (m *MsgGrantTopic) ValidateBasic() error { return m.Grant.validate() }

func (g TopicGrant) validate() error {
	if g.Topic == "" {
		return ErrInvalidTopic.Wrap("a grant needs a topic")
	}
	if err := ValidateTopic(g.Topic); err != nil {
		return err
	}
	if len(g.MessageTypes) > maxGrantTypes || len(g.Budget) > maxGrantDenoms {
		return ErrInvalidGrant.Wrapf("name at most %d message types and %d denoms", maxGrantTypes, maxGrantDenoms)
	}
	for i, url := range g.MessageTypes {
		if !strings.HasPrefix(url, "/") || validateLine("type", url, maxTypeURLLength) != nil || slices.Contains(g.MessageTypes[:i], url) {
			return ErrInvalidGrant.Wrapf("%.100q is not a type such as /cosmos.bank.v1beta1.MsgSend, or is named twice", url)
		}
		if slices.Contains(ungrantable, url) {
			return ErrInvalidGrant.Wrapf("%s would let the topic get around its grant; leave it to a general election", url)
		}
	}
	if g.Budget.IsAnyNil() || g.Budget.Validate() != nil {
		return ErrInvalidGrant.Wrap("the budget must be positive amounts, sorted by denom")
	}
	if len(g.MessageTypes) == 0 && len(g.Budget) > 0 {
		return ErrInvalidGrant.Wrap("a budget needs message types to spend it with")
	}
	return nil
}

func (g *GenesisState) validateTopicGrants() error {
	for i, grant := range g.TopicGrants {
		if err := grant.validate(); err != nil {
			return fmt.Errorf("topic grant %d: %w", i, err)
		}
		if len(grant.MessageTypes) == 0 || i > 0 && grant.Topic <= g.TopicGrants[i-1].Topic {
			return fmt.Errorf("topic grant %q: it is empty, repeated or out of order", grant.Topic)
		}
	}
	return nil
}
