package commands

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/spf13/cobra"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/cli"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// launchGasPrice makes a vote cost a hundredth of a token or less, and a full block two and a half.
	launchGasPrice = "0.025" + app.Denom
	// quickSupply is the most power units among which the committee finds a total quickly.
	quickSupply = 1 << 40
)

func (p program) setProfileCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "set-profile strict",
		Short: "Give the genesis the params for a real network",
		Long: `Give the genesis the params for a real network. A value that is stricter already stays.

If this home's app.toml asks no gas price, it also gets one. The other validators must set their own.`,
		Example: "  kited genesis set-profile strict",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if _, err := input.Profile(args[0]); err != nil {
				return err
			}
			if err := p.editKite(cmd, func(state *types.GenesisState) error { state.Params = state.Params.Strict(); return nil }); err != nil {
				return err
			}
			say(cmd, "The genesis has the strict profile.")
			set, err := node.EnsureGasPrice(homeOf(cmd), launchGasPrice)
			if set {
				say(cmd, "This node's app.toml now asks a gas price of %s. Give each other node one too.", launchGasPrice)
			}
			if errors.Is(err, fs.ErrNotExist) {
				return nil
			}
			return err
		},
	}
}

func (p program) setParamsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "set-params NAME=VALUE...",
		Short:   "Change some of Kite's params in the genesis",
		Example: "  kited genesis set-params quorum=50000kite voting_period=7d guardian=council",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			account := func(typed string) (sdk.AccAddress, error) {
				return input.KeyOrAddress(client.GetClientContextFromCmd(cmd).Keyring, typed)
			}
			return p.editKite(cmd, func(state *types.GenesisState) (err error) {
				state.Params, _, err = cli.SetParams(state.Params, args, node.Token(), account)
				return err
			})
		},
	}
	flags.AddKeyringFlags(cmd.Flags())
	return cmd
}

// paramWarnings says what valid params risk, beside the genesis balances.
func paramWarnings(params types.Params, balances []banktypes.Balance) (warnings []string) {
	supply, outside, misnamed := math.ZeroInt(), math.ZeroInt(), ""
	for _, balance := range balances {
		held := balance.Coins.AmountOf(params.Denom)
		if supply = supply.Add(held); balance.Address != types.TreasuryAddress().String() {
			outside = outside.Add(held)
		}
		for _, coin := range balance.Coins {
			if node.Units().Resembles(coin.Denom) {
				misnamed = fmt.Sprintf("%s holds the denom %q, which is not the chain's token; write balances in %s", balance.Address, coin.Denom, app.Denom)
			}
		}
	}
	if misnamed != "" {
		warnings = append(warnings, misnamed)
	}
	for _, guard := range params.GuardsOff() {
		warnings = append(warnings, fmt.Sprintf("%s is off: %s; see `kited genesis set-params`", guard.Param, guard.Risk))
	}
	for _, weakness := range params.Weaknesses() {
		warnings = append(warnings, fmt.Sprintf("%s is weaker than `kited genesis set-profile strict` would make it: %s", weakness.Param, weakness.Risk))
	}
	if warning := params.WeakHiding(supply); warning != "" {
		warnings = append(warnings, warning+"; raise power_unit")
	}
	if supply.GT(params.Tokens(quickSupply)) {
		warnings = append(warnings, fmt.Sprintf("the supply, %s, is above 2^40 power units, where a tally gets slow; raise power_unit", params.Coin(supply)))
	}
	for _, need := range []struct {
		name, risk string
		amount     math.Int
	}{
		{"quorum", "no election could reach it", params.Tokens(params.Quorum)},
		{"deposit", "nobody could create an election", params.Deposit},
		{"min_delegate_stake", "nobody could become a delegate", params.MinDelegateStake},
	} {
		if need.amount.GT(outside) {
			warnings = append(warnings, fmt.Sprintf("%s is %s, above the supply outside the treasury, %s: %s",
				need.name, params.Coin(need.amount), params.Coin(outside), need.risk))
		}
	}
	return warnings
}
