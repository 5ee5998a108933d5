package audit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/kitevote/kite/x/kite/types"
)

const indent = "  "

// Write encodes a record as indented proto JSON. A proposal's message that cdc cannot show is kept as bytes.
func Write(w io.Writer, cdc codec.JSONCodec, r *Record) error { return inMemory(r).write(w, cdc) }

// write encodes the record with only the first item of each long list, and puts the others in one at a time.
func (p parts) write(w io.Writer, cdc codec.JSONCodec) error {
	text, err := p.outline(cdc)
	if err != nil {
		return err
	}
	out := &splicer{w: w, cdc: cdc, text: text}
	if err := splice(out, p.steps, "record", "blind_steps"); err != nil {
		return err
	}
	if err := splice(out, p.holders, "record", "holder_ballots"); err != nil {
		return err
	}
	if err := splice(out, p.manifest, "manifest"); err != nil {
		return err
	}
	return out.copyTo(len(text))
}

func (p parts) outline(cdc codec.JSONCodec) (text []byte, err error) {
	r := *p.head
	r.Record.Election.Messages = types.PrintableMessages(cdc, r.Record.Election.Messages)
	if r.Record.BlindSteps, err = first(p.steps); err != nil {
		return nil, err
	}
	if r.Record.HolderBallots, err = first(p.holders); err != nil {
		return nil, err
	}
	if r.Manifest, err = first(p.manifest); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = encode(&out, cdc, &r, addedFields, "")
	return append(out.Bytes(), '\n'), err
}

// first returns no more than one item.
func first[T any](l list[T]) ([]T, error) {
	for item, err := range l.all {
		return []T{item}, err
	}
	return nil, nil
}

func encode[T any, P message[T]](out *bytes.Buffer, cdc codec.JSONCodec, value P, added fields, prefix string) error {
	compact, err := cdc.MarshalJSON(value)
	if err != nil {
		return err
	}
	if compact, err = added.omitUnused(compact); err != nil {
		return err
	}
	return json.Indent(out, compact, prefix, indent)
}

// splicer writes a record's outline in pieces.
type splicer struct {
	w       io.Writer
	cdc     codec.JSONCodec
	text    []byte
	written int
}

func (s *splicer) copyTo(end int) error {
	_, err := s.w.Write(s.text[s.written:end])
	s.written = end
	return err
}

// splice writes the outline up to the first item of the list at path, and then that list's later items.
func splice[T any, P message[T]](s *splicer, l list[T], path ...string) error {
	if l.len() < 2 {
		return nil
	}
	name, decoder := strings.Join(path, "."), json.NewDecoder(bytes.NewReader(s.text))
	if !passFirstItem(decoder, path) {
		return fmt.Errorf("the codec did not write %s as proto JSON", name)
	}
	if err := s.copyTo(int(decoder.InputOffset())); err != nil {
		return err
	}
	prefix, added, isFirst := strings.Repeat(indent, len(path)+1), addedFields.under(name), true
	for item, err := range l.all {
		if err != nil {
			return err
		}
		if isFirst {
			isFirst = false
			continue
		}
		out := bytes.NewBufferString(",\n" + prefix)
		if err := encode(out, s.cdc, P(&item), added, prefix); err != nil {
			return err
		}
		if _, err := out.WriteTo(s.w); err != nil {
			return err
		}
	}
	return nil
}

// passFirstItem reads up to the end of the first item of the list at path, if there is one.
func passFirstItem(decoder *json.Decoder, path []string) bool {
	for _, member := range path {
		if !enter(decoder, member) {
			return false
		}
	}
	token, _ := decoder.Token()
	return token == json.Delim('[') && decoder.More() && decoder.Decode(new(json.RawMessage)) == nil
}

// enter reads an object up to the value of a member.
func enter(decoder *json.Decoder, member string) bool {
	if token, _ := decoder.Token(); token != json.Delim('{') {
		return false
	}
	for decoder.More() {
		if name, err := decoder.Token(); err != nil || name == member {
			return err == nil
		}
		if decoder.Decode(new(json.RawMessage)) != nil {
			return false
		}
	}
	return false
}
