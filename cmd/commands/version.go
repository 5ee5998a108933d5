package commands

import (
	"cmp"
	"encoding/json"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/version"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/circuits"
)

// describeBuild fills in what the Makefile's linker flags have not, as `go install` passes none.
func describeBuild(binary string) {
	version.Name, version.AppName = app.Name, binary
	if info, ok := debug.ReadBuildInfo(); ok {
		version.Version = cmp.Or(version.Version, info.Main.Version)
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				version.Commit = setting.Value
			}
		}
	}
}

func versionCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "version", Short: "Say which build this is", Example: "  kited version --long", Args: cobra.NoArgs}
	long := cmd.Flags().Bool("long", false, "add the SDK's version and the circuits' fingerprints")
	output := cmd.Flags().StringP(flags.FlagOutput, "o", flags.OutputFormatText, "text or json")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		info := version.NewInfo()
		if *output == flags.OutputFormatJSON {
			return json.NewEncoder(cmd.OutOrStdout()).Encode(info)
		}
		say(cmd, "%s %s, %s, %s/%s", cmd.Root().Name(), info.Version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		if *long {
			say(cmd, "commit: %s\ncosmos-sdk: %s", info.GitCommit, info.CosmosSdkVersion)
			for _, name := range circuits.Names() {
				say(cmd, "%s circuit: %s", name, name.Fingerprint())
			}
		}
		return nil
	}
	return cmd
}
