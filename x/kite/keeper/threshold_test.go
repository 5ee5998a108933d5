package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func share(numerator, denominator uint32) *types.Fraction {
	return &types.Fraction{Numerator: numerator, Denominator: denominator}
}

func asking(c *testchain.Chain, msg election) *types.MsgCreateElection {
	msg.Sender, msg.Title = c.Account("asker", 100), "A question"
	return &msg
}

func TestExactlyTheThresholdIsNotEnough(t *testing.T) {
	for yesPower, want := range map[uint64]types.Outcome{59: types.OUTCOME_REJECTED, 60: types.OUTCOME_REJECTED, 61: types.OUTCOME_PASSED} {
		c := newChain(t, testchain.WithDelegates(yesPower, 40, 500), testchain.WithParams(func(p *types.Params) { p.Quorum, p.TallyPrice = 1, 50 }))
		id := c.OpenElection(election{Threshold: share(60, 100)})
		require.Equal(t, share(3, 5), c.Election(id).Terms.Threshold)
		require.Equal(t, types.DISCLOSURE_BLIND, c.Election(id).Disclosure)
		for i, choice := range []uint32{yes, no, abstain} {
			c.Vote(delegates[i], id, choice)
		}
		c.CloseVoting(id)
		c.BlindStep(id)
		c.BlindStep(id)
		c = restarted(t, c)
		require.Equal(t, want, c.Tally(id).Outcome, yesPower)
		requireAuditHolds(t, c, id)
	}
}

func TestThresholdsThatAreRefused(t *testing.T) {
	c := newChain(t)
	minority := proposal(t, pay(c, treasury, 1))
	minority.Threshold = share(499, 1000)
	for _, msg := range []election{
		{Threshold: share(0, 1)}, {Threshold: share(1, 0)}, {Threshold: share(1, 1)}, {Threshold: share(3, 2)}, {Threshold: share(1000, 1001)},
		{Threshold: share(2, 3), Disclosure: types.DISCLOSURE_OUTCOME},
		{Threshold: share(2, 3), Options: []string{"a", "b"}},
		minority,
	} {
		refused(t, c, asking(c, msg), types.ErrInvalidThreshold)
	}
	require.Nil(t, c.Election(c.CreateElection(election{Threshold: share(2, 4), Disclosure: types.DISCLOSURE_TOTALS})).Terms.Threshold)
	require.Equal(t, share(1, 3), c.Election(c.CreateElection(election{Threshold: share(1, 3)})).Terms.Threshold)

	c.MustDeliver(change("thresholds=false"))
	refused(t, c, asking(c, election{Threshold: share(2, 3)}), types.ErrInvalidThreshold)
}

func TestAThresholdThatIsTooFineForThePower(t *testing.T) {
	c, fine := newChain(t), election{Threshold: share(999, 1000)}
	early, late := c.CreateElection(fine), c.CreateElection(fine)
	start := func(id uint64) sdk.Msg {
		return &types.MsgStartElection{Sender: c.Election(id).Creator, ElectionId: id}
	}
	c.MustDeliver(start(early))
	c.Register(c.Account("whale", 1<<43), 1<<43)
	refused(t, c, start(late), types.ErrInvalidThreshold)
	refused(t, c, asking(c, fine), types.ErrInvalidThreshold)
	refused(t, c, change("supermajority=999/1000"), types.ErrInvalidParams)

	c.EndBlock()
	c = restarted(t, c)
	c.CloseVoting(early)
	require.Equal(t, types.OUTCOME_EXPIRED, c.Election(early).Result.Outcome)
	require.Equal(t, types.DEPOSIT_STATE_REFUNDED, c.Election(early).DepositState)
	restarted(t, c)
}

func TestASupermajorityGuardsTheParams(t *testing.T) {
	c := guarded(t, "supermajority=2/3", "thresholds=false")
	for _, setting := range []string{"supermajority=1/2", "supermajority=1/1", "supermajority=67%", "blind_tally=false"} {
		refused(t, c, change(setting), types.ErrInvalidParams)
	}
	lifting := proposal(t, change("supermajority="))
	for _, edit := range []func(*election){
		func(e *election) { e.Threshold = share(3, 5) },
		func(e *election) { e.Threshold = share(1, 2) },
		func(e *election) { e.Disclosure = types.DISCLOSURE_OUTCOME },
	} {
		refused(t, c, edited(asking(c, lifting), edit), types.ErrInvalidThreshold)
	}

	byTwoThirds := func(msg election) types.Outcome {
		return c.Tally(closedBlindVote(c, msg, []uint32{yes}, []uint32{no}, []uint32{yes})).Outcome
	}
	require.Equal(t, types.OUTCOME_REJECTED, byTwoThirds(lifting))
	require.Equal(t, types.OUTCOME_PASSED, byTwoThirds(proposal(t, pay(c, treasury, 1))))
}

func TestNoWrappingGetsAroundTheSupermajority(t *testing.T) {
	params := testchain.Params()
	params.Supermajority = share(2, 3)
	owner, friend := types.TreasuryAddress(), sdk.MustAccAddressFromBech32(stranger)
	grant := func(authorization authz.Authorization) sdk.Msg {
		msg, err := authz.NewMsgGrant(owner, friend, authorization, nil)
		require.NoError(t, err)
		return msg
	}
	grantOf := func(msg sdk.Msg) sdk.Msg { return grant(authz.NewGenericAuthorization(sdk.MsgTypeURL(msg))) }
	exec := func(msg sdk.Msg) sdk.Msg { return new(authz.NewMsgExec(owner, []sdk.Msg{msg})) }
	payment, reshare := &banktypes.MsgSend{}, &types.MsgReshare{}
	threshold := func(msg sdk.Msg) *types.Fraction {
		return params.NewElection(new(proposal(t, payment, msg))).Terms.Threshold
	}
	for _, msg := range []sdk.Msg{
		reshare, &types.MsgReplaceKey{}, &types.MsgSetCircuitKeys{}, &types.MsgUpdateParams{}, &types.MsgChangeParams{}, &types.MsgGrantTopic{},
		&upgradetypes.MsgSoftwareUpgrade{}, exec(exec(reshare)), grantOf(reshare), grantOf(&authz.MsgExec{}), grantOf(&authz.MsgGrant{}),
		exec(grantOf(reshare)), exec(exec(exec(exec(exec(payment))))),
	} {
		require.Equal(t, share(2, 3), threshold(msg), "%v", msg)
	}
	for _, msg := range []sdk.Msg{payment, exec(payment), grantOf(payment), grant(&banktypes.SendAuthorization{}), &upgradetypes.MsgCancelUpgrade{}} {
		require.Nil(t, threshold(msg), "%v", msg)
	}
}
