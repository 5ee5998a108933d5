package model_test

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/tests/internal/model"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	unit = 1_000_000
	// calm is the last validator. It is never slashed and never votes, so a token staked with it counts as one.
	calm = 3
)

var (
	govDelegates = testchain.Addresses("delegate", 3)
	// Any of these may hold either role.
	govAccounts = slices.Concat(testchain.Addresses("holder", 4), govDelegates)
	operators   = testchain.Addresses("validator", calm)
)

// govMachine drives a chain with x/gov, and keeps in the clear what that chain hides.
type govMachine struct {
	*testchain.Chain
	*rand.Rand
	t     *testing.T
	loans map[string]*model.Loan
	// moved are the holders whose delegations have changed in this block, and who have not synced since.
	moved   map[string]bool
	ballots map[string][4]int64
	// proposal is 0 while none takes votes.
	proposal uint64
	seen     map[string]int
	// escrowed is a delegation of tokens that are not staked.
	escrowed sdk.Msg
	// uncounted is true once the count has been turned off and on, so that it waits for a new key.
	uncounted bool
}

func oneOf[V any](m *govMachine, values ...V) V { return values[m.IntN(len(values))] }

func exact(d math.LegacyDec) *big.Rat {
	return new(big.Rat).SetFrac(d.BigInt(), math.LegacyOneDec().BigInt())
}

func (m *govMachine) stake() model.Stake {
	s := model.Stake{Worth: map[string]*big.Rat{}, Bonded: map[string]bool{}, Operators: map[string]string{}, Shares: map[string]map[string]*big.Rat{}}
	for i, account := range testchain.Addresses("validator", calm+1) {
		v := m.ValidatorRecord(i)
		s.Worth[v.OperatorAddress] = new(big.Rat).Quo(new(big.Rat).SetInt(v.Tokens.BigInt()), exact(v.DelegatorShares))
		s.Bonded[v.OperatorAddress], s.Operators[v.OperatorAddress] = v.IsBonded(), account
	}
	delegations, err := m.Staking.GetAllDelegations(m.Context())
	require.NoError(m.t, err)
	for _, d := range delegations {
		if s.Shares[d.DelegatorAddress] == nil {
			s.Shares[d.DelegatorAddress] = map[string]*big.Rat{}
		}
		s.Shares[d.DelegatorAddress][d.ValidatorAddress] = exact(d.Shares)
	}
	return s
}

// changeStake notes the holders of whom an act changes a delegation that they had.
func (m *govMachine) changeStake(act func()) {
	before := m.stake()
	act()
	after := m.stake()
	for holder := range m.loans {
		for validator, shares := range before.Shares[holder] {
			if now := after.Shares[holder][validator]; now == nil || now.Cmp(shares) != 0 {
				m.moved[holder] = true
			}
		}
	}
}

func (m *govMachine) settle() {
	stake := m.stake()
	for holder, moved := range m.moved {
		if loan := m.loans[holder]; moved && loan != nil {
			loan.Settle(stake, holder, unit, false)
		}
	}
	clear(m.moved)
}

func (m *govMachine) endBlock() {
	m.settle()
	m.EndBlock()
}

// try sends a message whose refusal is the business of the other model, or of x/staking.
func (m *govMachine) try(msg sdk.Msg) bool {
	_, err := m.Deliver(msg)
	if err == nil {
		m.seen[sdk.MsgTypeURL(msg)]++
	}
	return err == nil
}

func (m *govMachine) tokens(n int64) sdk.Coin { return m.Params().Coin(math.NewInt(n)) }

func (m *govMachine) act() {
	account, validator := oneOf(m, govAccounts...), m.IntN(calm)
	oneOf(m, m.bond, m.bond, m.unbond, m.unbond, m.lend, m.lend, m.lendTopic, m.changeRole, m.sync, m.punish, m.pass, m.voteOf, m.voteOf, m.escrow)(account, validator)
}

func (m *govMachine) bond(account string, validator int) {
	m.changeStake(func() {
		m.try(stakingtypes.NewMsgDelegate(account, testchain.Validator(validator), m.tokens(1+m.Int64N(300*unit))))
	})
}

// unbond takes some or all of a delegation away, or moves it.
func (m *govMachine) unbond(account string, other int) {
	stake := m.stake()
	if len(stake.Shares[account]) == 0 {
		return
	}
	from := oneOf(m, slices.Sorted(maps.Keys(stake.Shares[account]))...)
	worth, _ := new(big.Rat).Mul(stake.Shares[account][from], stake.Worth[from]).Float64()
	coin := m.tokens(int64(worth) / oneOf[int64](m, 1, 2, 7))
	m.changeStake(func() {
		m.try(oneOf[sdk.Msg](m, stakingtypes.NewMsgUndelegate(account, from, coin), stakingtypes.NewMsgBeginRedelegate(account, from, testchain.Validator(other), coin)))
	})
}

