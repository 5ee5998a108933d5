package read

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	msgv1 "cosmossdk.io/api/cosmos/msg/v1"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/internal/textfile"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// maxFileSize holds the largest proposal as indented JSON in UTF-32.
const maxFileSize = 32 * types.MaxProposalBytes

var (
	decoderPreamble = regexp.MustCompile(`can't unmarshal Any nested proto \S+: `)
	// govKeys are those of x/gov's submit-proposal file. An older one has a description in place of a summary.
	govKeys = []string{"messages", "title", "summary", "description", "metadata", "deposit", "expedited"}
)

// Proposal is what a file proposes. Only x/gov's has more than messages.
type Proposal struct {
	Title, Description string
	Messages           []sdk.Msg
	// Warnings say what the file asks for that an election does not have.
	Warnings []string
}

// ProposalReader reads the files that people have.
type ProposalReader struct {
	Codec codec.Codec
	Units input.Units
}

// Read takes an array of messages, one message, a whole transaction or x/gov's proposal, or several of those
// in a row. Messages may be in protobuf's JSON or in amino's.
func (r ProposalReader) Read(file io.Reader) (read Proposal, err error) {
	text, err := textfile.Read(file, maxFileSize)
	if err != nil {
		return read, err
	}
	values, err := textfile.ParseJSON(text)
	if err != nil {
		return read, err
	}
	for _, value := range values {
		items := messagesIn(value)
		if isGovProposal(value) {
			if items, err = read.takeGov(text, value); err != nil {
				return read, err
			}
		}
		for _, item := range items {
			if len(read.Messages) == types.MaxProposalMessages {
				return read, textfile.At(text, item.Offset, fmt.Errorf("a proposal holds at most %d messages", types.MaxProposalMessages))
			}
			msg, offset, err := r.decode(item)
			if err != nil {
				return read, textfile.At(text, offset, fmt.Errorf("message %d: %s", len(read.Messages)+1, display.Brief(err.Error(), 500)))
			}
			read.Messages = append(read.Messages, msg)
		}
	}
	if len(read.Messages) == 0 && read.Title == "" {
		return read, errors.New("the file holds no message")
	}
	return read, nil
}

func messagesIn(value textfile.Value) []textfile.Value {
	// A transaction, amino's, and the document that amino signs.
	for _, list := range []textfile.Value{value.Fields["body"].Fields["messages"], value.Fields["value"].Fields["msg"], value} {
		if list.IsArray() {
			return list.Items
		}
	}
	if list := value.Fields["msgs"]; list.IsArray() && value.Fields["@type"].Raw == nil {
		return list.Items
	}
	return []textfile.Value{value}
}

func isGovProposal(value textfile.Value) bool {
	has := func(key string) bool { return value.Fields[key].Raw != nil }
	return !has("@type") && (has("messages") || has("title"))
}

// takeGov keeps the texts of x/gov's proposal, and returns its messages.
func (f *Proposal) takeGov(text []byte, proposal textfile.Value) ([]textfile.Value, error) {
	if f.Title != "" {
		return nil, textfile.At(text, proposal.Offset, errors.New("this is a second proposal; keep one in a file"))
	}
	if err := legacyFile(text, proposal); err != nil {
		return nil, err
	}
	for _, key := range proposal.Keys() {
		value := proposal.Fields[key]
		words, isText := value.Text()
		var err error
		switch {
		case !slices.Contains(govKeys, key):
			err = fmt.Errorf("unknown field %.100q; %s", key, input.Hint(key, govKeys, "a proposal's fields are "+brief(govKeys)))
		case slices.Contains([]string{"null", "false", `""`}, string(value.Raw)):
		case key == "messages":
			if !value.IsArray() {
				err = mistyped(key, value, "a list, in square brackets")
			}
		case key == "expedited":
			f.Warnings = append(f.Warnings, "the file asks to be expedited, and every election takes the chain's usual time")
		case key == "deposit":
			f.Warnings = append(f.Warnings, "the file's deposit is not used, since the chain sets an election's")
		case !isText:
			err = mistyped(key, value, "in double quotes")
		case key == "metadata":
			f.Warnings = append(f.Warnings, "the file's metadata is left out, since an election has none; put any link in the summary")
		case key == "title":
			f.Title = strings.TrimSpace(words)
		case f.Description != "":
			err = errors.New("there is both a summary and a description; join them")
		default:
			f.Description = words
		}
		if err != nil {
			return nil, textfile.At(text, value.Offset, errors.New(display.Line(err.Error())))
		}
	}
	return proposal.Fields["messages"].Items, nil
}

// decode also returns the offset of a fault: a field's, if one field alone has it.
func (r ProposalReader) decode(item textfile.Value) (sdk.Msg, int, error) {
	rewrite := rewriter{registry: r.Codec.InterfaceRegistry(), units: r.Units, offset: item.Offset}
	fields, err := rewrite.packed(item, "")
	if err != nil {
		return nil, rewrite.offset, err
	}
	var msg sdk.Msg
	offset := item.Offset
	err = guarded(func() error {
		canonical, err := json.Marshal(fields)
		if err != nil {
			return err
		}
		if err := r.Codec.UnmarshalInterfaceJSON(canonical, &msg); err != nil {
			return errors.New(decoderPreamble.ReplaceAllString(err.Error(), ""))
		}
		signers, reflected, err := r.Codec.GetMsgV1Signers(msg)
		if err != nil || len(signers) != 1 || !bytes.Equal(signers[0], types.TreasuryAddress()) {
			return r.wrongSigner(sdk.MsgTypeURL(msg))
		}
		if field, err := checkValues(reflected.ProtoReflect()); err != nil {
			offset = cmp.Or(item.Fields[string(field.Name())].Offset, item.Fields[field.JSONName()].Offset, offset)
			return err
		}
		return checkMessage(msg)
	})
	if err = display.Error(err); err != nil && len(rewrite.omitted) > 0 && !errors.Is(err, types.ErrWrongSigner) {
		err = withOmitted(err, fmt.Sprint(fields["@type"]), rewrite.omitted)
	}
	return msg, offset, err
}

func (r ProposalReader) wrongSigner(url string) error {
	field := "signer"
	if descriptor, known := (&rewriter{registry: r.Codec.InterfaceRegistry()}).knownTypes()[url]; known {
		if names, _ := proto.GetExtension(descriptor.Options(), msgv1.E_Signer).([]string); len(names) == 1 {
			field = names[0]
		}
	}
	return fmt.Errorf("%w: make its %s %s", types.ErrWrongSigner, field, types.TreasuryAddress())
}

func withOmitted(err error, url string, omitted []string) error {
	switch {
	case url == sdk.MsgTypeURL(&types.MsgUpdateParams{}):
		return fmt.Errorf("it sets every param, but leaves out %s (%w); to change only some, draft a MsgChangeParams", brief(omitted), err)
	case strings.HasSuffix(url, ".MsgUpdateParams"):
		return fmt.Errorf("it sets every param, but leaves out %s (%w); add those, with their present values", brief(omitted), err)
	default:
		return fmt.Errorf("%w; it leaves out %s", err, brief(omitted))
	}
}

// guarded catches the panic with which some of the SDK's types meet a missing value.
func guarded(do func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("a value is missing or null")
		}
	}()
	return do()
}
