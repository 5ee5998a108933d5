package audit

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// heapWatch finds the most memory in use at the moments when it is sampled, beyond what was at first.
type heapWatch struct {
	first, most uint64
	// unsampled counts the bytes written since the last sample.
	unsampled int
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func watchHeap() *heapWatch {
	first := liveHeap()
	return &heapWatch{first: first, most: first}
}

func (h *heapWatch) grown() uint64 {
	h.most = max(h.most, liveHeap())
	return h.most - h.first
}

// Write samples as a file passes.
func (h *heapWatch) Write(p []byte) (int, error) {
	if h.unsampled += len(p); h.unsampled > 2<<20 {
		h.unsampled = 0
		h.grown()
	}
	return len(p), nil
}

// crowd is a node that gives an election many holders' ballots, with no proofs.
type crowd struct {
	types.QueryClient
	holders, setSize int
}

func (n crowd) Tally(ctx context.Context, request *types.QueryTallyRequest, _ ...grpc.CallOption) (*types.QueryTallyResponse, error) {
	response, err := n.QueryClient.Tally(ctx, request)
	if err == nil {
		response.Tally.HolderBallots = uint64(n.holders)
	}
	return response, err
}

func (n crowd) HolderBallots(_ context.Context, request *types.QueryHolderBallotsRequest, _ ...grpc.CallOption) (*types.QueryHolderBallotsResponse, error) {
	const perPage = 10
	var first uint32
	if key := request.Pagination.Key; key != nil {
		first = binary.BigEndian.Uint32(key)
	}
	response := &types.QueryHolderBallotsResponse{Ballots: withHolders(perPage, n.setSize).Record.HolderBallots}
	for i := range response.Ballots {
		response.Ballots[i].Voter, response.Ballots[i].Reason = fmt.Sprintf("holder%038d", int(first)+i), ""
	}
	if next := first + perPage; int(next) < n.holders {
		response.Pagination = &query.PageResponse{NextKey: binary.BigEndian.AppendUint32(nil, next)}
	}
	return response, nil
}

func TestASpoolsMemoryDoesNotGrowWithItsHolders(t *testing.T) {
	if testing.Short() {
		t.Skip("writes and reads 50 MB of JSON")
	}
	c, _ := recorded(t, false)
	// The first is large for its vectors, and the second for its manifest.
	for _, node := range []crowd{{c.Query, 200, 1024}, {c.Query, 30_000, 1}} {
		const most = 2 << 20
		file, err := os.Create(filepath.Join(t.TempDir(), "record.json"))
		require.NoError(t, err)
		heap := watchHeap()
		spool, err := ExportSpool(t.Context(), node, c.ChainID, 1)
		require.NoError(t, err)
		require.NoError(t, spool.Write(io.MultiWriter(file, heap), c.Codec))
		require.Less(t, heap.grown(), uint64(most), "exporting %d", node.holders)
		require.NoError(t, spool.Close())

		heap = watchHeap()
		spool, err = ReadSpool(io.TeeReader(io.NewSectionReader(file, 0, MaxFileSize), heap), c.Codec)
		require.NoError(t, err)
		_, _, err = spool.parts().checkManifest()
		require.NoError(t, err)
		_, err = spool.Counted(fmt.Sprintf("holder%038d", node.holders-1))
		require.NoError(t, err)
		require.Less(t, heap.grown(), uint64(most), "reading %d", node.holders)
		require.NoError(t, spool.Close())
		require.NoError(t, file.Close())
	}
}

func TestACraftedFileTakesLittleMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("reads over 100 MB of JSON")
	}
	const record, tooLarge, cutShort = `{"version": 1, "record": {`, "larger than any record", "unexpected end"
	long := strings.Repeat("A", 40_000)
	for _, test := range []struct{ start, repeated, want string }{
		{record + `"powers": [`, `{},`, tooLarge},
		{record + `"powers": [`, `{"address": "` + long + `"},`, tooLarge},
		{record + `"ballots": [`, `{},`, tooLarge},
		{record + `"ballots": [`, `{"vector": "` + long + `"},`, tooLarge},
		{record + `"ballots": [`, `{"choices": [` + strings.Repeat("0,", 2000) + `0]},`, tooLarge},
		{record + `"shares": [` + strings.Repeat("{},", maxRestCommas) + `{}], `, " ", tooLarge},
		{record + `"holder_ballots": [{"choices": [`, `0,`, tooLarge},
		{record + `"holder_ballots": [{}` + strings.Repeat(" ", holderBallotSize+8192) + `, {}]}}`, "\n ", tooLarge},
		{record + `"holder_ballots": [`, `{"reason": "` + long + `"},`, cutShort},
		{record + `"blind_steps": [`, `{"move": {"data": "` + long + `"}},`, cutShort},
		{`{"manifest": [`, `{"name": "` + long + `"},`, cutShort},
		{`{`, `"":0,`, tooLarge},
		{`{"`, `a`, tooLarge},
		{"{\n", strings.Repeat(" ", 4096), cutShort},
	} {
		heap := watchHeap()
		file := io.MultiReader(strings.NewReader(test.start), io.LimitReader(&repeating{text: test.repeated}, 24<<20))
		_, err := ReadSpool(io.TeeReader(file, heap), plainCodec)
		require.ErrorContains(t, err, test.want, "%.60s", test.start+test.repeated)
		require.Less(t, heap.grown(), uint64(12<<20), "%.60s", test.start+test.repeated)
	}
	for _, test := range []struct{ start, repeated string }{{`{"chain_id": "`, long}, {`{`, `"chain_id": "` + long + `",`}} {
		file := &io.LimitedReader{R: io.MultiReader(strings.NewReader(test.start), &repeating{text: test.repeated}), N: MaxFileSize}
		_, err := ReadSpool(file, plainCodec)
		require.ErrorIs(t, err, errPartTooLarge)
		require.Less(t, MaxFileSize-file.N, int64(maxRestSize+holderBallotSize))
	}
}

