package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/types"
)

// holdersRecord has each of the holders vote in a new election, and returns the file of its record.
func holdersRecord(b *testing.B, c *testchain.Chain, holders []string) string {
	id := c.OpenElection(types.MsgCreateElection{})
	for i, holder := range holders {
		c.MustDeliver(c.HolderVoteMsg(holder, id, uint32(i%3)))
	}
	c.Tally(id)
	record := must(audit.ExportSpool(b.Context(), c.Query, c.ChainID, id))
	defer record.Close()
	file := must(os.Create(filepath.Join(b.TempDir(), "record.json")))
	check(record.Write(file, c.Codec))
	check(file.Close())
	return file.Name()
}

func BenchmarkAudit(b *testing.B) {
	if runtime.GOOS != "linux" {
		b.Skip("reads a process's peak memory from /proc")
	}
	const few, many, setSize, limit = 300, 3000, 1024, 1.5
	section("kited audit verify, with real holders' ballots in sets of 1,024")
	c, set, holders := newChain(b, setSize), everyNth(1, setSize), make([]string, many)
	for i := range holders {
		holders[i] = c.Account(fmt.Sprint("holder", i), 1)
		c.MustDeliver(c.DelegateMsg(holders[i], set, testchain.To(set[i%setSize], 1)))
	}
	peak := func(voters int) (megabytes float64) {
		verify := exec.Command(kited, "audit", "verify", holdersRecord(b, c, holders[:voters]), "--home", b.TempDir())
		// The collector's usual settings, whatever this run has.
		verify.Env = append(os.Environ(), "GOGC=100", "GOMEMLIMIT=off")
		took := timed(func() { megabytes = peakMegabytes(verify) })
		figure(fmt.Sprintf("%d ballots, in %.1f s: peak memory", voters, took.Seconds()), fmt.Sprintf("%.0f MB", megabytes))
		return megabytes
	}
	small, large := peak(few), peak(many)
	target(b, "peak memory for 3,000 ballots, over 300", large/small, "×", "at most", limit)
	// Or a verifier that kept every ballot would meet the target too.
	const vectors = float64((many-few)*setSize*elgamal.CiphertextSize) / 1e6
	target(b, "  the same, if it kept just their vectors", (small+vectors)/small, "×", "at least", limit)
}
