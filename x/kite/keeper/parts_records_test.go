package keeper_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

var errNoFunds = errors.New("no funds")

func TestTheRostersIndexesFollowItsRecords(t *testing.T) {
	p := newParts(t)
	set := func(address, name string, active bool, stakeErr error) error {
		before, err := p.roster.Find(p.ctx, address)
		require.NoError(t, err)
		if before == nil {
			newcomer, err := p.roster.Newcomer(p.ctx, address)
			require.NoError(t, err)
			before = &newcomer
		}
		after := *before
		after.Name, after.Active = name, active
		return p.roster.Change(p.ctx, p.params, *before, after, func() error { return stakeErr })
	}
	require.NoError(t, set("ann", "Ann", true, nil))
	require.NoError(t, set("bob", "Bob", true, nil))
	require.NoError(t, set("ann", "Anna", false, nil))

	before := p.stored()
	require.ErrorIs(t, set("cy", "ANNA", true, errNoFunds), types.ErrNameTaken, "the name is checked before any stake moves")
	require.ErrorIs(t, set("cy", "Cy", true, errNoFunds), errNoFunds)
	require.Equal(t, before, p.stored())

	require.NoError(t, set("cy", "Ann", true, nil))
	require.NoError(t, set("bob", "Bob", false, nil))
	require.NoError(t, set("ann", "Anna", true, nil))
	active, err := p.roster.ActiveSlots(p.ctx)
	require.NoError(t, err)
	require.Equal(t, []uint32{0, 2}, active)
	p.requireImportRebuilds(t)
}

func TestAFollowerWaitsOnceAndForItsSoonestCheck(t *testing.T) {
	p := newParts(t)
	get := func(address string) types.Follower {
		follower, err := p.followers.Get(p.ctx, address)
		require.NoError(t, err)
		return follower
	}
	requireMarked := func(want ...string) {
		t.Helper()
		marked, err := p.followers.Marked(p.ctx, 10)
		require.NoError(t, err)
		require.Equal(t, want, marked)
		p.requireImportRebuilds(t)
	}
	mark := func(address string, in time.Duration) {
		require.NoError(t, p.followers.Mark(p.ctx, get(address), p.ctx.BlockTime().Add(in)))
	}
	for _, address := range []string{"ann", "bob"} {
		require.NoError(t, p.followers.Follow(p.ctx, types.Follower{Address: address, Parts: 1, Multiplier: 5}, 100))
	}
	mark("ann", 3*time.Hour)
	mark("bob", 2*time.Hour)
	mark("bob", 4*time.Hour)
	requireMarked("bob", "ann")
	mark("ann", time.Hour)
	require.NoError(t, p.followers.Follow(p.ctx, get("ann"), 150))
	require.EqualValues(t, 300, get("ann").PrepaidGas)
	requireMarked("ann", "bob")

	p.wait(time.Hour + 1)
	require.ErrorIs(t, p.followers.CheckLag(p.ctx), types.ErrStakeUnchecked)
	require.NoError(t, p.followers.Settle(p.ctx, get("ann"), get("ann")))
	require.NoError(t, p.followers.CheckLag(p.ctx))
	requireMarked("bob")
	require.NoError(t, p.followers.Unfollow(p.ctx, new(get("bob"))))
	requireMarked()
}

func TestAnUnusedChunkWaitsOnceUnderItsLastUpload(t *testing.T) {
	p, data, paid := newParts(t), []byte("chunk"), func() error { return nil }
	p.params.KeyChunkLifetime = new(3 * time.Hour)
	_, err := p.keys.Upload(p.ctx, data, func() error { return errNoFunds })
	require.ErrorIs(t, err, errNoFunds)
	require.Empty(t, p.stored())

	for range 2 {
		_, err = p.keys.Upload(p.ctx, data, paid)
		require.NoError(t, err)
		p.wait(2 * time.Hour)
		require.NoError(t, p.keys.DropExpired(p.ctx))
		require.Len(t, p.stored(), 3, "the chunk, and its time each way")
		p.requireImportRebuilds(t)
	}
	p.wait(time.Hour)
	require.NoError(t, p.keys.DropExpired(p.ctx))
	require.Empty(t, p.stored())
}

func TestOnlyAdvanceSeatsACommitteeAndItWarnsOfANewKeyFirst(t *testing.T) {
	p := newParts(t)
	from := types.Prover{ChainID: p.ctx.ChainID(), Sender: "ann"}
	epoch := func() uint64 {
		present, err := p.committees.Find(p.ctx)
		require.NoError(t, err)
		return present.GetEpoch()
	}
	var warnedIn []uint64
	advance := func() {
		require.NoError(t, p.committees.Advance(p.ctx, func(sdk.Context, *time.Time) error {
			warnedIn = append(warnedIn, epoch())
			return nil
		}))
	}
	// With a threshold of one, the member's share is the secret that it deals.
	play := func(secret elgamal.Scalar) types.Committee {
		deals, err := p.committees.Deals(p.ctx)
		require.NoError(t, err)
		require.Empty(t, deals, "an earlier round's deals are gone")
		round, err := p.committees.Round(p.ctx)
		require.NoError(t, err)
		before := epoch()

		key, proof := threshold.ProveKey(from.Join(round.Round), elgamal.RandomScalar())
		require.NoError(t, p.committees.Join(p.ctx, from, &types.MsgJoinKeygen{Round: round.Round, TransportKey: key, KeyProof: proof}))
		advance()
		round, err = p.committees.Round(p.ctx)
		require.NoError(t, err)
		recipients, err := round.Recipients()
		require.NoError(t, err)
		deal, err := threshold.NewDeal(from.Deal(round.Round), secret, 1, recipients)
		require.NoError(t, err)
		require.NoError(t, p.committees.Deal(p.ctx, from, &types.MsgSubmitDeal{Round: round.Round, Dealing: types.NewDealing(deal)}))
		advance()
		require.NoError(t, p.committees.Confirm(p.ctx, from, &types.MsgConfirmShare{Round: round.Round}))
		require.Equal(t, before, epoch())
		advance()
		seated, err := p.committees.At(p.ctx, before+1)
		require.NoError(t, err)
		return seated
	}
	replace, secret := &types.MsgReplaceKey{Threshold: 1, Members: []string{"ann"}}, elgamal.RandomScalar()
	_, err := p.committees.ReplaceKey(p.ctx, replace)
	require.NoError(t, err)
	first := play(secret)
	_, err = p.committees.Reshare(p.ctx, &types.MsgReshare{Threshold: 1, Members: replace.Members})
	require.NoError(t, err)
	reshared := play(secret)
	_, err = p.committees.ReplaceKey(p.ctx, replace)
	require.NoError(t, err)
	replaced := play(elgamal.RandomScalar())

	require.Equal(t, []uint64{1, 1, 2}, []uint64{first.KeyId, reshared.KeyId, replaced.KeyId})
	require.Equal(t, first.PublicKey, reshared.PublicKey)
	require.Equal(t, []uint64{0, 2}, warnedIn)
}
