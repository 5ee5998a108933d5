package commands

import (
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

// The SDK's commands know no display unit and few key names, cut off decimals, and read 010 as eight. So
// what was typed for them is read here first, and they get it in the one form that they cannot misread.

// typing is one run of a command.
type typing struct {
	cmd *cobra.Command
	// args have been read up to the one in hand.
	args []string
	// scratch holds copies of files, if there are any.
	scratch string
}

// reader returns the canonical form of what was typed.
type reader func(t *typing, typed string) (string, error)

// form is a command's arguments: first those of head, and last that of tail. Any between are like the head's last.
type form struct {
	head []reader
	tail reader
}

func takes(head ...reader) form { return form{head: head} }

var sdkForms = map[string]form{
	"tx bank send":       takes(signer, account, orAll(coins, allToSend)),
	"tx bank multi-send": {head: []reader{signer, account}, tail: coins},

	"tx staking create-validator": takes(validatorFile),
	"tx staking delegate":         takes(validator, orAll(coins, allToStake)),
	"tx staking redelegate":       takes(validator, validator, orAll(coins, allStaked)),
	"tx staking unbond":           takes(validator, orAll(coins, allStaked)),
	"tx staking cancel-unbond":    takes(validator, coins, word),

	"tx distribution withdraw-rewards":              takes(validator),
	"tx distribution withdraw-validator-commission": takes(validator),
	"tx distribution set-withdraw-addr":             takes(account),
	"tx distribution fund-community-pool":           takes(coins),
	"tx distribution fund-validator-rewards-pool":   takes(validator, coins),

	"tx gov submit-proposal": takes(file),
	"tx gov deposit":         takes(word, coins),
	"tx gov vote":            takes(word), "tx gov weighted-vote": takes(word), "tx gov cancel-proposal": takes(word),

	"tx authz grant":    takes(account, word),
	"tx authz revoke":   takes(account, word),
	"tx authz exec":     takes(file),
	"tx feegrant grant": takes(signer, account),

	"tx vesting create-vesting-account":          takes(account, coins, plain(unixTime)),
	"tx vesting create-permanent-locked-account": takes(account, coins),
	"tx vesting create-periodic-vesting-account": takes(account, periodsFile),

	"tx sign": takes(file), "tx sign-batch": takes(file), "tx multi-sign": takes(file, word, file), "tx multisign-batch": takes(file, word, file),
	"tx validate-signatures": takes(file), "tx broadcast": takes(file), "tx encode": takes(file), "tx simulate": takes(file),

	"genesis add-genesis-account": takes(account, coins),
	"genesis gentx":               takes(word, coins),
}

// sdkFlags are the flags of text that need reading, in whichever command has them. lead begins a refusal.
var sdkFlags = map[string]struct {
	read reader
	lead string
}{
	flags.FlagFees:          {coins, "--fees and --gas-prices take amounts"},
	flags.FlagGasPrices:     {gasPrices, "--fees and --gas-prices take amounts"},
	server.FlagMinGasPrices: {gasPrices, "--minimum-gas-prices must be a price"},
	flags.FlagFrom:          {read: signer},

	flags.FlagFeeGranter: {read: account}, flags.FlagFeePayer: {read: account},
	"allow-list": {read: account}, "allowed-validators": {read: validator}, "deny-validators": {read: validator},

	flags.FlagTip: {read: coins}, "amount": {read: coins}, "spend-limit": {read: coins}, "period-limit": {read: coins}, "vesting-amount": {read: coins},
	"min-self-delegation": {read: plain(baseAmount)}, "expiration": {read: plain(textTime)},
	"commission-rate": {read: rate}, "commission-max-rate": {read: rate}, "commission-max-change-rate": {read: rate},
}

// secondsFlags are numbers to the SDK, so they are read as the command line is parsed.
var secondsFlags = map[string]func(string) (string, error){
	"expiration": unixTime, "vesting-start-time": unixTime, "vesting-end-time": unixTime, "period": seconds,
}

// readArguments has cmd get its numbers, and its arguments if it is one of the SDK's, in canonical form.
func readArguments(cmd *cobra.Command) {
	for name, read := range secondsFlags {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Value.Type() == "int64" {
			input.Through(flag, read)
		}
	}
	input.Flags(cmd.Flags())
	input.Flags(cmd.PersistentFlags())
	form, listed := sdkForms[pathOf(cmd)]
	if !listed {
		return
	}
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		t := &typing{cmd: cmd}
		defer func() { _ = os.RemoveAll(t.scratch) }()
		for i, typed := range args {
			read := form.head[min(i, len(form.head)-1)]
			if form.tail != nil && i == len(args)-1 {
				read = form.tail
			}
			canonical, err := read(t, typed)
			if err != nil {
				return err
			}
			t.args = append(t.args, canonical)
		}
		return run(cmd, t.args)
	}
}

