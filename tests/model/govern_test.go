package model_test

import (
	"fmt"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/tests/internal/model"
	"github.com/kitevote/kite/x/kite/types"
)

func (m *machine) govern() {
	pick(m, m.changeRule, m.changeRule, m.changeRule, m.updateQuorum, m.grantTopic, m.setKeys)(m.authority())
}

// setTo picks one of values for a rule, and returns it as a param's text.
func setTo[V any](m *machine, rule *V, values ...V) string {
	*rule = pick(m, values...)
	return fmt.Sprint(*rule)
}

func (m *machine) changeRule(authority string) {
	r := m.world.Rules
	change := pick(m, []struct {
		name string
		set  func() string
	}{
		{"quorum_basis_points", func() string { return setTo(m, &r.QuorumPercent, 0, 2, 30) + "00" }},
		{"place_fee", func() string { return setTo(m, &r.PlaceFee, 0, 0, 1) }},
		{"seat_price", func() string { return setTo(m, &r.SeatPrice, 0, 1) }},
		{"storage_fee", func() string { return setTo(m, &r.StorageFee, 0, 2) }},
		{"objection_period", func() string { return setTo(m, &r.ObjectionPeriod, 0, time.Hour) }},
		{"redelegation_period", func() string { return setTo(m, &r.RedelegationPeriod, 0, time.Hour, time.Hour) }},
		{"idle_period", func() string { return setTo(m, &r.IdlePeriod, 0, time.Minute, time.Minute, time.Hour) }},
		{"guardian", func() string { return setTo(m, &r.Guardian, "", accounts[0], accounts[1]) }},
		{"require_topic_grants", func() string { return setTo(m, &r.RequireGrants, false, true, true) }},
		{"follow_stake", func() string { return setTo(m, &r.FollowStake, false, true, true) }},
		{"holder_votes", func() string { return setTo(m, &r.HolderVotes, false, true, true, true) }},
	}...)
	value := change.set()
	m.setRules(authority, r, change.name, value)
}

func (m *machine) toggleFollowing() {
	r := m.world.Rules
	r.FollowStake = !r.FollowStake
	m.setRules(m.world.Treasury, r, "follow_stake", fmt.Sprint(r.FollowStake))
}

// setRules changes one param, after which the rules are r.
func (m *machine) setRules(authority string, r model.Rules, name, value string) {
	msg := &types.MsgChangeParams{Authority: authority, Changes: []types.ParamChange{{Name: name, Value: value}}}
	if m.expect(authority == m.world.Treasury, msg); authority == m.world.Treasury {
		m.world.SetRules(r)
	}
}

func (m *machine) updateQuorum(authority string) {
	params := m.Params()
	params.Quorum = pick[uint64](m, 0, 3, 10)
	if m.expect(authority == m.world.Treasury, &types.MsgUpdateParams{Authority: authority, Params: params}); authority == m.world.Treasury {
		m.world.Rules.Quorum = params.Quorum
	}
}

func (m *machine) grantTopic(authority string) {
	budget, grant := pick[uint64](m, 0, 3, 12, 50), types.TopicGrant{Topic: pick(m, topics[1:3]...)}
	if budget > 0 {
		grant.MessageTypes, grant.Budget = []string{sdk.MsgTypeURL(&banktypes.MsgSend{})}, sdk.NewCoins(m.Coin(budget))
	}
	if m.expect(authority == m.world.Treasury, &types.MsgGrantTopic{Authority: authority, Grant: grant}); authority == m.world.Treasury {
		m.world.Budgets[grant.Topic] = budget
	}
}

func (m *machine) setKeys(authority string) {
	keys, err := m.Query.CircuitKeys(m.Context(), &types.QueryCircuitKeysRequest{})
	require.NoError(m.t, err)
	size, uploader := m.below(2), pick(m, accounts...)
	m.expect(size > 0 && m.world.PayStorage(uploader), &types.MsgUploadKeyChunk{Sender: uploader, Data: make([]byte, size)})
	m.expect(authority == m.world.Treasury, &types.MsgSetCircuitKeys{Authority: authority, Keys: keys.CircuitKeys.Keys})
}