func (m *govMachine) spread(parts uint32) (choices []testchain.Choice, bySlot map[uint32]int64) {
	slots, first := m.Perm(len(m.Delegates())), 1+m.Uint64N(uint64(parts))
	choices, bySlot = []testchain.Choice{testchain.To(uint32(slots[0]), first)}, map[uint32]int64{}
	if first < uint64(parts) {
		choices = append(choices, testchain.To(uint32(slots[1]), uint64(parts)-first))
	}
	for _, choice := range choices {
		bySlot[choice.Slot] = int64(choice.Power)
	}
	return choices, bySlot
}

func (m *govMachine) lend(account string, _ int) {
	stake := m.stake()
	parts := types.StakeParts(uint64(model.Round(stake.Tokens(account)) / unit))
	if _, active := m.slots()[account]; active || parts == 0 {
		return
	}
	choices, bySlot := m.spread(parts)
	m.MustDeliver(m.FollowMsg(account, "", nil, choices...))
	m.loans[account] = &model.Loan{Parts: bySlot}
	m.loans[account].Settle(stake, account, unit, true)
	m.seen["loan"]++
}

func (m *govMachine) escrow(string, int) {
	_, err := m.Deliver(m.escrowed)
	require.ErrorIs(m.t, err, types.ErrStakeOnly)
}

// lendTopic must change no count.
func (m *govMachine) lendTopic(account string, _ int) {
	if m.loans[account] != nil {
		choices, _ := m.spread(m.Follower(account).Parts)
		m.try(m.FollowMsg(account, "grants", nil, choices...))
	}
}

func (m *govMachine) changeRole(account string, _ int) {
	if m.try(&types.MsgUnregister{Sender: account}) {
		return
	}
	m.try(&types.MsgUndelegate{Sender: account})
	delete(m.loans, account)
	if slices.Contains(govDelegates, account) || m.IntN(4) == 0 {
		m.try(&types.MsgRegister{Sender: account, Stake: m.Coin(2), FollowStake: m.IntN(2) == 0})
	}
}

func (m *govMachine) sync(account string, _ int) {
	if m.try(&types.MsgSyncStake{Sender: account}) && m.loans[account] != nil {
		m.loans[account].Settle(m.stake(), account, unit, true)
		delete(m.moved, account)
	}
}

// punish slashes for an old fault, which reaches tokens that have moved since, or jails or frees a validator.
func (m *govMachine) punish(_ string, validator int) {
	if m.IntN(2) == 0 && m.ValidatorRecord(validator).IsBonded() {
		m.changeStake(func() { m.Slash(validator, 1+m.Int64N(20), max(1, m.Height-m.Int64N(20))) })
		m.seen["slash"]++
		return
	}
	m.ToggleJail(validator)
	m.endBlock()
	m.seen["jail"]++
}

// pass ends a block, or starts a new chain from an export in the middle of one.
func (m *govMachine) pass(string, int) {
	if m.IntN(3) > 0 {
		m.endBlock()
		return
	}
	m.restart()
}

func (m *govMachine) restart() {
	before := m.Export()
	m.Chain = m.Restart(m.ChainID)
	require.Equal(m.t, before.Kite.GovCounts, m.Export().Kite.GovCounts)
	// An import finds the holders whom a slash has left with more power than stake.
	stake := m.stake()
	for holder, loan := range m.loans {
		synced := *loan
		synced.Settle(stake, holder, unit, false)
		m.moved[holder] = m.moved[holder] || synced.Multiplier < loan.Multiplier
	}
	m.seen["import"]++
}

func (m *govMachine) voteOf(account string, validator int) {
	var ballot [4]int64
	first, options := oneOf[int64](m, 100, 100, 70, 50), m.Perm(4)
	ballot[options[0]], ballot[options[1]] = first, 100-first
	m.vote(oneOf(m, account, operators[validator]), ballot)
}

func (m *govMachine) vote(account string, ballot [4]int64) {
	if m.proposal == 0 {
		return
	}
	msg := &v1.MsgVoteWeighted{ProposalId: m.proposal, Voter: account}
	for option, percent := range ballot {
		if percent > 0 {
			msg.Options = append(msg.Options, v1.NewWeightedVoteOption(v1.VoteOption(option+1), math.LegacyNewDecWithPrec(percent, 2)))
		}
	}
	m.MustDeliver(msg)
	m.ballots[account] = ballot
	if slot, active := m.slots()[account]; active {
		require.Equal(m.t, &m.Time, m.Delegates()[slot].LastSeen, "a delegate that votes is seen")
	}
}

func (m *govMachine) slots() map[string]uint32 {
	slots := map[string]uint32{}
	for _, delegate := range m.Delegates() {
		if delegate.Active {
			slots[delegate.Address] = delegate.Slot
		}
	}
	return slots
}

// replaceKey voids every loan.
func (m *govMachine) replaceKey() {
	m.settle()
	m.ReplaceKey(2, testchain.Members(3)...)
	clear(m.loans)
	m.seen["new key"]++
}
