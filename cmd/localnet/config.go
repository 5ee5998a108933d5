// Package localnet makes and runs test chains on loopback: one node with its committee inside this
// process, or the homes of several validators.
//
// A chain's folder is also a client's home. Its test keyring has the keys user0…, delegate0…, member0…
// and validator0…, and its client.toml points at the node.
package localnet

import (
	"errors"
	"fmt"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// maxAccounts keeps a mistyped number from filling the disk with key files.
	maxAccounts = 100_000
	// minBlockTime leaves the node's queries a turn between blocks.
	minBlockTime = 10 * time.Millisecond
	// token is one of app.DisplayDenom.
	token = 1_000_000
)

// Config describes a test chain. Amounts are in app.Denom.
type Config struct {
	Chain chain.Spec
	Home  string

	// These may change from one run to the next.
	Ports        Ports
	BlockTime    time.Duration
	MinGasPrices string
	// CORS lets any web page use the node.
	CORS bool
	// NoTally stops the committee's daemons once they have made the first key.
	NoTally bool

	// The rest is fixed at genesis.
	ChainID   string
	Accounts  int
	Delegates int
	// Balance goes to every key, on top of a delegate's or validator's stake.
	Balance   math.Int
	Treasury  math.Int
	Threshold int
	Members   int
	BlockGas  int64
	// Params are the module's, except that Quorum sets their quorum, and a minimum stake of 0 means one power unit.
	Params types.Params
	Quorum math.Int
	// Profile is set by UseStrictProfile. Settings are NAME=VALUE for any param, and win over all else.
	Profile  string
	Settings []string
	// KeysDir holds a ceremony's keys. Without it the chain has test keys: TestKeys, or else new ones.
	KeysDir  string
	TestKeys []circuits.KeyPair

	// Progress, if set, hears of each step that takes a while.
	Progress func(message string)
}

// DefaultConfig is a chain with no fees, deposit, delay or quorum, on which an election takes a minute.
func DefaultConfig() Config {
	params := types.DefaultParams(app.Denom)
	params.MinDelegateStake, params.Deposit = math.ZeroInt(), math.ZeroInt()
	params.VotingDelay, params.VotingPeriod, params.Timelock = 0, time.Minute, 3*time.Second
	params.ReportTimeout, params.KeygenTimeout = 15*time.Second, time.Minute
	// Noisy figures stay off until an interval is set.
	params.LeastReadingPower = 1
	params.Noise = types.NoiseParams{ReleaseWindow: time.Minute, Sensitivity: 10, MilliEpsilon: 1000, BudgetMilliEpsilon: 1_000_000}
	return Config{
		Chain:        chain.Kited(),
		Ports:        26657,
		BlockTime:    250 * time.Millisecond,
		MinGasPrices: "0" + app.Denom,
		ChainID:      "kite-localnet",
		Accounts:     10,
		Balance:      math.NewInt(1_000_000 * token),
		Treasury:     math.NewInt(1_000_000 * token),
		Threshold:    2,
		Members:      3,
		BlockGas:     app.DefaultBlockGas,
		Params:       params,
		Quorum:       math.ZeroInt(),
	}
}

// User is the name of the funded key with that number, from 0.
func User(i int) string { return fmt.Sprint("user", i) }

// Delegate is the key's name, and the registered name, of a delegate from genesis.
func Delegate(i int) string { return fmt.Sprint("delegate", i) }

// Member is the name of a first committee member's key.
func Member(i int) string { return fmt.Sprint("member", i) }

// Validator is the name of a validator operator's key.
func Validator(i int) string { return fmt.Sprint("validator", i) }

// GenesisParams are the module's params as the chain starts with them, but for a guardian that is one of
// its test keys, which do not exist yet.
func (c Config) GenesisParams() (types.Params, error) {
	return c.genesisParams(func(typed string) (sdk.AccAddress, error) {
		if address, err := sdk.AccAddressFromBech32(typed); err == nil {
			return address, nil
		}
		return types.TreasuryAddress(), nil
	})
}

