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
