package audit

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"google.golang.org/grpc"

	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

var voters = testchain.Addresses("delegate", 3)

// manifest is the one that an export of the record would have.
func manifest(r *Record) (items []types.AuditItem, err error) {
	for item, err := range inMemory(r).items {
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

// recorded returns the file of an election in which the third delegate did not vote.
func recorded(tb testing.TB, private bool) (*testchain.Chain, []byte) {
	c := testchain.New(tb, testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3))
	c.Delegate(c.Account("holder", 7), testchain.To(0, 7))
	id := c.OpenElection(types.MsgCreateElection{PrivateBallots: private, Disclosure: types.DISCLOSURE_TOTALS})
	c.Vote(voters[0], id, 0)
	c.Vote(voters[1], id, 1)
	_, err := Export(tb.Context(), c.Query, c.ChainID, id)
	require.ErrorIs(tb, err, types.ErrNoResult)
	c.Tally(id)
	c.Reshare(1, testchain.Address("successor"))
	record, err := Export(tb.Context(), c.Query, c.ChainID, id)
	require.NoError(tb, err)
	var file bytes.Buffer
	require.NoError(tb, Write(&file, c.Codec, record))
	return c, file.Bytes()
}

func TestARecordVerifiesOffline(t *testing.T) {
	c, file := recorded(t, true)
	windows, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(bytes.ReplaceAll(file, []byte("\n"), []byte("\r\n")))
	require.NoError(t, err)
	for _, saved := range [][]byte{file, windows} {
		record, err := Read(bytes.NewReader(saved), c.Codec)
		require.NoError(t, err)
		report, err := Verify(record)
		require.NoError(t, err)
		require.Equal(t, "OUTCOME_PASSED", report.Outcome)
		require.Contains(t, strings.Join(report.Trusted, " "), "TEST keys")
		_, err = Counted(record, voters[1])
		require.NoError(t, err)
		_, err = Counted(record, voters[2])
		require.ErrorContains(t, err, "no ballot")
	}
}

// Every later release must verify this file, which pins the statements and transcripts too.
func TestFormat1StillVerifies(t *testing.T) {
	file, err := os.ReadFile("testdata/record-v1.json")
	require.NoError(t, err)
	record, err := Read(bytes.NewReader(file), codectestutil.CodecOptions{}.NewCodec())
	require.NoError(t, err)
	_, err = Verify(record)
	require.NoError(t, err)
	require.Equal(t, []uint64{8, 2, 0}, record.Record.Election.Result.Totals)
}

func TestAnyChangeFailsAndIsNamed(t *testing.T) {
	type record = types.ElectionRecord
	for _, private := range []bool{false, true} {
		c, file := recorded(t, private)
		changes := map[string][]func(*record){
			"outcome":             {func(r *record) { r.Election.Result.Outcome = types.OUTCOME_REJECTED }},
			"in the record twice": {func(r *record) { r.Ballots = append(r.Ballots, r.Ballots[0]) }},
			"has been added":      {func(r *record) { r.Ballots = append(r.Ballots, types.Ballot{Slot: 2}) }},
			"snapshot":            {func(r *record) { r.Snapshot.Root[0]++ }},
			"tally":               {func(r *record) { r.Tally.Cells = r.Shares[0].Vector }, func(r *record) { r.Tally.Proof.Commitment[31]++ }},
		}
		for i := range 3 {
			changes[fmt.Sprint("power of slot ", i)] = []func(*record){
				func(r *record) { r.Powers[i].Ciphertext = r.Powers[(i+1)%3].Ciphertext },
				func(r *record) { r.Powers = slices.Delete(r.Powers, i, i+1) },
			}
			changes[fmt.Sprintf("figure totals[%d]", i)] = []func(*record){func(r *record) { r.Election.Result.Totals[i]++ }}
			changes[fmt.Sprintf("figure basis_points[%d]", i)] = []func(*record){func(r *record) { r.Election.Result.BasisPoints[i] += 100 }}
		}
		changes["figure totals[2]"] = append(changes["figure totals[2]"], func(r *record) { r.Election.Result.Totals = r.Election.Result.Totals[:2] })
		for i := range 2 {
			changes[fmt.Sprint("ballot of slot ", i)] = []func(*record){
				func(r *record) {
					r.Ballots[i].Choices, r.Ballots[i].Vector = r.Ballots[1-i].Choices, r.Ballots[1-i].Vector
				},
				func(r *record) { r.Ballots = slices.Delete(r.Ballots, i, i+1); r.Tally.Ballots-- },
			}
			changes[fmt.Sprint("share ", i+1)] = []func(*record){
				func(r *record) { r.Shares[i].Vector = r.Shares[1-i].Vector },
				func(r *record) { r.Shares = slices.Delete(r.Shares, i, i+1) },
			}
		}
		for name, edits := range changes {
			for _, edit := range edits {
				r, err := Read(bytes.NewReader(file), c.Codec)
				require.NoError(t, err)
				edit(&r.Record)
				_, err = Verify(r)
				require.ErrorContains(t, err, name)

				r.Manifest, err = manifest(r)
				require.NoError(t, err)
				_, err = Verify(r)
				require.Error(t, err, "%s, by a forger who also rewrites the manifest", name)
			}
		}
	}
}

func TestAnElectionWithNoTallyClaimsNoProof(t *testing.T) {
	c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithDelegates(1))
	unstarted, untallied := c.CreateElection(types.MsgCreateElection{}), c.OpenElection(types.MsgCreateElection{})
	unended := c.Export().Kite.Elections[0]
	c.CloseVoting(untallied)
	c.EndBlockAt(c.Election(untallied).Deadline())
	for id, want := range map[uint64]string{unstarted: "nothing to count", untallied: "none to prove"} {
		record, err := Export(t.Context(), c.Query, c.ChainID, id)
		require.NoError(t, err)
		report, err := Verify(record)
		require.NoError(t, err)
		require.Contains(t, report.Checked[len(report.Checked)-1], want)

		record.Record = unended
		record.Manifest, err = manifest(record)
		require.NoError(t, err)
		_, err = Verify(record)
		require.ErrorContains(t, err, "it has not ended")
	}
}

