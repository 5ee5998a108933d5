package testdata

import (
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// Vote is one account's vote on a proposal.
type Vote struct {
	Voter  int
	Option string // "yes", "no" or "abstain"
	Weight uint64 // in millionths of a token; may be 0
}

// Proposal is an on-chain proposal of the ENS DAO, with all of its votes.
type Proposal struct {
	ID      int
	Title   string
	Quorum  uint64
	Outcome string // as published: "passed" or "defeated"
	Votes   []Vote
}

// ENS returns the proposals of Metagov's ENS-Retro-Data (CC BY 4.0), in the
// order of their file.
func ENS(t testing.TB) []Proposal {
	t.Helper()
	votes := make(map[int][]Vote)
	for _, row := range readTable(t, "ens/votes.csv") {
		id := row.int(t, "proposal")
		votes[id] = append(votes[id], Vote{Voter: row.int(t, "voter"), Option: row["option"], Weight: row.uint64(t, "weight")})
	}
	var proposals []Proposal
	for _, row := range readTable(t, "ens/proposals.csv") {
		id := row.int(t, "proposal")
		require.Len(t, votes[id], row.int(t, "voters"), "votes of proposal %d", id)
		proposals = append(proposals, Proposal{
			ID: id, Title: row["title"], Quorum: row.uint64(t, "quorum"), Outcome: row["outcome"], Votes: votes[id],
		})
	}
	return proposals
}

// record is a line of a CSV file, by column name.
type record map[string]string

func (r record) int(t testing.TB, column string) int {
	t.Helper()
	n, err := strconv.Atoi(r[column])
	require.NoError(t, err, "column %s", column)
	return n
}

func (r record) uint64(t testing.TB, column string) uint64 {
	t.Helper()
	n, err := strconv.ParseUint(r[column], 10, 64)
	require.NoError(t, err, "column %s", column)
	return n
}

func readTable(t testing.TB, name string) []record {
	t.Helper()
	file, err := os.Open(Path(t, name))
	require.NoError(t, err)
	defer func() { require.NoError(t, file.Close()) }()
	lines, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	require.NotEmpty(t, lines, "%s has no header", name)

	records := make([]record, len(lines)-1)
	for i, line := range lines[1:] {
		records[i] = make(record, len(line))
		for j, column := range lines[0] {
			records[i][column] = line[j]
		}
	}
	return records
}

// Weighty returns the votes whose weight is above zero.
func (p Proposal) Weighty() []Vote {
	return slices.DeleteFunc(slices.Clone(p.Votes), func(v Vote) bool { return v.Weight == 0 })
}

// Sums adds up the weights of yes, no and abstain.
func (p Proposal) Sums() []uint64 {
	sums := map[string]uint64{}
	for _, vote := range p.Votes {
		sums[vote.Option] += vote.Weight
	}
	return []uint64{sums["yes"], sums["no"], sums["abstain"]}
}
