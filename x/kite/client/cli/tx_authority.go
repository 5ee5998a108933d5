package cli

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/match"
	"github.com/kitevote/kite/x/kite/types"
)

func draftCommand() *cobra.Command {
	reshare := func(authority string, threshold uint32, members []string) sdk.Msg {
		return &types.MsgReshare{Authority: authority, Threshold: threshold, Members: members}
	}
	replace := func(authority string, threshold uint32, members []string) sdk.Msg {
		return &types.MsgReplaceKey{Authority: authority, Threshold: threshold, Members: members}
	}
	return group("draft", "Print a message that governs Kite, for create-election --messages",
		draftParamsCommand(), draftKeysCommand(),
		draftCommitteeCommand("reshare", "Move the committee's key to new members or a new threshold", reshare),
		draftCommitteeCommand("replace-key", "Have a new committee make a new key, which voids every delegation", replace),
	)
}

func drafting(cmd *cobra.Command, build func(s *session, authority string, args []string) (sdk.Msg, error)) *cobra.Command {
	authority := cmd.Flags().String("authority", "", "the module's authority (default: the treasury)")
	return reading(cmd, func(s *session, args []string) error {
		if *authority == "" {
			*authority = types.TreasuryAddress().String()
		}
		msg, err := build(s, *authority, args)
		if basic, ok := msg.(sdk.HasValidateBasic); ok && err == nil {
			err = basic.ValidateBasic()
		}
		if err != nil {
			return err
		}
		encoded, err := s.clientCtx.Codec.MarshalInterfaceJSON(msg)
		if err != nil {
			return err
		}
		encoder := json.NewEncoder(s.cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode([]json.RawMessage{encoded})
	})
}

func draftParamsCommand() *cobra.Command {
	return drafting(&cobra.Command{
		Use:     "params NAME=VALUE...",
		Short:   "Change some params, and keep the rest as they are now",
		Example: "  kited tx kite draft params quorum=50000 voting_period=72h noise.powers_interval=24h > params.json",
		Args:    cobra.MinimumNArgs(1),
	}, func(s *session, authority string, args []string) (sdk.Msg, error) {
		reply, err := s.Query().Params(s.ctx, &types.QueryParamsRequest{})
		if err != nil {
			return nil, err
		}
		for _, setting := range args {
			if reply.Params, err = s.setParam(reply.Params, setting); err != nil {
				return nil, fmt.Errorf("%.100q: %w", setting, err)
			}
		}
		return &types.MsgUpdateParams{Authority: authority, Params: reply.Params}, nil
	})
}

// setParam edits the params' JSON, so that its names and forms are those of the params query.
func (s *session) setParam(params types.Params, setting string) (changed types.Params, err error) {
	path, value, found := strings.Cut(setting, "=")
	if !found {
		return changed, errors.New("write NAME=VALUE")
	}
	var all map[string]any
	if err := json.Unmarshal(s.clientCtx.Codec.MustMarshalJSON(&params), &all); err != nil {
		return changed, err
	}
	fields := all
	name, isNoise := strings.CutPrefix(strings.ReplaceAll(path, "-", "_"), "noise.")
	if isNoise {
		fields, _ = all["noise"].(map[string]any)
	}
	names := slices.Sorted(maps.Keys(fields))
	at, err := input.One(name, names, "param")
	if err != nil {
		return changed, err
	}
	fields[names[at]] = value
	if duration, err := time.ParseDuration(value); err == nil && value != "0" {
		fields[names[at]] = strconv.FormatFloat(duration.Seconds(), 'f', -1, 64) + "s"
	}
	if disclosure, err := match.Disclosure(value); err == nil {
		fields[names[at]] = disclosure.String()
	}
	edited, err := json.Marshal(all)
	if err != nil {
		return changed, err
	}
	return changed, s.clientCtx.Codec.UnmarshalJSON(edited, &changed)
}

func draftCommitteeCommand(verb, short string, build func(authority string, threshold uint32, members []string) sdk.Msg) *cobra.Command {
	return drafting(&cobra.Command{
		Use:     verb + " THRESHOLD MEMBER...",
		Short:   short,
		Example: "  kited tx kite draft " + verb + " 2 kite1... kite1... kite1... > committee.json",
		Args:    cobra.MinimumNArgs(2),
	}, func(s *session, authority string, args []string) (sdk.Msg, error) {
		threshold, members, err := input.Committee(s.clientCtx.Keyring, args)
		return build(authority, threshold, members), err
	})
}

func draftKeysCommand() *cobra.Command {
	return drafting(&cobra.Command{
		Use:     "circuit-keys DIR",
		Short:   "Put a ceremony's keys in force, once upload-keys has stored them",
		Example: "  kited tx kite draft circuit-keys transcript/keys > keys.json",
		Args:    cobra.ExactArgs(1),
	}, func(_ *session, authority string, args []string) (sdk.Msg, error) {
		pairs, digest, err := ceremony.ReadKeys(args[0])
		keys, _ := types.NewCircuitKeys(pairs)
		return &types.MsgSetCircuitKeys{Authority: authority, Keys: keys, CeremonyDigest: digest}, err
	})
}

func uploadKeysCommand() *cobra.Command {
	return signing(&cobra.Command{
		Use:     "upload-keys DIR",
		Short:   "Store a ceremony's proving keys on chain, for a proposal to put in force",
		Long:    "Store a ceremony's proving keys on chain, in a few dozen transactions. Run it again to go on after a fault.",
		Example: "  kited tx kite upload-keys transcript/keys --from carol -y",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, _ tx.Factory, args []string) error {
		if !s.clientCtx.SkipConfirm || s.clientCtx.GenerateOnly || s.clientCtx.Simulate {
			return errors.New("this signs and pays for many transactions: add -y, and leave out --generate-only and --dry-run")
		}
		pairs, _, err := ceremony.ReadKeys(args[0])
		if err != nil {
			return err
		}
		_, chunks := types.NewCircuitKeys(pairs)
		for i, chunk := range chunks {
			s.note("Piece %d of %d", i+1, len(chunks))
			_, err := s.Query().KeyChunk(s.ctx, &types.QueryKeyChunkRequest{Hash: fmt.Sprintf("%x", sha256.Sum256(chunk))})
			if errors.Is(err, types.ErrChunkNotFound) {
				_, err = s.Send(s.ctx, &types.MsgUploadKeyChunk{Sender: s.Address(), Data: chunk})
			}
			if err != nil {
				return err
			}
		}
		return s.show(map[string]int{"chunks": len(chunks)}, func(p *page) { p.line("All %d pieces are on chain.", len(chunks)) })
	})
}
