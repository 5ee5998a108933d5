package model_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/tests/internal/model"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

var long = flag.Bool("long", false, "run 10,000 steps, and the planted faults")

var (
	accounts = slices.Concat(testchain.Addresses("delegate", 3), testchain.Addresses("holder", 3))
	topics   = []string{"", "grants", "tech", "law"}
)

// machine drives the keeper and the model with the same messages.
type machine struct {
	*testchain.Chain
	t     *rapid.T
	world *model.World
	// phasesLeft is of the open round of key generation, which makes a new key if replacing is set.
	phasesLeft int
	replacing  bool
	stats      *stats
	// burned is what slashes have taken from each account, which counts until its power is lowered.
	burned map[string]uint64
	// focus is the account that a story is about.
	focus string
	// onlyConfidential has every new election be so.
	onlyConfidential, reshared bool
}

// stats counts, for each kind of message, how often it was refused and accepted.
type stats struct {
	steps    int
	messages map[string][2]int
	// ownVotes counts holders' first votes, by whether the power had fallen (-1) or risen (1) since the snapshot.
	ownVotes map[int]int
	// reads counts the checks of answered reads, by what was special about them.
	reads map[string]int
}

func newRunner(t *testing.T) (run func(seed int, drive func(*machine)), seen *stats) {
	origin := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3), testchain.WithCommittee(2, 4), testchain.WithValidators(validators),
		testchain.WithParams(func(p *types.Params) {
			p.Deposit, p.MaxTopics, p.MaxStartsPerBlock, p.MaxOpenElections = p.PowerUnit, 2, 2, 256
			p.StartWindow, p.VotingPeriod, p.TallyWindow, p.Timelock, p.GracePeriod = 2*time.Hour, 2*time.Hour, 5*time.Hour, time.Minute, 5*time.Hour
			p.HoldersPeriod, p.LeastReadingPower, p.ReadingPrice = new(time.Hour), 2, 0
			p.KeygenTimeout, p.MaxActiveDelegates = 3000*24*time.Hour, 5
			p.Noise = types.NoiseParams{PowersInterval: time.Hour, ReleaseWindow: time.Hour, Sensitivity: 1, MilliEpsilon: 1000, BudgetMilliEpsilon: 1e6}
		}))
	staking, err := origin.Staking.GetParams(origin.Context())
	require.NoError(t, err)
	staking.UnbondingTime = 2 * time.Hour
	require.NoError(t, origin.Staking.SetParams(origin.Context(), staking))
	seen = &stats{messages: map[string][2]int{}, ownVotes: map[int]int{}, reads: map[string]int{}}
	run = func(seed int, drive func(*machine)) {
		for name, value := range map[string]any{"seed": seed, "checks": 1, "steps": 150, "nofailfile": true, "shrinktime": "0s"} {
			require.NoError(t, flag.Set("rapid."+name, fmt.Sprint(value)))
		}
		rapid.Check(t, func(rt *rapid.T) { drive(newMachine(rt, origin, seen)) })
	}
	return run, seen
}

func TestKeeperMatchesTheModel(t *testing.T) {
	steps := 500
	if *long {
		steps = 10_000
	} else if testing.Short() {
		t.Skip("it takes half a minute")
	}
	run, seen := newRunner(t)
	for seed := 1; seen.steps < steps; seed++ {
		run(seed, func(m *machine) { m.t.Repeat(map[string]func(*rapid.T){"step": m.step, "": m.check}) })
	}
	for seed := 1; seed <= 8 && seen.messages["EvictDelegate"][1] == 0; seed++ {
		run(seed, (*machine).neglect)
	}
	require.Positive(t, seen.messages["EvictDelegate"][1], "no seat was freed")
	for seed := range 3 {
		run(seed+1, (*machine).restake)
	}
	require.Positive(t, min(seen.ownVotes[-1], seen.ownVotes[1]), "holders must vote after both a fall and a rise")
	t.Logf("%d steps; refused and accepted: %v; own votes: %v", seen.steps, seen.messages, seen.ownVotes)
	if *long {
		registry := codectypes.NewInterfaceRegistry()
		types.RegisterInterfaces(registry)
		run(1, (*machine).confide)
		for _, url := range registry.ListImplementations(sdk.MsgInterfaceProtoName) {
			if name, ours := strings.CutPrefix(url, "/kite.v1.Msg"); ours {
				require.Positive(t, min(seen.messages[name][0], seen.messages[name][1]), "%s must be both refused and accepted", name)
			}
		}
	}
}

