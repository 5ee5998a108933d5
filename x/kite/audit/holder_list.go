package audit

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/kitevote/kite/x/kite/types"
)

// Anyone can be a holder, and each ballot has a whole vector, so no file size is enough for that list.
// Its first ballot stays in the record's text. The later ones are read and written one at a time.

const (
	// maxHolderBallots leaves their lines of the manifest room within MaxFileSize, in UTF-16 too.
	maxHolderBallots = 500_000
	// holderBallotSize is more than a ballot with the largest set takes, in UTF-16 too.
	holderBallotSize = 1 << 20
	holderIndent     = indent + indent + indent
)

var errTooManyHolders = fmt.Errorf("the file has over %d holders' ballots, which is more than this release reads", maxHolderBallots)

// passFirstHolderBallot reads a record's text up to the end of that ballot, if there is one.
func passFirstHolderBallot(decoder *json.Decoder) bool {
	if !enter(decoder, "record") || !enter(decoder, "holder_ballots") {
		return false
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

// writeWithHolders writes a record's text, with the later ballots after its first.
func writeWithHolders(w io.Writer, cdc codec.JSONCodec, text []byte, later []types.HolderBallot) error {
	if decoder := json.NewDecoder(bytes.NewReader(text)); len(later) > 0 && passFirstHolderBallot(decoder) {
		if _, err := w.Write(text[:decoder.InputOffset()]); err != nil {
			return err
		}
		text = text[decoder.InputOffset():]
	}
	for i := range later {
		compact, err := cdc.MarshalJSON(&later[i])
		if err != nil {
			return err
		}
		item := bytes.NewBufferString(",\n" + holderIndent)
		if err := json.Indent(item, compact, holderIndent, indent); err != nil {
			return err
		}
		if _, err := item.WriteTo(w); err != nil {
			return err
		}
	}
	_, err := w.Write(text)
	return err
}

// splitFile is a record's file, with the later ballots cut out of its text.
type splitFile struct {
	text  []byte
	later []types.HolderBallot
	// badBallot is the first that did not decode. The file may yet turn out to have a later version.
	badBallot error
	cutAt     int64
	cutLines  int
}

// Write takes more of the text.
func (f *splitFile) Write(p []byte) (int, error) {
	f.text = append(f.text, p...)
	return len(p), nil
}

// cutHolders reads on while there are ballots, and gives limit back what they took. It reports whether the text
// is worth reading to its end: where that is not JSON, the part that shows it has been read.
func (f *splitFile) cutHolders(from io.Reader, limit *io.LimitedReader, cdc codec.JSONCodec) (readOn bool, err error) {
	decoder := json.NewDecoder(io.TeeReader(from, f))
	if !passFirstHolderBallot(decoder) {
		return true, nil
	}
	f.cutAt = decoder.InputOffset()
	for left, start, count := limit.N, f.cutAt, 2; decoder.More(); count++ {
		if count > maxHolderBallots {
			return false, errTooManyHolders
		}
		var (
			encoded json.RawMessage
			ballot  types.HolderBallot
		)
		if err := decoder.Decode(&encoded); err != nil {
			// Reading on meets any other error again.
			_, isSyntax := errors.AsType[*json.SyntaxError](err)
			return !isSyntax, nil
		}
		if err := cdc.UnmarshalJSON(encoded, &ballot); err != nil && f.badBallot == nil {
			f.badBallot = fmt.Errorf("holder's ballot %d: %w", count, err)
		}
		f.later = append(f.later, ballot)

		end := f.cutAt + decoder.InputOffset() - start
		start = decoder.InputOffset()
		f.cutLines += bytes.Count(f.text[f.cutAt:end], []byte("\n"))
		f.text = slices.Delete(f.text, int(f.cutAt), int(end))
		limit.N = min(limit.N+holderBallotSize, left)
	}
	return true, nil
}

// line returns the file's line for an offset in the text.
func (f *splitFile) line(offset int64) int {
	line := 1 + bytes.Count(f.text[:offset], []byte("\n"))
	if offset >= f.cutAt {
		line += f.cutLines
	}
	return line
}
