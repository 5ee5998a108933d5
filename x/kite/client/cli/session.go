// Package cli is Kite's command line. Its commands expect the SDK's client context on a parent.
//
// Only a command's result goes to stdout. Progress, warnings and prompts go to stderr.
package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"

	"cosmossdk.io/math"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

// session is one run of a command.
type session struct {
	*client.Client
	ctx       context.Context
	cmd       *cobra.Command
	clientCtx sdkclient.Context
	// tokens has only the units that the program was built with, and no power unit, until it is fetched.
	tokens  display.Token
	fetched bool
	// keyboard keeps what was typed ahead, from one question to the next.
	keyboard *bufio.Reader
	// aside sends results to stderr, for a step that is not the command's last.
	aside bool
}

func (s *session) onStderr() *session {
	step := *s
	step.aside, step.clientCtx.OutputFormat = true, flags.OutputFormatText
	return &step
}

func newSession(cmd *cobra.Command, clientCtx sdkclient.Context, options ...client.Option) *session {
	s := &session{ctx: cmd.Context(), cmd: cmd, clientCtx: clientCtx, tokens: display.Token{Units: input.UnitsFrom(cmd.Context())}}
	s.Client = client.New(clientCtx, append(options,
		client.WithProgress(func(message string) { s.note("%s…", message) }),
		client.WithWarnings(func(message string) { s.warn(message) }),
	)...)
	return s
}

// reading makes cmd a command that only queries.
func reading(cmd *cobra.Command, run func(s *session, args []string) error) *cobra.Command {
	flags.AddQueryFlagsToCmd(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		clientCtx, err := sdkclient.GetClientQueryContext(cmd)
		if err != nil {
			return err
		}
		if from, _ := cmd.Flags().GetString(flags.FlagFrom); from != "" {
			address, err := input.Address(clientCtx.Keyring, from, types.TreasuryAddress())
			if err != nil {
				return err
			}
			clientCtx = clientCtx.WithFromAddress(address)
		}
		s := newSession(cmd, clientCtx)
		return s.explain(run(s, args))
	}
	return cmd
}

func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, SuggestionsMinimumDistance: 2, DisableFlagParsing: true, RunE: sdkclient.ValidateCmd}
	cmd.AddCommand(commands...)
	return cmd
}

func (s *session) address(typed string) (sdk.AccAddress, error) {
	return input.Address(s.clientCtx.Keyring, typed, types.TreasuryAddress())
}

// explain words an error for the terminal, with its amounts in the display unit.
func (s *session) explain(err error) error { return s.tokens.Explain(err) }

// token asks the node once, and not at all offline.
func (s *session) token() (display.Token, error) {
	if !s.fetched && !s.clientCtx.Offline {
		tokens, err := ask.Token(s.ctx, s.Conn())
		if err != nil {
			return tokens, err
		}
		s.tokens, s.fetched = tokens, true
	}
	return s.tokens, nil
}

// amount reads one of the voting token. all may be nil, where that word has no meaning.
func (s *session) amount(typed string, all func() (math.Int, error)) (sdk.Coin, error) {
	tokens, err := s.token()
	if err != nil {
		return sdk.Coin{}, err
	}
	if all == nil || s.clientCtx.Offline {
		return read.Amount(tokens, typed)
	}
	return read.AmountOrAll(tokens, typed, all)
}

func electionID(typed string) (uint64, error) {
	id, err := input.Whole[uint64](strings.TrimPrefix(strings.TrimSpace(typed), "#"))
	if err != nil || id == 0 {
		return 0, fmt.Errorf("%.40q is not an election's id: they count from 1, and the elections query lists them", typed)
	}
	return id, nil
}

// readFile opens path, or stdin for "-", and names it in any error.
func readFile[T any](cmd *cobra.Command, path string, decode func(io.Reader) (T, error)) (value T, err error) {
	file := cmd.InOrStdin()
	if path != "-" {
		opened, err := os.Open(path)
		if err != nil {
			return value, err
		}
		defer opened.Close()
		file = opened
	}
	if value, err = decode(file); err != nil {
		return value, fmt.Errorf("%s: %w", display.Line(path), err)
	}
	return value, nil
}

func (s *session) note(format string, args ...any) { s.cmd.PrintErrf(format+"\n", args...) }

// warn ignores the messages that are empty.
func (s *session) warn(messages ...string) {
	for _, message := range messages {
		if message != "" {
			s.note("Warning: %s.", message)
		}
	}
}

// show prints value as JSON if that was asked for, and else what text writes.
func (s *session) show(value any, text func(*page)) error {
	out := s.cmd.OutOrStdout()
	if s.aside {
		out = s.cmd.ErrOrStderr()
	}
	if s.clientCtx.OutputFormat != flags.OutputFormatJSON {
		p := &page{tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)}
		text(p)
		return p.Flush()
	}
	if message, ok := value.(proto.Message); ok {
		encoded, err := s.clientCtx.Codec.MarshalJSON(message)
		if err != nil {
			return err
		}
		value = json.RawMessage(encoded)
	}
	return json.NewEncoder(out).Encode(value)
}

// showTokens is show for text that holds amounts.
func (s *session) showTokens(value any, text func(*page, display.Token)) error {
	tokens, err := s.token()
	if err != nil {
		return err
	}
	return s.show(value, func(p *page) { text(p, tokens) })
}

// page is aligned text. All that goes into it is made safe for a terminal.
type page struct{ *tabwriter.Writer }

func (p *page) row(cells ...any) {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = display.Line(fmt.Sprint(cell))
	}
	_, _ = fmt.Fprintln(p, strings.TrimRight(strings.Join(texts, "\t"), "\t"))
}

func (p *page) line(format string, args ...any) { p.row(fmt.Sprintf(format, args...)) }

func (p *page) block(text, prefix string) { _, _ = fmt.Fprintln(p, display.Block(text, prefix)) }
