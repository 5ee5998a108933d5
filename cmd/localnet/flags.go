package localnet

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// FlagPortBase is the one flag that the environment may set too.
	FlagPortBase = "port-base"

	flagProfile = "profile"
	flagParam   = "param"
	flagCORS    = "cors"
)

// Settle applies the profile, if the parsed flags name one, to what they leave open.
func (c *Config) Settle(parsed *pflag.FlagSet) {
	if c.Profile != "" {
		var given []string
		parsed.Visit(func(flag *pflag.Flag) { given = append(given, flag.Name) })
		c.UseStrictProfile(given...)
	}
}

// Flags returns command line flags that set c's fields, and default to their present values.
func (c *Config) Flags() *pflag.FlagSet {
	set := c.genesisFlags()
	set.IntVar((*int)(&c.Ports), FlagPortBase, int(c.Ports), "the RPC port; every listener is on 127.0.0.1, on this port or the nine after it")
	set.DurationVar(&c.BlockTime, "block-time", c.BlockTime, "the pause between blocks")
	set.StringVar(&c.MinGasPrices, "minimum-gas-prices", c.MinGasPrices, "the least that a transaction must pay for each unit of gas")
	set.BoolVar(&c.CORS, flagCORS, c.CORS, "let any web page use the RPC and REST ports")
	return set
}

// genesisFlags are those that cannot change once the chain exists.
func (c *Config) genesisFlags() *pflag.FlagSet {
	set, p := pflag.NewFlagSet("localnet", pflag.ContinueOnError), &c.Params
	set.StringVar(&c.ChainID, "chain-id", c.ChainID, "the chain's id")
	set.IntVar(&c.Accounts, "accounts", c.Accounts, "how many funded test keys to make: user0, user1 and so on")
	set.IntVar(&c.Delegates, "delegates", c.Delegates, "how many delegates to register with the minimum stake: delegate0, delegate1 and so on")
	set.Var(amountFlag{&c.Balance}, "balance", "what each test key starts with")
	set.Var(amountFlag{&c.Treasury}, "treasury", "what the treasury starts with")
	set.Var(committeeFlag{c}, "committee", "it takes T of the N members, member0, member1 and so on, to decrypt")
	set.Int64Var(&c.BlockGas, "block-gas", c.BlockGas, "the most gas in a block")
	set.StringVar(&c.KeysDir, "keys", c.KeysDir, "a folder of a ceremony's circuit keys, in place of new test keys")

	set.Var(profileFlag{&c.Profile}, flagProfile, "strict: every guard of a real network, but with short times and small amounts")
	set.Var(settingsFlag{&c.Settings}, flagParam, "set any param, as draft params takes it; may be repeated, and wins over the other flags")
	set.Var(integerFlag{&p.PowerUnit}, "power-unit", "how many "+app.Denom+" make one unit of voting power")
	set.Var(amountFlag{&p.MinDelegateStake}, "min-stake", "the least stake of a delegate; 0 for one power unit")
	set.Var(amountFlag{&p.Deposit}, "deposit", "what it takes to create an election")
	set.Var(amountFlag{&c.Quorum}, "quorum", "the tokens that must take part in an election")
	set.Var(disclosureFlag{&p.MaxDisclosure}, "max-disclosure", "the most that an election may disclose: blind, outcome, percent or totals")
	set.Uint32Var(&p.PercentDecimals, "percent-decimals", p.PercentDecimals, "decimals in a published percentage, from 0 to 2")
	set.Uint32Var(&p.MaxAnonymitySet, "max-anonymity-set", p.MaxAnonymitySet, "the most delegates that one delegation may hide among")
	set.Uint32Var(&p.MaxActiveDelegates, "max-active-delegates", p.MaxActiveDelegates, "the most delegates that may be active at once")
	set.Uint32Var(&p.MaxTopics, "max-topics", p.MaxTopics, "the most topic delegations that one holder may have")

	set.DurationVar(&p.VotingDelay, "voting-delay", p.VotingDelay, "the wait between an election's creation and its start")
	set.DurationVar(&p.StartWindow, "start-window", p.StartWindow, "how long after that it may still be started")
	set.DurationVar(&p.VotingPeriod, "voting-period", p.VotingPeriod, "how long ballots are accepted")
	set.DurationVar(&p.ReportTimeout, "report-timeout", p.ReportTimeout, "how long a reporter has before another member may take over")
	set.DurationVar(&p.TallyWindow, "tally-window", p.TallyWindow, "how long after the vote an election with no result expires")
	set.DurationVar(&p.Timelock, "timelock", p.Timelock, "the wait between a proposal's result and its execution")
	set.DurationVar(&p.GracePeriod, "grace-period", p.GracePeriod, "how long after that it may still be executed")
	set.DurationVar(&p.KeygenTimeout, "keygen-timeout", p.KeygenTimeout, "how long each phase of key generation waits for missing members")

	n := &p.Noise
	set.DurationVar(&n.PowersInterval, "noise-powers-interval", n.PowersInterval, "the time between noisy releases of delegates' powers; 0 for never")
	set.DurationVar(&n.InterimInterval, "noise-interim-interval", n.InterimInterval, "the time between noisy interim tallies; 0 for never")
	set.DurationVar(&n.ReleaseWindow, "noise-window", n.ReleaseWindow, "how long the committee has to finish a noisy release")
	set.Uint64Var(&n.Sensitivity, "noise-sensitivity", n.Sensitivity, "the largest delegation, in power units, that the noise hides")
	set.Uint64Var(&n.MilliEpsilon, "noise-milli-epsilon", n.MilliEpsilon, "the privacy loss of one release, in thousandths of epsilon")
	set.Uint64Var(&n.BudgetMilliEpsilon, "noise-budget", n.BudgetMilliEpsilon, "the privacy loss allowed in all, in thousandths of epsilon")
	return set
}

type amountFlag struct{ amount *math.Int }

func (amountFlag) Type() string     { return "AMOUNT" }
func (f amountFlag) String() string { return f.amount.String() + app.Denom }

func (f amountFlag) Set(text string) error {
	amount, err := node.Units().Amount(text)
	if err == nil {
		*f.amount = amount
	}
	return err
}

type integerFlag struct{ value *math.Int }

func (integerFlag) Type() string     { return "N" }
func (f integerFlag) String() string { return f.value.String() }

func (f integerFlag) Set(text string) error {
	value, err := input.Integer(text)
	if err != nil {
		value, err = node.Units().Amount(text)
	}
	if err != nil || value.IsZero() {
		return errors.New("give a whole number from 1 up, or an amount")
	}
	*f.value = value
	return nil
}

type committeeFlag struct{ config *Config }

func (committeeFlag) Type() string { return "T/N" }
func (f committeeFlag) String() string {
	return fmt.Sprintf("%d/%d", f.config.Threshold, f.config.Members)
}

func (f committeeFlag) Set(text string) error {
	left, right, _ := strings.Cut(text, "/")
	threshold, leftErr := input.Whole[int](left)
	members, rightErr := input.Whole[int](right)
	if leftErr != nil || rightErr != nil {
		return errors.New("give the threshold and the number of members, such as 2/3")
	}
	f.config.Threshold, f.config.Members = threshold, members
	return nil
}

type disclosureFlag struct{ disclosure *types.Disclosure }

func (disclosureFlag) Type() string { return "MODE" }

func (f disclosureFlag) String() string { return f.disclosure.Word() }

func (f disclosureFlag) Set(text string) error {
	disclosure, err := input.Enum[types.Disclosure](text, types.Disclosure_name, "disclosure")
	if err == nil {
		*f.disclosure = disclosure
	}
	return err
}