func (c Config) genesisParams(account func(string) (sdk.AccAddress, error)) (types.Params, error) {
	params := c.Params
	params.CountForGov = params.CountForGov || c.hasGov()
	if params.MinDelegateStake.IsZero() {
		params.MinDelegateStake = params.PowerUnit
	}
	if err := params.Validate(); err != nil {
		return params, err
	}
	params.Quorum = 0
	if !c.Quorum.IsZero() {
		var err error
		if params.Quorum, err = params.Power(params.Coin(c.Quorum)); err != nil {
			return params, fmt.Errorf("--quorum: %w", err)
		}
	}
	params, err := c.withSettings(params, account)
	if err != nil {
		return params, fmt.Errorf("--param: %w", err)
	}
	return params, params.Validate()
}

// validate refuses what it can before any slow work.
func (c Config) validate(nodes int) error {
	params, err := c.GenesisParams()
	if err != nil {
		return err
	}
	_, priceErr := sdk.ParseDecCoins(c.MinGasPrices)
	leastGas := max(params.ExitGas(), params.StartGas())
	switch {
	case c.Home == "":
		return errors.New("the chain needs a folder: add --home DIR")
	case c.ChainID == "" || len(c.ChainID) > cmttypes.MaxChainIDLen:
		return fmt.Errorf("--chain-id must have from 1 to %d characters", cmttypes.MaxChainIDLen)
	case c.Accounts < 0 || c.Accounts > maxAccounts:
		return fmt.Errorf("--accounts is %d; it must be from 0 to %d", c.Accounts, maxAccounts)
	case c.Delegates < 0 || c.Delegates > int(params.MaxActiveDelegates):
		return fmt.Errorf("--delegates is %d; it must be from 0 to %d", c.Delegates, params.MaxActiveDelegates)
	case c.Threshold < 1 || c.Threshold > c.Members || c.Members > threshold.MaxMembers:
		return fmt.Errorf("--committee is %d/%d; it must be T/N with 1 <= T <= N <= %d", c.Threshold, c.Members, threshold.MaxMembers)
	case c.BlockGas < 0 || uint64(c.BlockGas) < leastGas:
		return fmt.Errorf("--block-gas is %d, but the costliest transaction under these caps takes %d", c.BlockGas, leastGas)
	case c.BlockTime < minBlockTime:
		return fmt.Errorf("--block-time is %s; it must be at least %s", c.BlockTime, minBlockTime)
	case c.MinGasPrices == "" || priceErr != nil:
		return fmt.Errorf("--minimum-gas-prices is %q; it must be a price such as 0.01%s", c.MinGasPrices, app.Denom)
	}
	return c.Ports.validate(nodes)
}

func (c Config) progress(format string, args ...any) {
	if c.Progress != nil {
		c.Progress(fmt.Sprintf(format, args...))
	}
}

// applyTo gives a node this chain's settings. Every listener is on 127.0.0.1, and gRPC and REST are on.
func (c Config) applyTo(settings node.Config, ports Ports) {
	comet, app := settings.Comet, settings.App
	comet.RPC.ListenAddress = ports.NodeURI()
	comet.P2P.ListenAddress = "tcp://" + ports.P2P()
	comet.P2P.AddrBookStrict, comet.P2P.AllowDuplicateIP, comet.P2P.PexReactor = false, true, false
	comet.RPC.PprofListenAddress, comet.RPC.GRPCListenAddress = "", ""
	comet.Instrumentation.PrometheusListenAddr = ports.metrics()
	comet.Consensus.TimeoutCommit = c.BlockTime
	app.GRPC.Enable, app.GRPC.Address = true, ports.GRPC()
	app.API.Enable, app.API.Address = true, "tcp://"+ports.REST()
	app.MinGasPrices = c.MinGasPrices
	if c.CORS {
		comet.RPC.CORSAllowedOrigins, app.API.EnableUnsafeCORS = []string{"*"}, true
	}
}
