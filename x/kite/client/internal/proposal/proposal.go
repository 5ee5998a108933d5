// Package proposal reads the messages that people attach to an election, and words them for voters.
package proposal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/internal/textfile"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/token"
	"github.com/kitevote/kite/x/kite/types"
)

// maxFileSize holds the largest proposal as indented JSON in UTF-32.
const maxFileSize = 32 * types.MaxProposalBytes

var decoderPreamble = regexp.MustCompile(`can't unmarshal Any nested proto \S+: `)

// Read takes an array of messages, one message, or a whole transaction, or several of those in a row.
func Read(file io.Reader, cdc codec.Codec) ([]sdk.Msg, error) {
	text, err := textfile.Read(file, maxFileSize)
	if err != nil {
		return nil, err
	}
	values, err := textfile.ParseJSON(text)
	if err != nil {
		return nil, err
	}
	var msgs []sdk.Msg
	for _, value := range values {
		for _, item := range messagesIn(value) {
			if len(msgs) == types.MaxProposalMessages {
				return nil, textfile.At(text, item.Offset, fmt.Errorf("a proposal holds at most %d messages", types.MaxProposalMessages))
			}
			msg, offset, err := decode(cdc, item)
			if err != nil {
				return nil, textfile.At(text, offset, fmt.Errorf("message %d: %s", len(msgs)+1, display.Brief(err.Error(), 300)))
			}
			msgs = append(msgs, msg)
		}
	}
	if len(msgs) == 0 {
		return nil, errors.New("the file holds no message")
	}
	return msgs, nil
}

func messagesIn(value textfile.Value) []textfile.Value {
	if list := value.Fields["body"].Fields["messages"]; list.IsArray() {
		return list.Items
	}
	if value.IsArray() {
		return value.Items
	}
	return []textfile.Value{value}
}

// decode also returns the offset of a fault: a field's, if one field alone has it.
func decode(cdc codec.Codec, item textfile.Value) (msg sdk.Msg, offset int, err error) {
	var typeURL string
	if json.Unmarshal(item.Fields["@type"].Raw, &typeURL) != nil {
		return nil, item.Offset, errors.New(`it is not an object with an "@type", as --generate-only prints`)
	}
	if _, err := cdc.InterfaceRegistry().Resolve(typeURL); err != nil {
		known := cdc.InterfaceRegistry().ListImplementations(sdk.MsgInterfaceProtoName)
		return nil, item.Fields["@type"].Offset, fmt.Errorf("there is no message type %.100q; %s", typeURL, input.Hint(typeURL, known, "check its spelling"))
	}
	if err := unmarshal(cdc, item.Raw, &msg); err != nil {
		return nil, faultyField(cdc, item), errors.New(decoderPreamble.ReplaceAllString(err.Error(), ""))
	}
	signers, reflected, err := cdc.GetMsgV1Signers(msg)
	if err != nil || len(signers) != 1 || !bytes.Equal(signers[0], types.TreasuryAddress()) {
		return nil, item.Offset, fmt.Errorf("%w: its address is %s", types.ErrWrongSigner, types.TreasuryAddress())
	}
	if field, err := checkValues(reflected.ProtoReflect()); err != nil {
		return nil, cmp.Or(item.Fields[string(field.Name())].Offset, item.Fields[field.JSONName()].Offset), err
	}
	switch m := msg.(type) {
	case *banktypes.MsgSend:
		if m.ToAddress == "" || m.Amount.Empty() || m.Amount.Validate() != nil {
			err = errors.New("a payment needs a to_address, and an amount of positive coins in the order of their denoms")
		}
	case sdk.HasValidateBasic:
		err = m.ValidateBasic()
	}
	return msg, item.Offset, err
}

// unmarshal guards against the SDK's custom types, some of which panic on a null.
func unmarshal(cdc codec.Codec, raw []byte, msg *sdk.Msg) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("a value is missing or null")
		}
	}()
	return cdc.UnmarshalInterfaceJSON(raw, msg)
}

func faultyField(cdc codec.Codec, item textfile.Value) int {
	offset := item.Offset
	for name, field := range item.Fields {
		alone, _ := json.Marshal(map[string]json.RawMessage{"@type": item.Fields["@type"].Raw, name: field.Raw})
		if unmarshal(cdc, alone, new(sdk.Msg)) != nil && (offset == item.Offset || field.Offset < offset) {
			offset = field.Offset
		}
	}
	return offset
}

// Spend is a payment from the treasury.
func Spend(to string, amount sdk.Coin) (sdk.Msg, error) {
	recipient, err := sdk.AccAddressFromBech32(to)
	if err != nil {
		return nil, fmt.Errorf("%.100q is not an address to pay; copy it again", to)
	}
	return banktypes.NewMsgSend(types.TreasuryAddress(), recipient, sdk.Coins{amount}), nil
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
