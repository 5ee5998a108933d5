package keeper_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// newRound waits for five candidates to make a key of threshold three.
func newRound(t *testing.T) *testchain.Chain {
	return newChain(t, testchain.WithCommittee(3, 5), testchain.BeforeKeygen())
}

func requireCommitteeTallies(t *testing.T, c *testchain.Chain, want ...string) {
	t.Helper()
	var got []string
	for _, member := range c.Committee().Members {
		got = append(got, member.Address)
	}
	require.Equal(t, want, got)
	require.Equal(t, []uint64{3, 2, 1}, c.Tally(voted(c, election{Disclosure: types.DISCLOSURE_TOTALS, PrivateBallots: true})).Totals)
}

func dealOf(t *testing.T, c *testchain.Chain, dealer string, secret elgamal.Scalar, points int) *types.MsgSubmitDeal {
	recipients, err := c.Keygen().Recipients()
	require.NoError(t, err)
	deal, err := threshold.NewDeal(c.Prover(dealer).Deal(c.Keygen().Round), secret, points, recipients)
	require.NoError(t, err)
	return &types.MsgSubmitDeal{Sender: dealer, Round: c.Keygen().Round, Dealing: types.NewDealing(deal)}
}

func TestCheatsAreRefusedAndTheRoundStillEnds(t *testing.T) {
	c := newRound(t)
	join := c.JoinMsg(members[0])
	refused(t, c, c.JoinMsg(stranger), types.ErrNotParticipant)
	refused(t, c, edited(join, func(m *types.MsgJoinKeygen) { m.Round = 2 }), types.ErrWrongKeygenPhase)
	requireEvent(t, c.MustDeliver(join), &types.EventKeygenContribution{Round: 1, Phase: types.KEYGEN_PHASE_JOINING, Address: members[0]})
	refused(t, c, join, types.ErrAlreadyContributed)
	refused(t, c, edited(join, func(m *types.MsgJoinKeygen) { m.Sender = members[1] }), types.ErrInvalidProof)
	requireEvent(t, c.FinishPhase(), &types.EventKeygenPhase{Round: 1, Phase: types.KEYGEN_PHASE_DEALING})

	honest, own := c.DealMsg(members[0]), c.DealMsg(members[1])
	c.MustDeliver(honest)
	first, err := elgamal.ParsePoint(honest.Dealing.Commitments[:32])
	require.NoError(t, err)
	withKey := func(key elgamal.Point) sdk.Msg {
		return edited(own, func(m *types.MsgSubmitDeal) {
			m.Dealing.Commitments = slices.Concat(key.Bytes(), m.Dealing.Commitments[32:])
		})
	}
	for name, cheat := range map[string]sdk.Msg{
		"t-1 points":             dealOf(t, c, members[1], elgamal.RandomScalar(), 2),
		"t+1 points":             dealOf(t, c, members[1], elgamal.RandomScalar(), 4),
		"a cancelling key":       withKey(elgamal.Generator().Sub(first)),
		"a copied key":           withKey(first),
		"a copied deal":          edited(honest, func(m *types.MsgSubmitDeal) { m.Sender = members[1] }),
		"a copied ephemeral key": edited(own, func(m *types.MsgSubmitDeal) { m.Dealing.EphemeralKey = honest.Dealing.EphemeralKey }),
	} {
		t.Run(name, func(t *testing.T) { refused(t, c, cheat, types.ErrInvalidDeal) })
	}
	refused(t, c, &types.MsgConfirmShare{Sender: members[0], Round: 1}, types.ErrWrongKeygenPhase)
	c.MustDeliver(c.BadDealMsg(members[3], members[2]))
	requireEvent(t, c.FinishPhase(members[4]), &types.EventKeygenExclusion{Round: 1, Address: members[4], Exclusion: types.EXCLUSION_SILENT})

	refused(t, c, c.ComplainMsg(members[2], members[0]), types.ErrFalseComplaint)
	confirmation, complaint := c.ConfirmMsg(members[0]), c.ComplainMsg(members[2], members[3])
	refused(t, c, edited(complaint, func(m *types.MsgComplain) { m.Dealer = members[4] }), types.ErrFalseComplaint)
	c.MustDeliver(confirmation)
	requireEvent(t, c.MustDeliver(complaint), &types.EventKeygenExclusion{Round: 1, Address: members[3], Exclusion: types.EXCLUSION_BAD_SHARE})
	refused(t, c, complaint, types.ErrFalseComplaint)
	refused(t, c, confirmation, types.ErrWrongRevision)
	c.FinishKeygen()
	requireCommitteeTallies(t, c, members[0], members[1], members[2], members[4])
}

func TestDealersWhoCancelEachOtherMakeNoKey(t *testing.T) {
	c := newChain(t, testchain.WithCommittee(2, 2), testchain.BeforeKeygen())
	c.FinishPhase()
	secret := elgamal.RandomScalar()
	c.MustDeliver(dealOf(t, c, members[0], secret, 2))
	c.MustDeliver(dealOf(t, c, members[1], elgamal.Scalar{}.Sub(secret), 2))
	c.FinishPhase()
	for _, member := range members[:2] {
		c.MustDeliver(&types.MsgConfirmShare{Sender: member, Round: 1})
	}
	c.EndBlock()
	require.EqualValues(t, 2, c.Keygen().Round)
	c.FinishKeygen()
	requireCommitteeTallies(t, c, members[:2]...)
}

