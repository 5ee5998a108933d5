package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

// kited is what `make bench` has just built.
var kited = filepath.Join("..", "..", "build", "kited")

var oneChoice = []fold.Allocation{{Position: 1, Weight: 1000}}

func delegationIn(n int) fold.Statement {
	return types.Prover{ChainID: "kite-1", Sender: "holder"}.Delegation("", everyNth(1, n), oneChoice[0].Weight, committeeKey)
}

// everyNth returns the slots 0, step, 2·step and so on, count in all.
func everyNth(step, count int) []uint32 {
	set := make([]uint32, count)
	for i := range set {
		set[i] = uint32(i * step)
	}
	return set
}

func proveDelegation(b *testing.B, n int) func() {
	key, statement := testkeys.Proving(b, circuits.Fold), delegationIn(n)
	return func() {
		_, _, _, err := fold.Prove(key, statement, oneChoice)
		check(err)
	}
}

func BenchmarkProve(b *testing.B) {
	section("Proving a delegation")
	const label = "baseline, set of %d, %d constraints"
	for _, n := range []int{5, 10} {
		prove, constraints := baseline(n)
		figure(fmt.Sprintf(label, n, constraints), medians(7, whole(prove))[0])
	}
	largest, constraints := baseline(20)
	times := medians(15, whole(largest), whole(proveDelegation(b, 20)), whole(proveDelegation(b, 1024)))
	figure(fmt.Sprintf(label, 20, constraints), times[0])
	figure("Kite, set of 20", times[1])
	figure("Kite, set of 1,024", times[2])
	target(b, "set of 20, faster than the baseline (the aim is 12×)", ratio(times[0], times[1]), "×", "at least", 7)
	target(b, "set of 1,024, over a set of 20", ratio(times[2], times[1]), "×", "at most", 1.4)
}

func BenchmarkCommand(b *testing.B) {
	section("kited tx kite delegate --generate-only, 1,024 delegates")
	net := startLocalnet(b, func(c *localnet.Config) { c.Delegates, c.NoTally, c.BlockTime = 1024, true, time.Second })
	command := func() *exec.Cmd {
		return exec.Command(kited,
			"tx", "kite", "delegate", "delegate7", "50kite", "--from", "user0", "--generate-only", "--home", net.Home)
	}
	output, err := command().CombinedOutput() // This caches the key.
	require.NoError(b, err, "%s", output)
	times := medians(15, whole(func() { check(command().Run()) }), whole(proveDelegation(b, 1024)))
	figure("whole process", times[0])
	target(b, "over the bare proof", ratio(times[0], times[1]), "×", "at most", 4)
	if runtime.GOOS == "linux" {
		target(b, "peak memory", peakMegabytes(command()), " MB", "at most", 300)
	}
}

// peakMegabytes watches the process, since the figure that wait gives includes this one's memory before the exec.
func peakMegabytes(cmd *exec.Cmd) (peak float64) {
	check(cmd.Start())
	for field := regexp.MustCompile(`VmHWM:\s+(\d+) kB`); ; time.Sleep(time.Millisecond) {
		found := field.FindSubmatch(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))))
		if found == nil {
			check(cmd.Wait())
			return peak
		}
		peak = must(strconv.ParseFloat(string(found[1]), 64)) * 1024 / 1e6
	}
}

func BenchmarkDiscreteLog(b *testing.B) {
	section("Discrete log, of the largest value")
	const additions = 1 << 20
	add := func() {
		base := twistededwards.GetEdwardsCurve().Base
		var sum, step twistededwards.PointExtended
		sum.Double(step.FromAffine(&base))
		for range additions {
			sum.Add(&sum, &step)
		}
	}
	for _, bits := range []int{40, 48} {
		var before, after runtime.MemStats
		bound := uint64(1)<<bits - 1
		times := medians(3, whole(add), whole(func() {
			runtime.ReadMemStats(&before)
			require.Equal(b, []uint64{bound}, must(elgamal.DiscreteLogs(b.Context(), []elgamal.Point{elgamal.Plain(bound).C2}, bound, nil)))
			runtime.ReadMemStats(&after)
		}))
		figure(fmt.Sprintf("up to 2^%d", bits), times[1])
		target(b, "  over 2·√bound point additions on one core", ratio(times[1], times[0]*(2<<(bits/2))/additions), "×", "at most", 1.5)
		target(b, "  all memory allocated", float64(after.TotalAlloc-before.TotalAlloc)/(1<<20), " MiB", "at most", 1024)
	}
}