func newMachine(t *rapid.T, origin *testchain.Chain, seen *stats) *machine {
	m := &machine{Chain: origin.Fork(t), t: t, stats: seen, burned: map[string]uint64{}}
	p := m.Params()
	m.world = &model.World{
		Rules: model.Rules{
			Seats: int(p.MaxActiveDelegates), FollowStake: true, HolderVotes: true, HoldersPeriod: *p.HoldersPeriod, LeastReadingPower: p.LeastReadingPower,
			Deposit: 1, MaxTopics: int(p.MaxTopics), MaxStartsPerBlock: int(p.MaxStartsPerBlock),
			StartWindow: p.StartWindow, VotingPeriod: p.VotingPeriod, TallyWindow: p.TallyWindow, Timelock: p.Timelock, GracePeriod: p.GracePeriod,
		},
		Now: m.Time, Treasury: testchain.Treasury(), Slots: slices.Clone(accounts[:3]), Balances: map[string]uint64{},
		Stakes: map[string]uint64{accounts[0]: 1, accounts[1]: 2, accounts[2]: 3}, Holdings: map[string]*model.Holding{},
		Bonded: map[string]uint64{}, Followed: map[string]uint64{}, Budgets: map[string]uint64{},
	}
	for _, account := range append([]string{testchain.Treasury()}, accounts...) {
		m.Fund(account, m.Coin(40))
		m.world.Balances[account] = 40
	}
	for _, account := range accounts[1:] {
		m.bond(account, 0, pick[uint64](m, 3, 250, 470))
	}
	for range m.below(12) {
		m.changeRule(m.world.Treasury)
	}
	return m
}

// step picks for itself, since rapid favours the actions whose names come first.
func (m *machine) step(*rapid.T) {
	var weighted []func()
	for _, action := range []struct {
		weight int
		do     func()
	}{
		{3, m.register}, {1, m.unregister}, {1, m.edit}, {2, m.changeStake}, {1, m.evict}, {3, m.delegate}, {6, m.redelegate}, {2, m.undelegate},
		{4, m.create}, {5, m.start}, {1, m.cancel}, {10, m.vote}, {8, m.voteAsHolder}, {3, m.tally}, {2, m.execute}, {1, m.veto},
		{3, m.stake}, {3, m.unbond}, {1, m.cancelUnbonding}, {2, m.moveStake}, {1, m.slash}, {3, m.sync},
		{7, m.endBlock}, {3, m.keygen}, {1, m.release}, {3, m.govern}, {1, m.restart}, {10, m.story}, {2, m.read}, {2, m.answer}, {2, m.overrule},
	} {
		weighted = append(weighted, slices.Repeat([]func(){action.do}, action.weight)...)
	}
	m.stats.steps++
	pick(m, weighted...)()
}

// story takes one holder through actions that chance alone seldom puts in this order.
func (m *machine) story() {
	m.focus = mostly(m, accounts[3:], m.follows)
	open := []func(){m.create, m.start, m.endBlock}
	for _, action := range pick(m,
		slices.Concat([]func(){m.delegate, m.redelegate, m.redelegate}, open, []func(){m.vote, m.voteAsHolder, m.vote, m.vote}),
		slices.Concat(open, []func(){m.stake, m.sync, m.voteAsHolder}),
		slices.Concat(open, []func(){m.unbond, m.endBlock, m.voteAsHolder}),
		slices.Concat(open, []func(){m.slash, m.sync, m.voteAsHolder}),
		slices.Concat([]func(){m.redelegate}, open, []func(){m.undelegate, m.voteAsHolder}),
		[]func(){m.voteAsHolder, m.redelegate, m.voteAsHolder},
		[]func(){m.redelegate, m.stake, m.redelegate},
		[]func(){m.unbond, m.cancelUnbonding, m.stake, m.endBlock},
		[]func(){m.toggleFollowing, m.unbond, m.endBlock, m.toggleFollowing},
		slices.Concat([]func(){m.finishKeygen}, open, []func(){m.voteAsHolder}),
	) {
		m.stats.steps++
		action()
		m.check(m.t)
	}
	m.focus = ""
}