// endlessBallots is a node whose list of ballots always has another page.
type endlessBallots struct{ types.QueryClient }

func (endlessBallots) Ballots(_ context.Context, request *types.QueryBallotsRequest, _ ...grpc.CallOption) (*types.QueryBallotsResponse, error) {
	return &types.QueryBallotsResponse{Pagination: &query.PageResponse{NextKey: append(request.Pagination.Key, 1)}}, nil
}

func TestAListThatNeverEndsIsGivenUp(t *testing.T) {
	require.ErrorContains(t, readBallots(t.Context(), endlessBallots{}, &Record{}), "try another node")
}

func TestOtherFilesAreRefused(t *testing.T) {
	c, file := recorded(t, false)
	for want, from := range map[string]io.Reader{
		"larger than any record": &repeating{text: " "},
		"more after its end":     strings.NewReader(`{"version": 1} {}`),
		"is there twice":         strings.NewReader(`{"version": 1, "record": {"holder_ballots": [], "holderBallots": []}}`),
		"does not start with [":  strings.NewReader(`{"version": 1, "manifest": {}}`),
		"does not start with {":  strings.NewReader(`[]`),
		"use a newer one":        strings.NewReader(`{"version": 2, "more": 1}`),
		"it has no version":      strings.NewReader(`{}`),
		"unknown field":          strings.NewReader(`{"version": 1, "more": 1}`),
		"line 3":                 strings.NewReader("{\n\n,"),
		"not an audit record":    bytes.NewReader(file[:len(file)/2]),
	} {
		_, err := Read(from, c.Codec)
		require.ErrorContains(t, err, want)
	}
}

// FuzzRecord rewrites the manifest, so that its mutations reach the proofs.
func FuzzRecord(f *testing.F) {
	c, file := recorded(f, true)
	seed, err := Read(bytes.NewReader(file), c.Codec)
	require.NoError(f, err)
	seed.Manifest = nil
	f.Add(file)
	f.Add(c.Codec.MustMarshal(seed))
	f.Fuzz(func(t *testing.T, data []byte) {
		record, err := Read(bytes.NewReader(data), c.Codec)
		if err != nil {
			if record = new(Record); record.Unmarshal(data) != nil {
				return
			}
		}
		record.Manifest, _ = manifest(record)
		if _, err := Verify(record); err == nil && record.Record.Election.Result.Outcome.Tallied() {
			require.Equal(t, types.OUTCOME_PASSED, record.Record.Election.Result.Outcome)
		}
	})
}