func TestTheLargestElectionHasItsRoom(t *testing.T) {
	params := testchain.Params()
	params.MaxActiveDelegates = maxDelegates + 1
	require.ErrorContains(t, params.Validate(), "max_active_delegates")

	// The longest address that bech32 libraries take, and the longest chain id that CometBFT does.
	address, chainID := strings.Repeat("a", 400), strings.Repeat("c", 50)
	c, file := recorded(t, true)
	r, err := Read(bytes.NewReader(file), c.Codec)
	require.NoError(t, err)
	power, ballot := r.Record.Powers[0], r.Record.Ballots[0]
	power.Address, ballot.Voter, ballot.Origin.ChainId, ballot.Vector = address, address, chainID, make([]byte, 32*len(power.Ciphertext))
	require.Less(t, power.Size(), maxPowerSize)
	require.Less(t, ballot.Size(), maxBallotSize)
	public := types.Ballot{Voter: address, Choices: make([]uint32, tally.MaxRanks), Reason: strings.Repeat("a", types.MaxReasonLength)}
	require.Less(t, public.Size(), maxBallotSize)
}

func TestASpoolAgreesWithARecordInMemory(t *testing.T) {
	c, file := recordedBlind(t)
	r, err := Read(bytes.NewReader(file), c.Codec)
	require.NoError(t, err)
	want, err := Verify(r)
	require.NoError(t, err)
	sum := transcript.New("kite/audit-record/v1")
	for _, item := range r.Manifest {
		sum.Bytes(item.Digest)
	}
	require.Equal(t, fmt.Sprintf("%x", sum.Sum()), want.Hashes[0].Hex)

	fromNode, err := ExportSpool(t.Context(), c.Query, c.ChainID, 1)
	require.NoError(t, err)
	fromFile, err := ReadSpool(bytes.NewReader(file), c.Codec)
	require.NoError(t, err)
	for _, spool := range []*Spool{fromNode, fromFile} {
		var again bytes.Buffer
		require.NoError(t, spool.Write(&again, c.Codec))
		require.Equal(t, string(file), again.String())
		report, err := spool.Verify(t.Context())
		require.NoError(t, err)
		require.Equal(t, want, report)

		abandoned, cancel := context.WithCancel(t.Context())
		cancel()
		_, err = spool.Verify(abandoned)
		require.ErrorIs(t, err, context.Canceled)
		require.NoError(t, spool.Close())
	}
}

func TestOnlyALargeSpoolNeedsAFileAndItLeavesNone(t *testing.T) {
	small, large, dir := written(t, withHolders(2, 3)), written(t, withHolders(9, 1024)), t.TempDir()
	t.Setenv("TMPDIR", filepath.Join(dir, "missing"))
	_, err := ReadSpool(strings.NewReader(small), plainCodec)
	require.NoError(t, err)
	_, err = ReadSpool(strings.NewReader(large), plainCodec)
	require.ErrorContains(t, err, "set TMPDIR")

	t.Setenv("TMPDIR", dir)
	spool, err := ReadSpool(strings.NewReader(large), plainCodec)
	require.NoError(t, err)
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)
	var again strings.Builder
	require.NoError(t, spool.Write(&again, plainCodec))
	require.Equal(t, large, again.String())
	require.NoError(t, spool.Close())
}

func TestAManifestThatDoesNotFitItsRecordIsNamed(t *testing.T) {
	for want, edit := range map[string]func(m []types.AuditItem) []types.AuditItem{
		"chain id: it has moved":                 func(m []types.AuditItem) []types.AuditItem { m[0], m[1] = m[1], m[0]; return m },
		`"more" is in the manifest, but missing`: func(m []types.AuditItem) []types.AuditItem { return append(m, types.AuditItem{Name: "more"}) },
		"figure totals[2]: it has been added":    func(m []types.AuditItem) []types.AuditItem { return m[:len(m)-1] },
	} {
		_, r := readTestdata(t, "record-v1.json")
		r.Manifest = edit(r.Manifest)
		_, err := Verify(r)
		require.ErrorContains(t, err, want)
	}
}
