package bench

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/consensys/gnark-crypto/utils/cpu"
)

// table is printed at the end, clear of the logs of the benchmarks.
var table strings.Builder

func TestMain(m *testing.M) {
	code := m.Run()
	if table.Len() > 0 {
		fmt.Printf("\n%s on %d cores; AVX-512 IFMA: %t\n", runtime.Version(), runtime.GOMAXPROCS(0), cpu.SupportAVX512IFMA)
		fmt.Printf("\n%-62s %12s  %s\n%s", "", "measured", "target", &table)
	}
	os.Exit(code)
}

func section(title string) { fmt.Fprintf(&table, "\n%s\n", title) }

func figure(name string, value any) {
	if d, ok := value.(time.Duration); ok {
		value = fmt.Sprintf("%.2f ms", d.Seconds()*1000)
	}
	fmt.Fprintf(&table, "  %-60s %12v\n", name, value)
}

func target(b *testing.B, name string, measured float64, unit, relation string, limit float64) {
	verdict := "holds"
	if relation == "at most" && measured > limit || relation == "at least" && measured < limit {
		verdict = "MISSED"
		b.Errorf("%s: %.2f%s, and the target is %s %g", name, measured, unit, relation, limit)
	}
	fmt.Fprintf(&table, "  %-60s %12s  %s %g%s: %s\n", name, fmt.Sprintf("%.2f%s", measured, unit), relation, limit, unit, verdict)
}

func multiple(ratio float64) string { return fmt.Sprintf("%.2f×", ratio) }

func ratio[N time.Duration | uint64](a, b N) float64 { return float64(a) / float64(b) }

func timed(work func()) time.Duration {
	began := time.Now()
	work()
	return time.Since(began)
}

// medians samples in turns, so that a change in the machine's speed reaches every sampler alike.
func medians(rounds int, samplers ...func() time.Duration) []time.Duration {
	samples := make([][]time.Duration, len(samplers))
	debug.FreeOSMemory() // Or an earlier benchmark's heap is returned while this one is timed.
	for range rounds {
		for i, sample := range samplers {
			samples[i] = append(samples[i], sample())
		}
	}
	result := make([]time.Duration, len(samplers))
	for i := range samples {
		result[i] = slices.Sorted(slices.Values(samples[i]))[rounds/2]
	}
	return result
}

func whole(work func()) func() time.Duration { return func() time.Duration { return timed(work) } }

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
