package audit

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"

	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// smallPages is a node that gives two blind steps at a time.
type smallPages struct{ types.QueryClient }

func (n smallPages) BlindSteps(ctx context.Context, request *types.QueryBlindStepsRequest, _ ...grpc.CallOption) (*types.QueryBlindStepsResponse, error) {
	request.Pagination.Limit = 2
	return n.QueryClient.BlindSteps(ctx, request)
}

// recordedBlind returns the file of an election whose first committee took three steps, and whose second took five.
func recordedBlind(tb testing.TB) (*testchain.Chain, []byte) {
	c := testchain.New(tb, testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3))
	id := c.OpenElection(types.MsgCreateElection{Disclosure: types.DISCLOSURE_BLIND})
	c.Vote(voters[0], id, 1)
	c.Vote(voters[1], id, 0)
	c.CloseVoting(id)
	for range 3 {
		c.BlindStep(id)
	}
	c.Reshare(1, testchain.Address("successor"))
	c.Tally(id)
	record, err := Export(tb.Context(), smallPages{c.Query}, c.ChainID, id)
	require.NoError(tb, err)
	var file bytes.Buffer
	require.NoError(tb, Write(&file, c.Codec, record))
	return c, file.Bytes()
}

func TestABlindRecordHoldsEveryStep(t *testing.T) {
	c, file := recordedBlind(t)
	read := func() *Record {
		r, err := Read(bytes.NewReader(file), c.Codec)
		require.NoError(t, err)
		return r
	}
	report, err := Verify(read())
	require.NoError(t, err)
	require.Equal(t, "OUTCOME_PASSED", report.Outcome)
	require.Contains(t, strings.Join(report.Checked, " "), "Blind steps (8)")
	require.Len(t, read().Committees, 2)

	for i := range 8 {
		r, name := read(), fmt.Sprint("blind step ", i+1)
		if move := &r.Record.BlindSteps[i].Move; len(move.Sums) > 0 {
			move.Sums[0]++
		} else {
			move.Proof[len(move.Proof)-1] ^= 1
		}
		_, err = Verify(r)
		require.ErrorContains(t, err, name+": it has changed")
		r.Manifest, err = manifest(r)
		require.NoError(t, err)
		_, err = Verify(r)
		require.ErrorContains(t, err, name, "a forger who also rewrites the manifest")
	}

	r := read()
	r.Record.BlindSteps = slices.Delete(r.Record.BlindSteps, 2, 3)
	_, err = Verify(r)
	require.Error(t, err, "an abandoned step is part of the record too")
}

func readTestdata(t *testing.T, name string) ([]byte, *Record) {
	file, err := os.ReadFile("testdata/" + name)
	require.NoError(t, err)
	record, err := Read(bytes.NewReader(file), codectestutil.CodecOptions{}.NewCodec())
	require.NoError(t, err)
	return file, record
}

// Every later release must verify this file, which pins the blind tally's shapes and transcripts.
func TestAStoredBlindRecordStillVerifies(t *testing.T) {
	_, record := readTestdata(t, "record-blind.json")
	_, err := Verify(record)
	require.NoError(t, err)
	require.Equal(t, "b", record.Record.Election.Result.Winner)
}

// This fails when a message of the record gains a field that addedFields lacks.
func TestARecordWithNothingNewIsWhatTheFirstReleaseWrote(t *testing.T) {
	file, record := readTestdata(t, "record-v1.json")
	var written bytes.Buffer
	require.NoError(t, Write(&written, codectestutil.CodecOptions{}.NewCodec(), record))
	require.Equal(t, string(file), written.String())
	report, err := Verify(record)
	require.NoError(t, err)
	require.Equal(t, "cfde80a86e1f5cd3e00fce2ab9682481a4d4d0f4c5bae14caf9d11170c6cf4c2", report.Hashes[0].Hex)

	record.Record.Election.Terms.QuorumBasisPoints = 400
	written.Reset()
	require.NoError(t, Write(&written, codectestutil.CodecOptions{}.NewCodec(), record))
	require.Contains(t, written.String(), `"quorum_basis_points": 400`)
}

func TestARecordOutlivesItsMessagesType(t *testing.T) {
	c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithDelegates(1))
	payment, err := codectypes.NewAnyWithValue(&banktypes.MsgSend{FromAddress: testchain.Treasury(), ToAddress: voters[0], Amount: sdk.NewCoins(c.Coin(1))})
	require.NoError(t, err)
	id := c.CreateElection(types.MsgCreateElection{Messages: []*codectypes.Any{payment}})
	c.EndBlockAt(c.Election(id).StartBy)
	record, err := Export(t.Context(), c.Query, c.ChainID, id)
	require.NoError(t, err)
	want, err := Verify(record)
	require.NoError(t, err)

	later := codectestutil.CodecOptions{}.NewCodec()
	types.RegisterInterfaces(later.InterfaceRegistry())
	var asBytes, asText bytes.Buffer
	require.NoError(t, Write(&asBytes, later, record))
	require.NoError(t, Write(&asText, c.Codec, record))
	for file, vouched := range map[*bytes.Buffer]bool{&asBytes: true, &asText: false} {
		read, err := Read(file, later)
		require.NoError(t, err)
		report, err := Verify(read)
		require.NoError(t, err)
		require.Equal(t, want.Hashes, report.Hashes)
		require.Equal(t, vouched, !strings.Contains(strings.Join(report.Trusted, " "), "does NOT vouch"))

		read.Record.Election.Title = "Another question"
		_, err = Verify(read)
		require.Equal(t, vouched, err != nil)
	}
}

// FuzzBlindRecord rewrites the manifest, so that its mutations reach the proofs.
func FuzzBlindRecord(f *testing.F) {
	c, file := recordedBlind(f)
	seed, err := Read(bytes.NewReader(file), c.Codec)
	require.NoError(f, err)
	seed.Manifest = nil
	f.Add(c.Codec.MustMarshal(seed))
	f.Fuzz(func(t *testing.T, data []byte) {
		var record Record
		if record.Unmarshal(data) != nil {
			return
		}
		record.Manifest, _ = manifest(&record)
		if _, err := Verify(&record); err == nil && len(record.Record.BlindSteps) > 0 && record.Record.Election.Result.Outcome.Tallied() {
			require.Equal(t, types.OUTCOME_PASSED, record.Record.Election.Result.Outcome)
		}
	})
}
