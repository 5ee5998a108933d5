package bench

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/cosmos/gogoproto/proto"

	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// addFollowers is addCrowd for holders who each follow a real stake, in a set of every slot.
func addFollowers(b *testing.B, c *testchain.Chain, size int, stake uint64) (holders []string) {
	sender := c.Staker("crowd", stake*uint64(size))
	c.MustDeliver(c.FollowMsg(sender, "", nil, testchain.To(0, 100)))
	held := must(c.Query.Delegation(b.Context(), &types.QueryDelegationRequest{Address: sender}))
	for i := range size {
		holder := c.Staker(fmt.Sprint("holder", i), stake)
		copyFollower(c, held, holder, stake/100)
		holders = append(holders, holder)
	}
	return holders
}

// copyFollower gives a holder another's delegation, which spares a proof. The slots' sums are left as they were.
func copyFollower(c *testchain.Chain, held *types.QueryDelegationResponse, holder string, multiplier uint64) {
	put := func(name, key string, record proto.Message) {
		for _, collection := range c.Keeper.Schema().ListCollections() {
			if collection.GetName() == name {
				c.Put([]byte(string(collection.GetPrefix())+key), c.Codec.MustMarshal(record))
			}
		}
	}
	held.Delegation.Delegator, held.Follower.Address, held.Follower.Multiplier = holder, holder, multiplier
	put("delegations", holder+"\x00", &held.Delegation)
	put("followers", holder, held.Follower)
}

func BenchmarkStake(b *testing.B) {
	section("Power that follows stake")
	const followers, stake = 1000, 1_000_000
	c, validator := newChain(b, 1024, testchain.WithValidators(1)), testchain.Validator(0)

	// This chain has no x/distribution, whose hooks would make Kite's part smaller still.
	bystander := c.Staker("bystander", 10)
	c.Fund(bystander, c.Coin(10))
	topUp := stakingtypes.NewMsgDelegate(bystander, validator, c.Coin(10))
	with, ctx := txGas(c, topUp, c.MustDeliver(topUp)), c.Context()
	check(c.Keeper.FollowStake(c.Staking).BeforeDelegationSharesModified(ctx, sdk.MustAccAddressFromBech32(bystander), nil))
	target(b, "gas to stake without following, over no Kite", ratio(with, with-ctx.GasMeter().GasConsumed()), "×", "at most", 1.05)

	holder := c.Staker("one", stake)
	follow := c.FollowMsg(holder, "", nil, testchain.To(0, 100))
	figure("gas to follow a million units, set of 1,024", txGas(c, follow, c.MustDeliver(follow)))
	figure("gas for each lowering of it", c.Follower(holder).LoweringGas)
	id := c.OpenElection(types.MsgCreateElection{})
	for _, delegate := range testchain.Addresses("delegate", 1024) {
		c.Vote(delegate, id, 0)
	}
	vote := c.HolderVoteMsg(holder, id, 1)
	figure("gas for its holder's first vote", txGas(c, vote, c.Fork(b).MustDeliver(vote)))

	holders := addFollowers(b, c, followers, stake)
	c.EndBlock()
	voting := c.Fork(b)
	voting.Commit()
	later := voting.OpenElection(types.MsgCreateElection{})
	for _, delegate := range testchain.Addresses("delegate", 1024) {
		voting.Vote(delegate, later, 0)
	}
	blockTime := blockSeconds(b)
	took := fullBlock(voting, func(i int) (sdk.Msg, error) { return voting.HolderVoteMsg(holders[i], later, 1), nil })
	target(b, "a full block of holders' first votes", took.Seconds(), " s", "at most", blockTime)

	for _, holder := range holders {
		c.MustDeliver(stakingtypes.NewMsgUndelegate(holder, validator, c.Coin(stake-100)))
	}
	c.Commit()
	var slowest time.Duration
	blocks := 0
	for lowered := 0; lowered < followers; blocks++ {
		var receipt testchain.Receipt
		slowest = max(slowest, timed(func() { receipt = c.EndBlock(); c.Commit() }))
		if lowered += len(testchain.Events[*types.EventStakeFollowed](b, receipt)); blocks > followers {
			b.Fatal("the lowerings do not end")
		}
	}
	figure("blocks to lower 1,000 followers who unbond at once", blocks)
	target(b, "the slowest end of those blocks", slowest.Seconds(), " s", "at most", blockTime)

	key, vector := secp256k1.GenPrivKey(), must(elgamal.ParseVector(must(c.Query.Delegation(b.Context(), &types.QueryDelegationRequest{Address: holder})).Delegation.Vector, 1024))
	signature, publicKey := must(key.Sign([]byte("tx"))), key.PubKey()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	times := medians(21, whole(func() { publicKey.VerifySignature([]byte("tx"), signature) }), whole(func() { types.Multiply(vector, 1<<20-1) }))
	worth := float64(authtypes.DefaultSigVerifyCostSecp256k1) * ratio(times[1], times[0]) / (1024 * 20)
	target(b, fmt.Sprintf("a multiplier's bit: %d gas, worth %.1f", types.GasPerMultiplierBit, worth), float64(types.GasPerMultiplierBit)/worth, "×", "at least", 1)
}
