package keeper

import (
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

// Metrics go to the node's OpenTelemetry provider, as the SDK's own do. Nothing here reaches the
// state, which is why the clock may be read. Gas estimates are left out, or each would count twice.
// An instrument with a valid name is always usable, so the errors carry nothing.
var (
	meter = otel.Meter("github.com/kitevote/kite/x/kite")

	proofSeconds, _ = meter.Float64Histogram("kite.proof.duration", metric.WithUnit("s"),
		metric.WithDescription("Time to verify a proof, with its vector."),
		metric.WithExplicitBucketBoundaries(0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.5))
	tallySeconds, _ = meter.Float64Histogram("kite.tally.duration", metric.WithUnit("s"),
		metric.WithDescription("Block time from the end of a vote to its proven result."),
		metric.WithExplicitBucketBoundaries(10, 30, 60, 600, 3600, 86400))
	blindStepSeconds, _ = meter.Float64Histogram("kite.blind.step.duration", metric.WithUnit("s"),
		metric.WithDescription("Time to verify a step of a blind tally."),
		metric.WithExplicitBucketBoundaries(0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1))
	turns, _   = meter.Int64Counter("kite.tally.turns", metric.WithDescription("Reporter turns begun."))
	results, _ = meter.Int64Counter("kite.election.results", metric.WithDescription("Elections ended."))
)

func measured(ctx sdk.Context) bool { return ctx.ExecMode() == sdk.ExecModeFinalize }

// measure starts a timer, and returns the function that stops it.
func measure(ctx sdk.Context, seconds metric.Float64Histogram, label attribute.KeyValue) func(valid bool) {
	start := time.Now()
	return func(valid bool) {
		if measured(ctx) {
			seconds.Record(ctx, time.Since(start).Seconds(), metric.WithAttributes(label, attribute.Bool("valid", valid)))
		}
	}
}

func countTurn(ctx sdk.Context) {
	if measured(ctx) {
		turns.Add(ctx, 1)
	}
}

func countResult(ctx sdk.Context, election types.Election) {
	if !measured(ctx) {
		return
	}
	results.Add(ctx, 1, metric.WithAttributes(attribute.String("outcome", election.Result.Outcome.String())))
	if election.Result.Outcome.Tallied() {
		tallySeconds.Record(ctx, election.Result.EndedAt.Sub(*election.VotingEnd).Seconds())
	}
}
