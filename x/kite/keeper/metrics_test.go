package keeper_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"
)

func TestATallyIsMeasured(t *testing.T) {
	reader := metric.NewManualReader()
	otel.SetMeterProvider(metric.NewMeterProvider(metric.WithReader(reader)))
	c := newChain(t)
	c.Tally(voted(c, open))
	var (
		collected metricdata.ResourceMetrics
		names     []string
	)
	require.NoError(t, reader.Collect(t.Context(), &collected))
	for _, scope := range collected.ScopeMetrics {
		for _, m := range scope.Metrics {
			names = append(names, m.Name)
		}
	}
	require.Subset(t, names, []string{"kite.proof.duration", "kite.tally.duration", "kite.tally.turns", "kite.election.results"})
}
