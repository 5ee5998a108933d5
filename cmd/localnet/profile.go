package localnet

import (
	"slices"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/cli"
	"github.com/kitevote/kite/x/kite/types"
)

// UseStrictProfile turns on every guard of a real network, with a test chain's short times and small amounts.
// It leaves the params of the flags that are named in given.
func (c *Config) UseStrictProfile(given ...string) {
	c.Profile = input.StrictProfile
	strict := c.Params.Strict()
	if !slices.Contains(given, "deposit") {
		c.Params.Deposit = c.Params.Tokens(10)
	}
	if !slices.Contains(given, "max-disclosure") {
		c.Params.MaxDisclosure = strict.MaxDisclosure
	}
	if !slices.Contains(given, "max-active-delegates") {
		c.Params.MaxActiveDelegates = strict.MaxActiveDelegates
	}
}

// strictForTests sets the guards that have no flag of their own.
func strictForTests(flagged types.Params) types.Params {
	p := flagged.Strict()
	p.Deposit, p.MaxDisclosure, p.MaxActiveDelegates = flagged.Deposit, flagged.MaxDisclosure, flagged.MaxActiveDelegates
	p.VotingDelay, p.VotingPeriod, p.Timelock = flagged.VotingDelay, flagged.VotingPeriod, flagged.Timelock
	p.TallyWindow = flagged.TallyWindow
	p.PlaceFee, p.SeatPrice, p.StorageFee = 1, 1, 1
	p.RedelegationPeriod, p.IdlePeriod, p.KeyChunkLifetime = new(30*time.Second), new(time.Hour), new(time.Hour)
	return p
}

// withSettings applies the profile, and then --param, which wins.
func (c Config) withSettings(params types.Params, account func(string) (sdk.AccAddress, error)) (types.Params, error) {
	if c.Profile != "" {
		params = strictForTests(params)
	}
	params, changes, err := cli.SetParams(params, c.Settings, node.Token(), account)
	if c.Profile != "" && !slices.ContainsFunc(changes, func(change types.ParamChange) bool { return change.Name == "objection_period" }) {
		params.ObjectionPeriod = new(params.VotingPeriod / 5)
	}
	return params, err
}

type profileFlag struct{ profile *string }

func (profileFlag) Type() string     { return "NAME" }
func (f profileFlag) String() string { return *f.profile }

func (f profileFlag) Set(text string) (err error) {
	*f.profile, err = input.Profile(text)
	return err
}

// settingsFlag may be repeated. The manifest keeps it as one text, with a line for each setting.
type settingsFlag struct{ settings *[]string }

func (settingsFlag) Type() string     { return "NAME=VALUE" }
func (f settingsFlag) String() string { return strings.Join(*f.settings, "\n") }

func (f settingsFlag) Set(text string) error {
	*f.settings = append(*f.settings, strings.Split(text, "\n")...)
	return nil
}