// neglect holds elections in which mostly one delegate votes, since chance alone never lets a seat fall idle.
func (m *machine) neglect() {
	r := m.world.Rules
	r.IdlePeriod = time.Minute
	m.setRules(m.world.Treasury, r, "idle_period", fmt.Sprint(r.IdlePeriod))
	m.focus = accounts[2]
	waitOutTheVote := func() {
		m.Time = m.Time.Add(r.VotingPeriod)
		m.world.Now = m.Time
		m.endBlock()
	}
	for range 10 {
		for _, action := range []func(){m.create, m.start, m.endBlock, m.vote, m.vote, waitOutTheVote, m.tally, m.evict} {
			m.stats.steps++
			action()
			m.check(m.t)
		}
	}
}

// account picks the account of a story if it fits, and otherwise one that mostly does.
func (m *machine) account(fits func(string) bool) string {
	if m.focus != "" && fits(m.focus) {
		return m.focus
	}
	return mostly(m, accounts, fits)
}

// expect delivers a message that the chain must accept exactly if it is valid.
func (m *machine) expect(valid bool, msg sdk.Msg) {
	_, err := m.Deliver(msg)
	require.Equal(m.t, valid, err == nil, "%T: %v", msg, err)
	name, outcome := strings.TrimPrefix(sdk.MsgTypeURL(msg), "/kite.v1.Msg"), 0
	if valid {
		outcome = 1
	}
	counts := m.stats.messages[name]
	counts[outcome]++
	m.stats.messages[name] = counts
}

// once delivers a valid message that must not be accepted a second time.
func (m *machine) once(msg sdk.Msg) {
	m.expect(true, msg)
	m.expect(false, msg)
}

func (m *machine) check(*rapid.T) {
	for _, topic := range topics {
		want, idle := m.world.Powers(topic)
		got := model.Allocation(m.Powers(topic))
		require.Equal(m.t, want, got, "powers in the topic %q", topic)
		require.Equal(m.t, m.TotalPower(), got.Sum()+idle, "power is not conserved in the topic %q", topic)
	}
	m.checkNoTokenCountsTwice()
	balances := maps.Clone(m.world.Balances)
	balances[testchain.Escrow()] = m.world.Escrow()
	for account, want := range balances {
		require.Equal(m.t, m.Coin(want).String(), m.Balance(account).String(), "balance of %s", account)
	}
	for i, want := range m.world.Elections {
		got := m.Election(uint64(i + 1))
		require.EqualValues(m.t, want.Phase+1, got.Phase, "phase of election %d", got.Id)
		m.checkReads(got.Id, want)
		switch want.Phase {
		case model.Voting, model.Tallying:
			require.Equal(m.t, want.Totals(), m.Totals(got.Id), "totals of election %d", got.Id)
		case model.Ended:
			require.Equal(m.t, "OUTCOME_"+want.Outcome, got.Result.Outcome.String(), "outcome of election %d", got.Id)
		default:
		}
	}
}

// below is uniform, where rapid's own integers favour the ends of their range.
func (m *machine) below(n int) int {
	value := 0
	for range 10 {
		if value *= 2; rapid.Bool().Draw(m.t, "bit") {
			value++
		}
	}
	return value % n
}

func pick[T any](m *machine, values ...T) T { return values[m.below(len(values))] }

// mostly picks a value that fits five times in six, and any value otherwise.
func mostly[T any](m *machine, values []T, fits func(T) bool) T {
	fitting := slices.DeleteFunc(slices.Clone(values), func(value T) bool { return !fits(value) })
	if len(fitting) > 0 && m.below(6) > 0 {
		values = fitting
	}
	return pick(m, values...)
}
