package audit

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/types"
)

var plainCodec = codec.NewProtoCodec(codectypes.NewInterfaceRegistry())

// withHolders has the shape of a record, and no proofs.
func withHolders(holders, setSize int) *Record {
	r := &Record{Version: Version, ChainId: "kite-1"}
	delegation := &types.Delegation{AnonymitySet: slices.Repeat([]uint32{1 << 31}, setSize), Vector: make([]byte, setSize*elgamal.CiphertextSize)}
	for i := range holders {
		r.Record.HolderBallots = append(r.Record.HolderBallots, types.HolderBallot{
			Voter: fmt.Sprint("holder", i+1), Choices: []uint32{1}, Reason: strings.Repeat("<", types.MaxReasonLength), Delegation: delegation,
		})
	}
	return r
}

func written(t *testing.T, r *Record) string {
	var file strings.Builder
	require.NoError(t, Write(&file, plainCodec, r))
	return file.String()
}

func inUTF16(t *testing.T, text string) string {
	saved, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
	require.NoError(t, err)
	return saved
}

func TestHoldersBallotsAreWrittenAndReadAsPlainJSON(t *testing.T) {
	for holders := range 5 {
		r := withHolders(holders, 3)
		file := written(t, r)
		var plain Record
		require.NoError(t, plainCodec.UnmarshalJSON([]byte(file), &plain))
		require.Equal(t, plainCodec.MustMarshal(r), plainCodec.MustMarshal(&plain))
		var compact, indented bytes.Buffer
		require.NoError(t, json.Compact(&compact, []byte(file)))
		require.NoError(t, json.Indent(&indented, compact.Bytes(), "", "  "))
		require.Equal(t, indented.String()+"\n", file)

		for _, saved := range []string{file, compact.String(), inUTF16(t, file), strings.ReplaceAll(file, ",\n", " \n ,"), strings.Replace(file, "holder_ballots", "holderBallots", 1)} {
			for _, from := range []io.Reader{strings.NewReader(saved), iotest.OneByteReader(strings.NewReader(saved))} {
				read, err := Read(from, plainCodec)
				require.NoError(t, err)
				require.Equal(t, plainCodec.MustMarshal(r), plainCodec.MustMarshal(read))
			}
		}
	}
}

func TestAFaultAmongHoldersBallotsIsPlaced(t *testing.T) {
	file := written(t, withHolders(4, 3))
	read := func(text string) error {
		_, err := Read(strings.NewReader(text), plainCodec)
		return err
	}
	for _, place := range []string{`"chain_id"`, `"holder1"`, `"holder2"`, `"holder4"`, `"manifest"`} {
		before, after, _ := strings.Cut(file, place)
		require.ErrorContains(t, read(before+"?"+after), fmt.Sprintf("line %d:", 1+strings.Count(before, "\n")), place)
		require.ErrorContains(t, read(before), "unexpected end", place)
		failure := errors.New("the disk failed")
		_, err := Read(io.MultiReader(strings.NewReader(before), iotest.ErrReader(failure)), plainCodec)
		require.ErrorIs(t, err, failure, place)
	}
	unknown := strings.Replace(file, `"holder3"`, `"holder3", "more": 1`, 1)
	require.ErrorContains(t, read(unknown), "holder's ballot 3: unknown field")
	require.ErrorContains(t, read(strings.Replace(unknown, `"version": 1`, `"version": 2`, 1)), "use a newer one")
}

func TestTheLargestHoldersBallotHasItsRoom(t *testing.T) {
	one, two := written(t, withHolders(1, fold.MaxEntries)), written(t, withHolders(2, fold.MaxEntries))
	// The rest is for its addresses and its proof.
	require.Less(t, len(inUTF16(t, two))-len(inUTF16(t, one)), holderBallotSize-4096)
}

type repeating struct {
	text string
	at   int
}

func (r *repeating) Read(p []byte) (int, error) {
	n := copy(p, r.text[r.at:])
	r.at = (r.at + n) % len(r.text)
	return n, nil
}

func TestHoldersCannotMakeARecordTooLarge(t *testing.T) {
	if testing.Short() {
		t.Skip("reads over 256 MiB")
	}
	const holders = 2700
	from, to := io.Pipe()
	go func() { to.CloseWithError(Write(to, plainCodec, withHolders(holders, 1024))) }()
	counted := &io.LimitedReader{R: from, N: 2 * MaxFileSize}
	read, err := Read(counted, plainCodec)
	require.NoError(t, err)
	require.Less(t, counted.N, int64(MaxFileSize))
	require.Len(t, read.Record.HolderBallots, holders)
}

func TestAListOfHoldersHasLimitsToo(t *testing.T) {
	if testing.Short() {
		t.Skip("reads over 256 MiB")
	}
	const start = `{"version": 1, "record": {"holder_ballots": [{}, {}`
	space := strings.Repeat(" ", 4096)
	for _, test := range []struct{ once, repeated, want string }{
		{"", ", {}", "over 500000 holders' ballots"},
		{", {}, {?", space, "line 1"},
		{`, {"reason": "`, space, "larger than any record"},
		// Small ballots earn no room for the rest.
		{strings.Repeat(", {}", 1000) + "]}}", space, "larger than any record"},
	} {
		_, err := Read(io.MultiReader(strings.NewReader(start+test.once), io.LimitReader(&repeating{text: test.repeated}, MaxFileSize+1<<20)), plainCodec)
		require.ErrorContains(t, err, test.want)
	}
}
