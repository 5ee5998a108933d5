package audit

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/kitevote/kite/x/kite/types"
)

// MaxFileSize holds the largest election that the module's ceilings allow, in UTF-16 too.
// Holders' ballots do not count toward it.
const MaxFileSize = 256 << 20

const indent = "  "

var errTooLarge = fmt.Errorf("the file is larger than any record (%d MiB, besides holders' ballots); make one with `audit export`", MaxFileSize>>20)

// Write encodes a record as indented proto JSON. A proposal's message that cdc cannot show is kept as bytes.
func Write(w io.Writer, cdc codec.JSONCodec, r *Record) error {
	printable := *r
	printable.Record.Election.Messages = types.PrintableMessages(cdc, r.Record.Election.Messages)
	holders := r.Record.HolderBallots
	first := min(len(holders), 1)
	printable.Record.HolderBallots = holders[:first]
	compact, err := cdc.MarshalJSON(&printable)
	if err == nil {
		compact, err = addedFields.omitUnused(compact)
	}
	if err != nil {
		return err
	}
	var indented bytes.Buffer
	if err := json.Indent(&indented, append(compact, '\n'), "", indent); err != nil {
		return err
	}
	return writeWithHolders(w, cdc, indented.Bytes(), holders[first:])
}

// Read decodes a record. It takes a byte-order mark and UTF-16, which a Windows shell's redirection adds.
func Read(from io.Reader, cdc codec.JSONCodec) (*Record, error) {
	file, err := readText(from, cdc)
	if err != nil {
		return nil, err
	}
	// The version comes first, so that a later format is reported as that, not as an unknown field.
	var header struct {
		Version uint32 `json:"version"`
	}
	if err := json.Unmarshal(file.text, &header); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			err = fmt.Errorf("line %d: %w", file.line(syntax.Offset), err)
		}
		return nil, notRecord(err)
	}
	if err := checkVersion(header.Version); err != nil {
		return nil, err
	}
	var record Record
	if err := cmp.Or(types.UnmarshalFile(cdc, file.text, &record), file.badBallot); err != nil {
		return nil, notRecord(err)
	}
	record.Record.HolderBallots = append(record.Record.HolderBallots, file.later...)
	return &record, nil
}

func readText(from io.Reader, cdc codec.JSONCodec) (*splitFile, error) {
	file, limit := new(splitFile), &io.LimitedReader{R: from, N: MaxFileSize + 1}
	text := transform.NewReader(limit, unicode.BOMOverride(unicode.UTF8.NewDecoder()))
	readOn, err := file.cutHolders(text, limit, cdc)
	if readOn {
		_, err = io.Copy(file, text)
	}
	if limit.N == 0 {
		return nil, errTooLarge
	}
	return file, err
}

func checkVersion(version uint32) error {
	switch {
	case version == 0:
		return notRecord(errors.New("it has no version"))
	case version > Version:
		return fmt.Errorf("the record has version %d, and this release reads up to %d; use a newer one", version, Version)
	default:
		return nil
	}
}

// notRecord quotes the cause, which may repeat bytes of the file.
func notRecord(cause error) error {
	return fmt.Errorf("this is not an audit record: %.200q; make one with `audit export`", cause.Error())
}
