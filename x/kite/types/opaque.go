package types

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/cosmos/gogoproto/proto"

	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
)

// The store keeps a proposal's messages as bytes, and files and REST replies show them as JSON. One that
// JSON cannot hold would break every export and list that it is in, so an OpaqueMessage takes its place.

const (
	opaqueTypeURL = "/kite.v1.OpaqueMessage"
	// maxMessageDepth is far past any real message. Reading JSON back costs its size for each level.
	maxMessageDepth = 32
)

// opaque lets a registry resolve OpaqueMessage without taking it for a message that can be sent.
type opaque interface{ GetJson() string }

// CheckPrintable checks that cdc can write a message as JSON, and read the same bytes back.
func CheckPrintable(cdc codec.JSONCodec, message *codectypes.Any) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("a part of it is missing or damaged")
		}
	}()
	// A cached value would hide what the bytes hold.
	text, err := cdc.MarshalJSON(&codectypes.Any{TypeUrl: message.TypeUrl, Value: message.Value})
	if err != nil {
		return fmt.Errorf("a part of it does not decode: %.200q", err.Error())
	}
	if nestsTooDeep(text) {
		return fmt.Errorf("it is nested more than %d deep", maxMessageDepth)
	}
	var back codectypes.Any
	if cdc.UnmarshalJSON(text, &back) != nil || back.TypeUrl != message.TypeUrl || !bytes.Equal(back.Value, message.Value) {
		return errors.New("it holds something that text cannot show, such as bytes that are not UTF-8")
	}
	return nil
}

func nestsTooDeep(text []byte) bool {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	for depth := 0; depth <= maxMessageDepth; {
		token, err := decoder.Token()
		if err != nil {
			return false
		}
		switch token {
		case json.Delim('{'), json.Delim('['):
			depth++
		case json.Delim('}'), json.Delim(']'):
			depth--
		}
	}
	return true
}

// PrintableMessages puts an OpaqueMessage in the place of each message that fails CheckPrintable.
func PrintableMessages(cdc codec.JSONCodec, messages []*codectypes.Any) []*codectypes.Any {
	printable := slices.Clone(messages)
	for i, message := range messages {
		if message != nil && CheckPrintable(cdc, message) != nil {
			// The type was a valid one when the chain took it, and a string and bytes always encode.
			encoded, _ := (&OpaqueMessage{TypeUrl: message.TypeUrl, Value: message.Value}).Marshal()
			printable[i] = &codectypes.Any{TypeUrl: opaqueTypeURL, Value: encoded}
		}
	}
	return printable
}

// StoredMessages undoes PrintableMessages. An OpaqueMessage that has only text stays as it is.
func StoredMessages(messages []*codectypes.Any) []*codectypes.Any {
	stored := slices.Clone(messages)
	for i, message := range messages {
		var inner OpaqueMessage
		if message.GetTypeUrl() == opaqueTypeURL && inner.Unmarshal(message.Value) == nil && inner.Json == "" {
			stored[i] = &codectypes.Any{TypeUrl: inner.TypeUrl, Value: inner.Value}
		}
	}
	return stored
}

// UnmarshalFile reads the JSON of a GenesisState or an AuditRecord. A proposal's message of a type that cdc
// does not know becomes an OpaqueMessage that keeps its text.
func UnmarshalFile(cdc codec.JSONCodec, text []byte, into proto.Message) error {
	err := cdc.UnmarshalJSON(text, into)
	if err == nil {
		return nil
	}
	var file map[string]any
	decoder := json.NewDecoder(bytes.NewReader(text))
	if decoder.UseNumber(); decoder.Decode(&file) != nil {
		return err
	}
	records, _ := file["elections"].([]any)
	wrapped := false
	for _, record := range append(records, file["record"]) {
		messages, _ := member(member(record, "election"), "messages").([]any)
		for i, message := range messages {
			if url, ok := member(message, "@type").(string); ok && hasUnknownType(cdc, message, 0) {
				kept, _ := json.Marshal(message)
				messages[i], wrapped = map[string]any{"@type": opaqueTypeURL, "type_url": url, "json": string(kept)}, true
			}
		}
	}
	if !wrapped {
		return err
	}
	if text, err = json.Marshal(file); err != nil {
		return err
	}
	into.Reset()
	return cdc.UnmarshalJSON(text, into)
}

func member(object any, name string) any {
	members, _ := object.(map[string]any)
	return members[name]
}

// hasUnknownType tells a type that a release has dropped from a file that is damaged.
func hasUnknownType(cdc codec.JSONCodec, value any, depth int) bool {
	var inner []any
	switch value := value.(type) {
	case []any:
		inner = value
	case map[string]any:
		if url, ok := value["@type"].(string); ok {
			bare, _ := json.Marshal(map[string]string{"@type": url})
			if cdc.UnmarshalJSON(bare, new(codectypes.Any)) != nil {
				return true
			}
		}
		// The answer is the same in any order.
		for _, field := range value {
			inner = append(inner, field)
		}
	}
	return depth < maxMessageDepth && slices.ContainsFunc(inner, func(v any) bool { return hasUnknownType(cdc, v, depth+1) })
}
