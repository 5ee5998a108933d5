package audit

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/types"
)

// MaxFileSize holds the largest election that the module's ceilings allow, in UTF-16 too.
// The largest with confidential ballots fits only in UTF-8. Holders' ballots do not count toward it.
const MaxFileSize = 256 << 20

// A file's lists are decoded an item at a time. What stays in memory has the limits of the largest election,
// since a few bytes of JSON can stand for far more there.
const (
	// maxHolderBallots leaves their lines of the manifest room within MaxFileSize, in UTF-16 too.
	maxHolderBallots = 500_000
	// holderBallotSize is more than a ballot with the largest set takes, in UTF-16 too. No other item is as long.
	holderBallotSize = 5 << 18
	// maxDelegates is the module's ceiling on active delegates. The sizes after it are encoded ones.
	maxDelegates  = 20_000
	maxPowerSize  = 512
	maxBallotSize = 5 << 10
	// The rest is the election, shares, keys and committees. A proposal's messages can be long as JSON.
	maxRestSize   = 16 << 20
	maxRestCommas = 1 << 19
)

var (
	errTooLarge       = fmt.Errorf("the file is larger than any record (%d MiB, besides holders' ballots); make one with `audit export`", MaxFileSize>>20)
	errPartTooLarge   = errors.New("a part of the file is larger than any record's; make one with `audit export`")
	errTooManyHolders = fmt.Errorf("the file has over %d holders' ballots, which is more than this release reads", maxHolderBallots)
)

// Read decodes a record. It takes a byte-order mark and UTF-16, which a Windows shell's redirection adds.
// It keeps all of the record in memory; [ReadSpool] does not.
func Read(from io.Reader, cdc codec.JSONCodec) (*Record, error) {
	r := new(Record)
	if err := inMemory(r).read(from, cdc); err != nil {
		return nil, err
	}
	return r, nil
}

func (p parts) read(from io.Reader, cdc codec.JSONCodec) error {
	text := newSource(from)
	f := &fileReader{parts: p, cdc: cdc, source: text, decoder: json.NewDecoder(text), seen: map[string]bool{}}
	f.decoder.UseNumber()
	if err := f.file(); err != nil {
		return text.explain(f.decoder, err)
	}
	// The version comes first, so that a later format is reported as that, not as an unknown field.
	var header struct {
		Version uint32 `json:"version"`
	}
	if err := json.Unmarshal(f.rest, &header); err != nil {
		return notRecord(err)
	}
	if err := checkVersion(header.Version); err != nil {
		return err
	}
	var whole Record
	if err := types.UnmarshalFile(cdc, f.rest, &whole); err != nil {
		return notRecord(err)
	}
	if f.badItem != nil {
		return notRecord(f.badItem)
	}
	lists := &p.head.Record
	whole.Record.Powers, whole.Record.Ballots = lists.Powers, lists.Ballots
	whole.Record.BlindSteps, whole.Record.HolderBallots, whole.Manifest = lists.BlindSteps, lists.HolderBallots, p.head.Manifest
	*p.head = whole
	return nil
}

// fileReader puts a file's lists in its parts, and keeps the rest as text.
type fileReader struct {
	parts
	cdc     codec.JSONCodec
	source  *source
	decoder *json.Decoder
	rest    []byte
	commas  int
	// seen has the record and the lists that have been read. Other programs may take another of two than we would.
	seen map[string]bool
	// badItem is the first that did not decode. The file may yet turn out to have a later version.
	badItem error
}

func (f *fileReader) file() error {
	if err := f.object("the file", f.fileMember); err != nil {
		return err
	}
	switch _, err := f.token(); {
	case errors.Is(err, io.EOF):
		return nil
	case err != nil:
		return err
	default:
		return notRecord(errors.New("there is more after its end"))
	}
}

func (f *fileReader) fileMember(name string) error {
	switch name {
	case "record":
		if err := f.keepName(name); err != nil {
			return err
		}
		return f.object("its record", f.recordMember)
	case "manifest":
		return readList(f, "manifest item", f.manifest.add)
	default:
		return f.keepMember(name)
	}
}

func (f *fileReader) recordMember(name string) error {
	switch name {
	case "powers":
		return readList(f, "power", f.addPower)
	case "ballots":
		return readList(f, "ballot", f.addBallot)
	case "blind_steps", "blindSteps":
		return readList(f, "blind step", f.steps.add)
	case "holder_ballots", "holderBallots":
		return f.holderBallots()
	default:
		return f.keepMember(name)
	}
}

