package explain

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/cosmos/gogoproto/proto"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// messages words an election's messages. While they may yet run, params read as old → new, and doubtful ones get warnings.
func (c Chain) messages(ctx context.Context, e types.Election) (texts, warnings []string) {
	settings := settings{Chain: c, compare: Live(e), byModule: map[string]values{}}
	upgrades := upgrades{Chain: c, election: e}
	denoms := denoms{Chain: c, missing: map[string]bool{}}
	for i, one := range e.Messages {
		var msg sdk.Msg
		if c.Codec.UnpackAny(one, &msg) != nil || msg == nil {
			texts = append(texts, c.verbatim(one))
			continue
		}
		text, doubt := settings.describe(ctx, msg)
		if text == "" {
			text, doubt = c.describe(msg)
		}
		if text == "" {
			text = c.verbatim(one)
		}
		texts = append(texts, text)
		if !Live(e) {
			continue
		}
		for _, doubt := range slices.Concat(said(doubt), upgrades.doubts(ctx, msg), denoms.doubts(ctx, msg)) {
			warnings = append(warnings, fmt.Sprintf("message %d %s", i+1, doubt))
		}
	}
	return texts, warnings
}

// describe has words only for a message whose every field they cover.
func (c Chain) describe(msg sdk.Msg) (text, doubt string) {
	switch m := msg.(type) {
	case *banktypes.MsgSend:
		text = c.payment(m.Amount, m.ToAddress)
		if strings.EqualFold(m.ToAddress, m.FromAddress) {
			doubt = "does nothing: the treasury pays itself"
		}
	case *banktypes.MsgMultiSend:
		var lines []string
		for _, output := range m.Outputs {
			lines = append(lines, c.payment(output.Coins, output.Address))
		}
		text = strings.Join(lines, "\n")
	case *distrtypes.MsgCommunityPoolSpend:
		text = fmt.Sprintf("Pay %s from the community pool to %s", c.Tokens.FormatCoins(m.Amount), display.Line(m.Recipient))
		if m.Amount.Empty() {
			doubt = "does nothing: it pays no coins"
		}
	case *banktypes.MsgSetSendEnabled:
		if len(m.SendEnabled)+len(m.UseDefaultFor) == 0 {
			doubt = "does nothing: it names no denom"
		}
	case *upgradetypes.MsgSoftwareUpgrade:
		text = upgrade(m.Plan)
	case *upgradetypes.MsgCancelUpgrade:
		text = "Call off the upgrade that is planned, if there is one"
	case *types.MsgReshare:
		text = "Move the committee's key to " + committee(m.Threshold, m.MinMembers, m.Members)
		if m.CancelReplacement {
			text += "\nCall off any key replacement that is under way"
		}
	case *types.MsgReplaceKey:
		text = "Void every delegation, and have a new key made by " + committee(m.Threshold, m.MinMembers, m.Members)
	case *types.MsgGrantTopic:
		text = "Revoke the grant of the topic " + display.Line(m.Grant.Topic)
		if len(m.Grant.MessageTypes) > 0 {
			text = fmt.Sprintf("Let the topic %s %s, in place of any grant that it has", display.Line(m.Grant.Topic), Grant(c.Tokens, m.Grant))
		}
		if slices.ContainsFunc(m.Grant.MessageTypes, types.ChainWide) {
			doubt = "lets the topic set rules for the whole chain, which no budget limits"
		}
	}
	return text, doubt
}

func (c Chain) payment(coins sdk.Coins, to string) string {
	return fmt.Sprintf("Pay %s from the treasury to %s", c.Tokens.FormatCoins(coins), display.Line(to))
}

// Grant says what a topic's proposals may do.
func Grant(tokens display.Token, grant types.TopicGrant) string {
	budget := "nothing"
	if !grant.Budget.Empty() {
		budget = "up to " + tokens.FormatCoins(grant.Budget)
	}
	return fmt.Sprintf("send %s, and spend %s", display.Names(grant.MessageTypes, " and "), budget)
}

func upgrade(plan upgradetypes.Plan) string {
	if plan.UpgradedClientState != nil || !plan.Time.IsZero() { //nolint:staticcheck // deprecated, but a proposal can still set them
		return ""
	}
	text := fmt.Sprintf("Stop the chain at block %s, until its nodes run the upgrade “%s”", block(plan.Height), display.Name(plan.Name))
	if plan.Info != "" {
		text += "\n" + display.Block(plan.Info, "  | ")
	}
	return text
}

func committee(threshold, least uint32, members []string) string {
	text := fmt.Sprintf("these %s, any %d of whom can decrypt", display.Count(len(members), "member"), threshold)
	if least > 0 {
		text += fmt.Sprintf(" (at least %d must take part)", least)
	}
	return text + ":\n  " + display.Names(members, "\n  ")
}

// verbatim shows a message with no words of its own whole, as JSON.
func (c Chain) verbatim(packed *codectypes.Any) string {
	var opaque types.OpaqueMessage
	if packed.TypeUrl == "/"+proto.MessageName(&opaque) && opaque.Unmarshal(packed.Value) == nil {
		return display.Line(opaque.TypeUrl) + ", which the chain cannot read"
	}
	var msg sdk.Msg
	if c.Codec.UnpackAny(packed, &msg) != nil {
		return display.Line(packed.TypeUrl) + ", which this program cannot read"
	}
	var indented bytes.Buffer
	if compact, err := c.Codec.MarshalJSON(msg); err != nil || json.Indent(&indented, compact, "", "  ") != nil {
		return display.Line(packed.TypeUrl) + ", which this program cannot show"
	}
	return display.Block(packed.TypeUrl+" "+indented.String(), "")
}