// readFlags needs the keyring, and so runs after the command line was parsed.
func readFlags(cmd *cobra.Command) (err error) {
	t := &typing{cmd: cmd}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		known, listed := sdkFlags[flag.Name]
		if !listed || err != nil {
			return
		}
		if err = t.readFlag(flag, known.read); err != nil && known.lead != "" {
			err = fmt.Errorf("%s: %w", known.lead, err)
		} else if err != nil {
			err = fmt.Errorf("--%s: %w", flag.Name, err)
		}
	})
	return err
}

func (t *typing) readFlag(flag *pflag.Flag, read reader) (err error) {
	if list, ok := flag.Value.(pflag.SliceValue); ok {
		values := list.GetSlice()
		for i := range values {
			if values[i], err = read(t, values[i]); err != nil {
				return err
			}
		}
		return list.Replace(values)
	}
	if flag.Value.Type() != "string" || flag.Value.String() == "" {
		return nil
	}
	canonical, err := read(t, flag.Value.String())
	if err != nil {
		return err
	}
	return flag.Value.Set(canonical)
}

func plain(read func(string) (string, error)) reader {
	return func(_ *typing, typed string) (string, error) { return read(typed) }
}

var (
	coins     = plain(input.Text(node.Units().Coins))
	rate      = plain(input.Text(input.Rate))
	gasPrices = plain(node.GasPrices)
)

func word(_ *typing, typed string) (string, error) { return typed, nil }

func account(t *typing, typed string) (string, error) {
	address, err := input.Address(client.GetClientContextFromCmd(t.cmd).Keyring, typed, types.TreasuryAddress())
	return address.String(), err
}

func validator(t *typing, typed string) (string, error) {
	address, err := input.Validator(client.GetClientContextFromCmd(t.cmd).Keyring, typed)
	return address.String(), err
}

// signer leaves a key's name to the SDK, unless that would want an address: for a dry run, or for the treasury.
func signer(t *typing, typed string) (string, error) {
	unsigned, _ := t.cmd.Flags().GetBool(flags.FlagGenerateOnly)
	if dryRun, _ := t.cmd.Flags().GetBool(flags.FlagDryRun); dryRun || unsigned && typed == input.TreasuryName {
		return account(t, typed)
	}
	return typed, nil
}

func denom(_ *typing, typed string) (string, error) {
	if coin, err := node.Units().Coin("0" + typed); err == nil && coin.Denom == app.Denom {
		return app.Denom, nil
	}
	return typed, nil
}

// baseAmount is for a number to the SDK that is an amount to people.
func baseAmount(typed string) (string, error) {
	if n, err := input.Integer(typed); err == nil {
		return n.String(), nil
	}
	return input.Text(node.Units().Amount)(typed)
}

func seconds(typed string) (string, error) {
	if n, err := input.Integer(typed); err == nil {
		return n.String(), nil
	}
	duration, err := input.Duration(typed)
	if err == nil && duration%time.Second != 0 {
		err = fmt.Errorf("%.60q is not a whole number of seconds", typed)
	}
	return strconv.FormatInt(int64(duration/time.Second), 10), err
}

func unixTime(typed string) (string, error) {
	if n, err := input.Integer(typed); err == nil {
		return n.String(), nil
	}
	moment, err := input.Time(typed, time.Now())
	return strconv.FormatInt(moment.Unix(), 10), err
}

func textTime(typed string) (string, error) {
	moment, err := input.Time(typed, time.Now())
	return moment.Format(time.RFC3339Nano), err
}
