// Package proposal reads the messages that people attach to an election, and words them for voters.
package proposal

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/token"
	"github.com/kitevote/kite/x/kite/types"
)

// Spend is a payment from the treasury.
func Spend(to string, amount sdk.Coin) (sdk.Msg, error) {
	recipient, err := sdk.AccAddressFromBech32(to)
	if err != nil {
		return nil, fmt.Errorf("%.100q is not an address to pay; copy it again", to)
	}
	return banktypes.NewMsgSend(types.TreasuryAddress(), recipient, sdk.Coins{amount}), nil
}

// StrictChanges are those that bring valid params up to the strict profile.
func StrictChanges(params types.Params) []types.ParamChange {
	present := params.Values()
	return slices.DeleteFunc(params.Strict().Values(), func(value types.ParamChange) bool { return slices.Contains(present, value) })
}

// CheckChange refuses params that no chain takes, and blames the one that changed. It only warns of those that
// cannot follow the present ones, since another proposal may run first.
func CheckChange(present, next types.Params) (warning string, err error) {
	refusal := present.ValidateChange(next)
	if refusal == nil || next.Validate() != nil {
		return "", refusal
	}
	return "the chain would refuse this now: " + chainerr.Tidy(refusal).Error(), nil
}

// LeastMembers is how many of a new committee must take part, by default: the threshold and at least one spare.
func LeastMembers(params types.Params, threshold uint32, members []string) uint32 {
	return min(threshold+max(params.SpareMembers, 1), uint32(len(members)))
}

// Describe words a message for a voter. One that has no short form is shown whole, as JSON.
func Describe(cdc codec.Codec, tokens token.Token, packed *codectypes.Any) string {
	var msg sdk.Msg
	if cdc.UnpackAny(packed, &msg) != nil {
		return fmt.Sprintf("%s, which this program cannot read", display.Line(packed.TypeUrl))
	}
	if send, ok := msg.(*banktypes.MsgSend); ok {
		return fmt.Sprintf("Pay %s from the treasury to %s", tokens.FormatCoins(send.Amount), display.Line(send.ToAddress))
	}
	var indented bytes.Buffer
	if compact, err := cdc.MarshalJSON(msg); err != nil || json.Indent(&indented, compact, "", "  ") != nil {
		return fmt.Sprintf("%s, which this program cannot show", display.Line(packed.TypeUrl))
	}
	return display.Block(packed.TypeUrl+" "+indented.String(), "")
}
