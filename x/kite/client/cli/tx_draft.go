package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

func draftCommand() *cobra.Command {
	return group("draft", "Print a message that governs Kite, for create-election --messages",
		draftParamsCommand(), draftProfileCommand(), draftGrantCommand(), draftKeysCommand(), draftReshareCommand(), draftReplaceKeyCommand())
}

func drafting(cmd *cobra.Command, build func(s *session, authority string, args []string) (sdk.Msg, error)) *cobra.Command {
	typed := cmd.Flags().String("authority", "", "the module's authority (default: the one that the node names, or else the treasury)")
	return reading(cmd, func(s *session, args []string) (err error) {
		authority := types.TreasuryAddress()
		if named := s.authority(*typed); named != "" {
			if authority, err = s.address(named); err != nil {
				return err
			}
		}
		msg, err := build(s, authority.String(), args)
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

// authority is empty if none is typed and no node names one. A draft needs no node.
func (s *session) authority(typed string) string {
	if typed != "" {
		return typed
	}
	reply, _ := s.Query().Treasury(s.ctx, &types.QueryTreasuryRequest{})
	return reply.GetAuthority()
}

// SetParams applies settings written as `draft params` takes them, such as "deposit=500kite", for a command that has
// no node to ask. token gives the units, and account reads an address or a key's name. It also returns the settings
// in the chain's form. It does not validate the result.
func SetParams(params types.Params, settings []string, token banktypes.Metadata, account func(typed string) (sdk.AccAddress, error)) (types.Params, []types.ParamChange, error) {
	return read.Settings{Units: input.NewUnits(token.Base, token), Account: account}.Apply(params, settings)
}

func draftParamsCommand() *cobra.Command {
	return drafting(&cobra.Command{
		Use:   "params NAME=VALUE...",
		Short: "Change some params, and no others",
		Long: `Change some params, and no others. The params query lists their names.

A value is written as people would: 10kite, 7d, 4%, a key's name, or none to remove the guardian.
An amount with no unit is in the base unit, and a quorum or a fee with none is in power units.`,
		Example: "  kited tx kite draft params deposit=500kite voting_period=7d quorum=4% > params.json",
		Args:    cobra.MinimumNArgs(1),
	}, func(s *session, authority string, args []string) (sdk.Msg, error) {
		reply, err := s.Query().Params(s.ctx, &types.QueryParamsRequest{})
		if err != nil {
			return nil, err
		}
		tokens, err := s.token()
		if err != nil {
			return nil, err
		}
		changed, changes, err := read.Settings{Units: tokens.Units, Account: s.address}.Apply(reply.Params, args)
		if err != nil {
			return nil, err
		}
		warning, err := read.CheckChange(reply.Params, changed)
		s.warn(tokens.Reword(warning))
		return &types.MsgChangeParams{Authority: authority, Changes: changes}, err
	})
}

func draftProfileCommand() *cobra.Command {
	return drafting(&cobra.Command{
		Use:     "profile strict",
		Short:   "Raise each param that is weaker than a real network's should be",
		Example: "  kited tx kite draft profile strict > strict.json",
		Args:    cobra.ExactArgs(1),
	}, func(s *session, authority string, args []string) (sdk.Msg, error) {
		if _, err := input.Profile(args[0]); err != nil {
			return nil, err
		}
		params, err := ask.ValidParams(s.ctx, s.Query())
		if err != nil {
			return nil, err
		}
		changes := read.StrictChanges(params)
		if len(changes) == 0 {
			return nil, errors.New("there is nothing to change: the chain has the strict profile already")
		}
		if !params.BlindTally {
			s.warn("after this every election is blind, so first see that each committee member runs this release")
		}
		return &types.MsgChangeParams{Authority: authority, Changes: changes}, nil
	})
}

func draftGrantCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "grant-topic TOPIC [MESSAGE_TYPE]...",
		Short: "Say what a topic's delegations may decide",
		Long: `Say what a topic's delegations may decide: which types of message, and how much of the treasury.

It replaces the topic's grant. With a budget and no type, it grants payments, MsgSend.`,
		Example: `  kited tx kite draft grant-topic grants --budget 50000kite > grant.json
  kited tx kite draft grant-topic upgrades MsgSoftwareUpgrade MsgCancelUpgrade > grant.json`,
		Args: cobra.MinimumNArgs(1),
	}
	budget := cmd.Flags().String("budget", "", "the `AMOUNT` that the topic's proposals may spend, in all")
	revoke := cmd.Flags().Bool("revoke", false, "take the topic's grant away")
	return drafting(cmd, func(s *session, authority string, args []string) (_ sdk.Msg, err error) {
		var grant types.TopicGrant
		if grant.Topic, err = read.Topic(args[0]); err != nil {
			return nil, err
		}
		if *revoke != (len(args) == 1 && *budget == "") {
			return nil, errors.New("give message types or --budget, or else --revoke")
		}
		for _, typed := range input.Split(strings.Join(args[1:], ",")) {
			url, err := s.messageType(typed)
			if err != nil {
				return nil, err
			}
			grant.MessageTypes = append(grant.MessageTypes, url)
		}
		if *budget != "" {
			tokens, err := s.token()
			if err != nil {
				return nil, err
			}
			if grant.Budget, err = tokens.Coins(*budget); err != nil {
				return nil, fmt.Errorf("--budget: %w", err)
			}
			grant.Budget = slices.DeleteFunc(grant.Budget, sdk.Coin.IsZero)
			if len(grant.MessageTypes) == 0 {
				grant.MessageTypes = []string{sdk.MsgTypeURL(&banktypes.MsgSend{})}
			}
		}
		return &types.MsgGrantTopic{Authority: authority, Grant: grant}, nil
	})
}

// messageType takes a type's URL, or as much of its end as tells it from the others.
func (s *session) messageType(typed string) (string, error) {
	var found, names []string
	for _, url := range slices.Sorted(slices.Values(s.clientCtx.InterfaceRegistry.ListImplementations(sdk.MsgInterfaceProtoName))) {
		if url == typed || url == "/"+typed || strings.HasSuffix(url, "."+typed) {
			found = append(found, url)
		}
		names = append(names, url, url[strings.LastIndexByte(url, '.')+1:])
	}
	switch len(found) {
	case 0:
		return "", fmt.Errorf("there is no message type %.100q; %s", typed, input.Hint(typed, names, "name one such as MsgSend"))
	case 1:
		return found[0], nil
	default:
		return "", fmt.Errorf("%q could be %s; give one of those", typed, strings.Join(found, " or "))
	}
}

// committee is a threshold and its candidates, of whom least must take part.
type committee struct {
	threshold, least uint32
	members          []string
}

func draftReshareCommand() *cobra.Command {
	var cancel bool
	cmd := draftCommitteeCommand("reshare", "Move the committee's key to new members or a new threshold", func(authority string, c committee) sdk.Msg {
		return &types.MsgReshare{Authority: authority, Threshold: c.threshold, Members: c.members, MinMembers: c.least, CancelReplacement: cancel}
	})
	cmd.Flags().BoolVar(&cancel, "cancel-replacement", false, "call off a replacement of the key, if one is under way")
	return cmd
}

func draftReplaceKeyCommand() *cobra.Command {
	return draftCommitteeCommand("replace-key", "Have a new committee make a new key, which voids every delegation", func(authority string, c committee) sdk.Msg {
		return &types.MsgReplaceKey{Authority: authority, Threshold: c.threshold, Members: c.members, MinMembers: c.least}
	})
}

func draftCommitteeCommand(verb, short string, build func(authority string, c committee) sdk.Msg) *cobra.Command {
	cmd := &cobra.Command{
		Use:     verb + " THRESHOLD MEMBER...",
		Short:   short,
		Example: "  kited tx kite draft " + verb + " 2 kite1... kite1... kite1... > committee.json",
		Args:    cobra.MinimumNArgs(2),
	}
	least := cmd.Flags().Uint32("min-members", 0, "fail unless this many of the members take part (default: the threshold and a spare)")
	return drafting(cmd, func(s *session, authority string, args []string) (_ sdk.Msg, err error) {
		var c committee
		if c.threshold, c.members, err = input.Committee(s.clientCtx.Keyring, args); err != nil {
			return nil, err
		}
		// A draft needs no node. If there is one, its chain may want more spares than one.
		reply, _ := s.Query().Params(s.ctx, &types.QueryParamsRequest{})
		if c.least = cmp.Or(*least, read.LeastMembers(reply.GetParams(), c.threshold, c.members)); c.least == c.threshold {
			s.warn("this may leave the committee no spare member, and then one lost share ends every election")
		}
		return build(authority, c), nil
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
