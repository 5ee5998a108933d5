package web

import (
	"errors"
	"net"
	"regexp"
	"strings"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

var (
	// clause matches what a message adds after a semicolon or a colon. Quoted text is the visitor's, and stays.
	clause = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[;:] (?:"(?:[^"\\]|\\.)*"|[^;:"\n]|[;:]\S)*`)
	quoted = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	// commandLine matches advice that takes a terminal. The chain's own refusals give some, and come as plain text.
	commandLine = regexp.MustCompile(`\s--[a-z]|\bkited\b|\bthe \w+ query\b|\buse (add-stake|reduce-stake|edit-delegate|delegate|redelegate|undelegate)\b`)
)

// waysOut stand in for that advice, where the page has a way of its own.
var waysOut = []struct {
	kind error
	text string
}{
	{types.ErrNotDelegate, "see the list under Delegates"},
	{types.ErrRoleConflict, "an account is either a delegate or a holder; see My power"},
	{types.ErrNoDelegation, "see My power"},
	{types.ErrAlreadyDelegated, "change it under My power"},
	{types.ErrNoCommittee, "see Committee for who is missing"},
	{sdkerrors.ErrInsufficientFee, "go back, and review it again"},
	{sdkerrors.ErrOutOfGas, "go back, and review it again"},
}

// word puts an error as the page shows it: in display units, and with no advice for a command line.
func (v *visit) word(err error) string {
	// Where a public page's node is, is its host's business.
	if unreachable := net.Error(nil); v.Public && (errors.As(err, &unreachable) || errors.Is(err, ask.ErrSilent)) && !errors.Is(err, client.ErrUnconfirmed) {
		return "the chain's node is not answering: try again shortly"
	}
	if v.Client != nil && v.Tokens.Base != "" {
		err = v.explainer().WithLocked(v.ctx, v.Address(), err)
	}
	full := v.Tokens.Explain(err).Error()
	text := clause.ReplaceAllStringFunc(v.Tokens.Reword(input.WithoutAdvice(display.Error(err))), func(part string) string {
		if commandLine.MatchString(quoted.ReplaceAllString(part, "")) {
			return ""
		}
		return part
	})
	for _, way := range waysOut {
		if text != full && errors.Is(err, way.kind) {
			return strings.TrimSpace(text) + "; " + way.text
		}
	}
	return text
}
