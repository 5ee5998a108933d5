package commands

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cosmos/cosmos-sdk/client/flags"
)

const (
	// typoDistance is how many edits apart a typo and its suggestion may be.
	typoDistance = 2
	// requiredTogether is cobra's mark of the flags that must come together.
	requiredTogether = "cobra_annotation_required_if_others_set"
)

// polish makes the SDK's commands and ours alike in how they meet a mistake.
func polish(cmd *cobra.Command) {
	for _, child := range cmd.Commands() {
		polish(child)
	}
	readArguments(cmd)
	hideUnordered(cmd)
	switch check := cmd.Args; {
	case !cmd.HasParent():
	case cmd.HasSubCommands() && check == nil:
		cmd.DisableFlagParsing, cmd.SuggestionsMinimumDistance, cmd.Args = false, typoDistance, unknownCommand
		cmd.FParseErrWhitelist.UnknownFlags = true
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	case check != nil:
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if err := check(cmd, args); err != nil {
				return fmt.Errorf("%w\nUsage: %s", err, cmd.UseLine())
			}
			return nil
		}
	}
	if cmd.Example == "" && !cmd.HasSubCommands() {
		cmd.Example = sdkExample(cmd)
	}
	binary := cmd.Root().Name()
	cmd.Long, cmd.Example = strings.ReplaceAll(cmd.Long, "kited", binary), strings.ReplaceAll(cmd.Example, "kited", binary)
}

// pathOf leaves out the binary's name.
func pathOf(cmd *cobra.Command) string {
	return strings.TrimPrefix(cmd.CommandPath(), cmd.Root().Name()+" ")
}

// hideUnordered leaves out a flag that this chain refuses, and lets --timeout-duration stand without it.
func hideUnordered(cmd *cobra.Command) {
	if unordered := cmd.Flags().Lookup(flags.FlagUnordered); unordered != nil {
		timeout := cmd.Flags().Lookup(flags.TimeoutDuration)
		unordered.Hidden, timeout.Usage = true, "how long the transaction may wait for a block"
		for _, flag := range []*pflag.Flag{unordered, timeout} {
			delete(flag.Annotations, requiredTogether)
		}
	}
}

func unknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("%s has no command %.40q; did you mean %s?", cmd.CommandPath(), args[0], strings.Join(near, " or "))
	}
	return fmt.Errorf("%s has no command %.40q; --help lists them", cmd.CommandPath(), args[0])
}

func explainFlag(cmd *cobra.Command, err error) error {
	hint := "--help lists the flags"
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && len(unknown.GetSpecifiedName()) < 64 {
		best := typoDistance + 1
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if distance := levenshtein.ComputeDistance(unknown.GetSpecifiedName(), flag.Name); distance < best && !flag.Hidden {
				best, hint = distance, "did you mean --"+flag.Name+"?"
			}
		})
	}
	return fmt.Errorf("%w; %s", err, hint)
}

// sdkArguments complete an example for those of the SDK's commands that come without one.
var sdkArguments = map[string]string{
	"keys add": "carol", "keys delete": "carol", "keys show": "carol --address", "keys export": "carol", "keys import": "carol carol.key",
	"keys import-hex": "carol", "keys rename": "carol dave", "keys parse": "kite1...",
	"tx sign": "unsigned.json --from carol", "tx sign-batch": "unsigned.json --from carol", "tx broadcast": "signed.json",
	"tx multi-sign": "unsigned.json team carol.json dave.json", "tx multisign-batch": "unsigned.json team carol.json dave.json",
	"tx encode": "signed.json", "tx decode": "CpIBCo8B...", "tx simulate": "unsigned.json --from carol", "tx validate-signatures": "signed.json",
	"tx bank send": "carol dave 5kite", "query tx": "6F1C...", "query block-results": "100",
	"genesis add-genesis-account": "carol 1000kite", "genesis gentx": "carol 1000kite --chain-id kite-1",
	"tx feegrant grant": "carol dave --spend-limit 1kite --expiration 90d", "tx distribution withdraw-validator-commission": "kitevaloper1... --from carol",
	"tx vesting create-vesting-account": "dave 5kite 2030-06-30 --from carol", "query comet-validator-set": "100",
	"tx vesting create-periodic-vesting-account": "kite1... periods.json --from carol", "debug codec list-implementations": "cosmos.base.v1beta1.Msg",
	"tx vesting create-permanent-locked-account": "dave 5kite --from carol",
	"snapshots delete":                           "1000 3", "snapshots dump": "1000 3", "snapshots restore": "1000 3", "snapshots load": "1000-3.tar.gz",
}

func sdkExample(cmd *cobra.Command) string {
	if strings.Contains(cmd.Long, "$ ") {
		return ""
	}
	path := pathOf(cmd)
	arguments, known := sdkArguments[path]
	if !known {
		_, arguments, _ = strings.Cut(cmd.Use, " ")
	}
	return strings.TrimRight("  kited "+path+" "+arguments, " ")
}