func (f *fileReader) addPower(power types.EncryptedPower) error {
	powers := &f.head.Record.Powers
	if len(*powers) == maxDelegates || power.Size() > maxPowerSize {
		return errPartTooLarge
	}
	*powers = append(*powers, power)
	return nil
}

func (f *fileReader) addBallot(ballot types.Ballot) error {
	ballots := &f.head.Record.Ballots
	if len(*ballots) == maxDelegates || ballot.Size() > maxBallotSize || len(ballot.Choices) > tally.MaxCells {
		return errPartTooLarge
	}
	*ballots = append(*ballots, ballot)
	return nil
}

// holderBallots gives the file's limit back what each takes. Anyone can be a holder, so no size is enough for that list.
func (f *fileReader) holderBallots() error {
	file, left := f.source.file, f.source.file.N
	return readList(f, "holder's ballot", func(ballot types.HolderBallot) error {
		if f.holders.len() == maxHolderBallots {
			return errTooManyHolders
		}
		file.N = min(file.N+holderBallotSize, left)
		return f.holders.add(ballot)
	})
}

func readList[T any, P message[T]](f *fileReader, item string, add func(T) error) error {
	if isNull, err := f.open("its list of each "+item, '['); err != nil || isNull {
		return err
	}
	for number := 1; f.decoder.More(); number++ {
		text, err := f.value(holderBallotSize)
		if err != nil {
			return err
		}
		var decoded T
		if err := f.cdc.UnmarshalJSON(text, P(&decoded)); err != nil && f.badItem == nil {
			f.badItem = fmt.Errorf("%s %d: %w", item, number, err)
		}
		if err := add(decoded); err != nil {
			return err
		}
	}
	return f.end(']')
}

// object calls member to read the value of each name.
func (f *fileReader) object(what string, member func(name string) error) error {
	isNull, err := f.open(what, '{')
	if err != nil {
		return err
	}
	if isNull {
		return f.keep([]byte("null"))
	}
	f.rest = append(f.rest, '{')
	for f.decoder.More() {
		token, err := f.token()
		if err != nil {
			return err
		}
		name, _ := token.(string)
		if err := member(name); err != nil {
			return err
		}
	}
	f.rest = append(f.rest, '}')
	return f.end('}')
}

// open reads the start of an object or a list that a file has only once.
func (f *fileReader) open(what string, start json.Delim) (isNull bool, err error) {
	if f.seen[what] {
		return false, notRecord(fmt.Errorf("%s is there twice", what))
	}
	f.seen[what] = true
	token, err := f.token()
	if err == nil && token != nil && token != start {
		err = notRecord(fmt.Errorf("%s does not start with %s", what, start))
	}
	return token == nil, err
}

// end reads the end of an object or a list. The decoder also stops short of it at more white space than it may hold.
func (f *fileReader) end(want json.Delim) error {
	token, err := f.token()
	if err == nil && token != want {
		return errPartTooLarge
	}
	return err
}

func (f *fileReader) keepMember(name string) error {
	if err := f.keepName(name); err != nil {
		return err
	}
	text, err := f.value(maxRestSize)
	if err != nil {
		return err
	}
	return f.keep(text)
}

func (f *fileReader) keepName(name string) error {
	text, err := json.Marshal(name)
	if err != nil {
		return err
	}
	if !bytes.HasSuffix(f.rest, []byte("{")) {
		text = slices.Insert(text, 0, ',')
	}
	return f.keep(append(text, ':'))
}

func (f *fileReader) keep(text []byte) error {
	if f.commas += bytes.Count(text, []byte(",")); f.commas > maxRestCommas || len(f.rest)+len(text) > maxRestSize {
		return errPartTooLarge
	}
	f.rest = append(f.rest, text...)
	return nil
}

func (f *fileReader) token() (json.Token, error) {
	f.source.allowed = holderBallotSize
	return f.decoder.Token()
}

func (f *fileReader) value(most int) (text json.RawMessage, err error) {
	f.source.allowed = most
	if err := f.decoder.Decode(&text); err != nil {
		return nil, err
	}
	// The decoder may have read some of it ahead.
	if len(text) > most {
		return nil, errPartTooLarge
	}
	f.source.allowed = holderBallotSize
	return text, nil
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