func TestTooFewMembersBeginTheRoundAgain(t *testing.T) {
	for phase := range 3 {
		c := newRound(t)
		for range phase {
			c.FinishPhase()
		}
		c.FinishPhase(members[:3]...)
		require.EqualValues(t, 2, c.Keygen().Round)
		require.Zero(t, c.Committee().Epoch)
		c.FinishKeygen(members[1], members[3])
		require.Len(t, c.Committee().Members, 3)
	}
}

func TestLargestCommittee(t *testing.T) {
	slow(t)
	c := newChain(t, testchain.WithCommittee(17, 32))
	requireCommitteeTallies(t, c, testchain.Members(32)...)
	refused(t, c, &types.MsgReshare{Authority: treasury, Threshold: 2, Members: testchain.Members(33)}, types.ErrInvalidCommittee)
}

func TestResharingKeepsTheKeyDelegationsAndOpenTallies(t *testing.T) {
	slow(t)
	c := newChain(t)
	c.Delegate(c.Account("holder", 10), to(1, 10))
	midTally := voted(c, open)
	c.CloseVoting(midTally)
	c.MustDeliver(c.ClaimMsg(members[0], midTally))
	c.MustDeliver(c.ShareMsg(members[0], midTally))
	late, key, fresh := c.ShareMsg(members[1], midTally), c.Committee().PublicKey, testchain.Addresses("fresh", 4)

	reshare := &types.MsgReshare{Authority: treasury, Threshold: 3, Members: fresh}
	refused(t, c, edited(reshare, func(m *types.MsgReshare) { m.Authority = members[0] }), sdkerrors.ErrUnauthorized)
	refused(t, c, edited(reshare, func(m *types.MsgReshare) { m.Threshold = 5 }), types.ErrInvalidCommittee)
	refused(t, c, edited(reshare, func(m *types.MsgReshare) { m.Members = []string{fresh[0], fresh[0], fresh[1]} }), types.ErrInvalidCommittee)
	c.MustDeliver(reshare)
	c.FinishPhase()
	refused(t, c, dealOf(t, c, members[0], elgamal.RandomScalar(), 3), types.ErrKeyChanged)

	failed := c.Fork(t)
	failed.FinishPhase(members[0], members[1])
	require.Equal(t, types.KEYGEN_PHASE_FAILED, failed.Keygen().Phase)
	require.Equal(t, []uint64{3, 12, 1}, failed.Tally(midTally).Totals, "a failed resharing changes nothing")

	require.Equal(t, key, c.FinishKeygen(members[0]).PublicKey)
	refused(t, c, late, types.ErrNotMember)
	require.Equal(t, []uint64{3, 12, 1}, c.Tally(midTally).Totals)
	require.Equal(t, []uint64{3, 12, 1}, c.Tally(voted(c, open)).Totals)
}

func TestANewKeyVoidsDelegationsAndKeepsThemRefundable(t *testing.T) {
	slow(t)
	for name, replace := range map[string]func(*testchain.Chain) *testchain.Chain{
		"by the authority": func(c *testchain.Chain) *testchain.Chain {
			refused(t, c, &types.MsgReplaceKey{Authority: stranger, Threshold: 1, Members: []string{stranger}}, sdkerrors.ErrUnauthorized)
			c.ReplaceKey(1, stranger)
			return c
		},
		"through a genesis": func(c *testchain.Chain) *testchain.Chain {
			genesis := c.Export()
			genesis.Kite.SetCommittee(1, []string{stranger})
			next, err := c.Import(genesis, "recovered")
			require.NoError(t, err)
			next.FinishKeygen()
			return next
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newChain(t)
			leaves, stays := c.Account("leaves", 10), c.Account("stays", 20)
			c.Delegate(leaves, to(0, 10))
			c.Delegate(stays, to(0, 20))
			c.Redelegate(stays, "grants", to(1, 20))
			started := voted(c, open)
			c = replace(c)
			require.Equal(t, types.OUTCOME_EXPIRED, c.Election(started).Result.Outcome)
			require.Equal(t, powers{0: 1, 1: 2, 2: 3}, c.Powers("grants"))
			c.MustDeliver(&types.MsgUndelegate{Sender: leaves})
			requireBalance(t, c, leaves, 10)
			refused(t, c, c.RedelegateMsg(stays, "tech", nil, to(2, 20)), types.ErrStaleDelegation)
			c.Redelegate(stays, "", to(2, 20))
			require.Equal(t, powers{0: 1, 1: 2, 2: 23}, c.Powers("grants"))
			require.Equal(t, []uint64{23, 2, 1}, c.Tally(voted(c, open)).Totals)
		})
	}
}
