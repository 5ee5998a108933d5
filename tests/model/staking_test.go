package model_test

import (
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	errorsmod "cosmossdk.io/errors"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// The model does not know x/staking's rules. It is told what each account has bonded, and whose shares moved.

const validators = 2

func (m *machine) follows(account string) bool {
	_, follows := m.world.Followed[account]
	return follows
}

func (m *machine) units(tokens math.Int) uint64 { return tokens.Quo(m.Coin(1).Amount).Uint64() }

func (m *machine) delegations(account string) []stakingtypes.Delegation {
	delegations, err := m.Staking.GetAllDelegatorDelegations(m.Context(), sdk.MustAccAddressFromBech32(account))
	require.NoError(m.t, err)
	return delegations
}

func (m *machine) unbondings(account string) []stakingtypes.UnbondingDelegation {
	unbondings, err := m.Staking.GetAllUnbondingDelegations(m.Context(), sdk.MustAccAddressFromBech32(account))
	require.NoError(m.t, err)
	return unbondings
}

// staking tells the model what came of an action of x/staking's.
func (m *machine) staking(act func()) {
	before := map[string][]stakingtypes.Delegation{}
	for _, account := range accounts {
		before[account] = m.delegations(account)
	}
	act()
	for _, account := range accounts {
		bonded, err := m.Staking.GetDelegatorBonded(m.Context(), sdk.MustAccAddressFromBech32(account))
		require.NoError(m.t, err)
		m.world.Bonded[account] = m.units(bonded)
		after := map[string]string{}
		for _, delegation := range m.delegations(account) {
			after[delegation.ValidatorAddress] = delegation.Shares.String()
		}
		for _, delegation := range before[account] {
			if after[delegation.ValidatorAddress] != delegation.Shares.String() {
				m.world.Moved(account)
			}
		}
	}
}

// try delivers a message that x/staking may refuse, and Kite may not.
func (m *machine) try(msg sdk.Msg) {
	m.staking(func() {
		if _, err := m.Deliver(msg); err != nil {
			codespace, _, _ := errorsmod.ABCIInfo(err, false)
			require.Contains(m.t, []string{"sdk", stakingtypes.ModuleName}, codespace, err)
		}
	})
}

func (m *machine) bond(account string, validator int, power uint64) {
	m.Fund(account, m.Coin(power))
	m.staking(func() {
		m.MustDeliver(stakingtypes.NewMsgDelegate(account, testchain.Validator(validator), m.Coin(power)))
	})
}

func (m *machine) stakeAmount() uint64 { return pick[uint64](m, 1, 3, 20, 20, 110, 250) }

func (m *machine) stake() {
	m.bond(m.account(m.follows), m.below(validators), m.stakeAmount())
}

// staked picks an account that mostly follows, and a validator that it mostly has tokens with.
func (m *machine) staked() (account string, validator int) {
	account = m.account(m.follows)
	return account, mostly(m, []int{0, 1}, func(i int) bool {
		return slices.ContainsFunc(m.delegations(account), func(d stakingtypes.Delegation) bool { return d.ValidatorAddress == testchain.Validator(i) })
	})
}

func (m *machine) unbond() {
	account, validator := m.staked()
	m.try(stakingtypes.NewMsgUndelegate(account, testchain.Validator(validator), m.Coin(m.stakeAmount())))
}

func (m *machine) moveStake() {
	account, from := m.staked()
	m.try(stakingtypes.NewMsgBeginRedelegate(account, testchain.Validator(from), testchain.Validator(1-from), m.Coin(m.stakeAmount())))
}

func (m *machine) cancelUnbonding() {
	account := m.account(func(a string) bool { return len(m.unbondings(a)) > 0 })
	for _, unbonding := range m.unbondings(account) {
		entry := pick(m, unbonding.Entries...)
		m.try(stakingtypes.NewMsgCancelUnbondingDelegation(account, unbonding.ValidatorAddress, entry.CreationHeight, m.Params().Coin(entry.Balance)))
	}
}

// slash is for a fault now, or for an old one, which also reaches the tokens that have moved away or are unbonding.
func (m *machine) slash() {
	before := map[string]uint64{}
	for _, account := range accounts {
		before[account] = m.units(m.locked(account))
	}
	m.staking(func() { m.Slash(m.below(validators), pick[int64](m, 1, 20), pick(m, m.Height, 1)) })
	for _, account := range accounts {
		m.burned[account] += before[account] - m.units(m.locked(account))
	}
}

func (m *machine) sync() {
	account := m.account(m.follows)
	sender := pick(m, account, account, accounts[0])
	m.expect(m.world.Sync(sender, account), &types.MsgSyncStake{Sender: sender, Address: account})
}

// restake changes one follower's stake in every way between the starts of several elections. Then it votes in each.
func (m *machine) restake() {
	m.focus = accounts[3]
	m.bond(m.focus, 0, 470)
	for _, topic := range topics[:2] {
		allocation, msg := m.lendMsg(m.focus, topic, m.world.Parts(m.focus), true)
		if topic == "" {
			m.expect(m.world.Delegate(m.focus, allocation, true), asFirst(msg))
		} else {
			m.expect(m.world.Redelegate(m.focus, topic, allocation, true), msg)
		}
	}
	// No vote ends meanwhile.
	nextBlock := func() {
		now := m.Time
		m.endBlock()
		m.Time = now.Add(time.Second)
		m.world.Now = m.Time
	}
	unbondAll := func() {
		m.try(stakingtypes.NewMsgUndelegate(m.focus, testchain.Validator(0), m.Coin(m.world.Bonded[m.focus])))
	}
	for range 12 {
		change := pick(m,
			[]func(){m.unbond}, []func(){unbondAll}, []func(){m.slash, m.sync}, []func(){m.slash, nextBlock, m.reimport},
			[]func(){m.stake, m.sync}, []func(){m.stake, m.sync}, []func(){m.cancelUnbonding, m.sync}, []func(){m.moveStake},
		)
		for _, action := range slices.Concat([]func(){m.create, m.start, nextBlock, m.vote}, change) {
			m.stats.steps++
			action()
			m.check(m.t)
		}
	}
	for i, e := range m.world.Elections {
		m.castOwn(m.focus, uint64(i+1), e)
		m.vote()
		m.check(m.t)
	}
}

// locked is all that an account has bonded or unbonding.
func (m *machine) locked(account string) math.Int {
	sum, err := m.Staking.GetDelegatorBonded(m.Context(), sdk.MustAccAddressFromBech32(account))
	require.NoError(m.t, err)
	for _, unbonding := range m.unbondings(account) {
		for _, entry := range unbonding.Entries {
			sum = sum.Add(entry.Balance)
		}
	}
	return sum
}

// checkNoTokenCountsTwice does not ask the model: the tokens behind followed power must be nowhere else.
func (m *machine) checkNoTokenCountsTwice() {
	for _, account := range accounts {
		stake, err := m.Query.Stake(m.Context(), &types.QueryStakeRequest{Address: account})
		require.NoError(m.t, err)
		// Shares can lose a base unit in a move.
		require.LessOrEqual(m.t, stake.Follower.Power(), m.units(m.locked(account).AddRaw(1000))+m.burned[account], "tokens count twice")
	}
}

// maturing is what the end of this block gives back to each account.
func (m *machine) maturing() map[string]math.Int {
	freed := map[string]math.Int{}
	for _, account := range accounts {
		freed[account] = math.ZeroInt()
		for _, unbonding := range m.unbondings(account) {
			for _, entry := range unbonding.Entries {
				if entry.IsMature(m.Time) {
					freed[account] = freed[account].Add(entry.Balance)
				}
			}
		}
	}
	return freed
}

// collect gives the model the whole units that were freed. A slash leaves fractions, which are thrown away.
func (m *machine) collect(freed map[string]math.Int) {
	for _, account := range accounts {
		m.world.Balances[account] += m.units(freed[account])
		dust := sdk.NewCoins(m.Params().Coin(freed[account].Mod(m.Coin(1).Amount)))
		require.NoError(m.t, m.Bank.SendCoins(m.Context(), sdk.MustAccAddressFromBech32(account), sdk.AccAddress("dust"), dust))
	}
}
