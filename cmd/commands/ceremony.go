package commands

import (
	"encoding/hex"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/kitevote/kite/circuits/ceremony"
	kiteclient "github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

func (p program) ceremonyCommand() *cobra.Command {
	cmd := group("ceremony", "Make circuit keys that no single party can forge with",
		ceremonyInitCommand(), contributeCommand(), finalizeCommand(), p.verifyCeremonyCommand())
	cmd.Long = `Make circuit keys in two phases. The keys are sound if each phase has at least one honest
participant: one who lets nobody keep their randomness. Whoever learns all the randomness of
either phase can forge proofs, so every participant should contribute to both.

The transcript is a public folder that the participants take in turn:

  init, then contribute (each), finalize, contribute (each) again, and finalize.`
	return cmd
}

func onTranscript(use, short, example string, run func(cmd *cobra.Command, c *ceremony.Ceremony, dir string) error) *cobra.Command {
	return &cobra.Command{
		Use: use, Short: short, Example: example, Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return run(cmd, ceremony.At(args[0], progress(cmd)), args[0])
		},
	}
}

func ceremonyInitCommand() *cobra.Command {
	return onTranscript("init DIR", "Begin a ceremony in a new folder", "  kited ceremony init transcript",
		func(cmd *cobra.Command, c *ceremony.Ceremony, dir string) error {
			_, err := c.Init()
			if err == nil {
				say(cmd, "Phase 1 is open. Each participant in turn runs: kited ceremony contribute %s --name NAME", dir)
			}
			return err
		})
}

func contributeCommand() *cobra.Command {
	var name string
	cmd := onTranscript("contribute DIR", "Add your randomness to the open phase", "  kited ceremony contribute transcript --name alice",
		func(cmd *cobra.Command, c *ceremony.Ceremony, _ string) error {
			step, err := c.Contribute(name)
			if err == nil {
				say(cmd, "Your contribution to phase %d is step %d. Publish its digest, and look for it in the finished transcript:\n%s", step.Phase, step.Number, step.Digest)
			}
			return err
		})
	cmd.Flags().StringVar(&name, "name", "anonymous", "how the transcript lists you")
	return cmd
}

func finalizeCommand() *cobra.Command {
	var beacon string
	cmd := onTranscript("finalize DIR --beacon TEXT", "Verify and end the open phase; after phase 2, write the keys",
		`  kited ceremony finalize transcript --beacon "$HASH_OF_THE_ANNOUNCED_BLOCK"`,
		func(cmd *cobra.Command, c *ceremony.Ceremony, dir string) error {
			report, err := c.Finalize(beacon)
			if err != nil {
				return err
			}
			countContributors(cmd, report)
			if report.Keys == nil {
				say(cmd, "Phase 1 is over, and phase 2 is open. It needs an honest participant too, so each one contributes again.")
				return nil
			}
			return writeKeys(cmd, report, filepath.Join(dir, "keys"))
		})
	cmd.Flags().StringVar(&beacon, "beacon", "", "a public random value that nobody could know during the phase")
	_ = cmd.MarkFlagRequired("beacon")
	return cmd
}

// countContributors counts names, since a second contribution from one party adds no second party to trust.
func countContributors(cmd *cobra.Command, report *ceremony.Report) {
	last := report.Last()
	for phase := 1; phase <= last.Phase; phase++ {
		names := report.Contributors(phase)
		parties := len(slices.Compact(slices.Sorted(slices.Values(names))))
		count := fmt.Sprintf("%d contributors", parties)
		if parties == 1 {
			count = "1 contributor"
		}
		if len(names) > parties {
			count += fmt.Sprintf(" by name, in %d contributions", len(names))
		}
		say(cmd, "Phase %d has %s.", phase, count)
		if parties == 1 && phase < last.OpenPhase() {
			cmd.PrintErrf("warning: only %q contributed to phase %d, and could forge proofs by keeping that randomness\n", names[0], phase)
		}
	}
	say(cmd, "The keys are sound only if each phase has an honest contributor. Names prove nothing: look for the digests that participants published.")
}

func writeKeys(cmd *cobra.Command, report *ceremony.Report, dir string) error {
	digest, err := hex.DecodeString(report.Last().Digest)
	if err != nil {
		return err
	}
	if err := ceremony.WriteKeys(dir, report.Keys, digest); err != nil {
		return err
	}
	say(cmd, "The ceremony's digest is %x.\nIts keys are in %s, for `kited genesis set-keys`.", digest, dir)
	return nil
}

func (p program) verifyCeremonyCommand() *cobra.Command {
	var out string
	cmd := onTranscript("verify DIR", "Check a transcript, and that a chain or a genesis has its keys", `  kited ceremony verify transcript
  kited ceremony verify transcript --node tcp://localhost:26657
  kited ceremony verify transcript --genesis genesis.json`,
		func(cmd *cobra.Command, c *ceremony.Ceremony, _ string) error {
			// The keys are read first, so that a wrong address or path does not cost a verification.
			deployed, source, err := p.deployedKeys(cmd)
			if err != nil {
				return err
			}
			report, err := c.Verify()
			if err != nil {
				return err
			}
			for _, step := range report.Steps {
				say(cmd, "%3d  phase %d  %-12s  %s  %s", step.Number, step.Phase, step.Kind, step.Digest, step.Label)
			}
			countContributors(cmd, report)
			switch {
			case report.Keys == nil && (source != "" || out != ""):
				return fmt.Errorf("the transcript holds so far, but has no keys: phase %d is still open", report.Last().OpenPhase())
			case report.Keys == nil:
				say(cmd, "The transcript holds so far. Phase %d is open.", report.Last().OpenPhase())
			case source == "":
				say(cmd, "The transcript holds, and is complete.")
			default:
				made, _ := types.NewCircuitKeys(report.Keys)
				if !reflect.DeepEqual(made, deployed.Keys) || hex.EncodeToString(deployed.CeremonyDigest) != report.Last().Digest {
					return fmt.Errorf("the transcript holds, but the keys in force in %s are not its keys", source)
				}
				say(cmd, "The transcript holds, and the keys in force in %s are its keys.", source)
			}
			if out == "" {
				return nil
			}
			return writeKeys(cmd, report, out)
		})
	cmd.Long = `Check every step of a transcript, and count the contributors of each phase. Its keys are sound
only if each of the two phases has an honest one. With --node or --genesis, also check that the
chain has those keys.`
	cmd.Flags().String(flags.FlagNode, "", "compare with the keys of the chain at this RPC address")
	cmd.Flags().String("genesis", "", "compare with the keys in this genesis file")
	cmd.Flags().StringVar(&out, "write-keys", "", "write the keys again, to this folder")
	cmd.MarkFlagsMutuallyExclusive(flags.FlagNode, "genesis")
	return cmd
}

// deployedKeys has no source if the user named none.
func (p program) deployedKeys(cmd *cobra.Command) (keys types.CircuitKeys, source string, err error) {
	if path := cmd.Flag("genesis").Value.String(); path != "" {
		_, state, err := p.readKiteGenesis(path)
		if err == nil && len(state.CircuitKeys) > 0 {
			keys = state.CircuitKeys[len(state.CircuitKeys)-1]
		}
		return keys, path, err
	}
	if !cmd.Flags().Changed(flags.FlagNode) {
		return keys, "", nil
	}
	reply, err := kiteclient.New(client.GetClientContextFromCmd(cmd)).Query().CircuitKeys(cmd.Context(), &types.QueryCircuitKeysRequest{})
	return reply.GetCircuitKeys(), "the chain", err
}
