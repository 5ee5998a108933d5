package explain

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/types"
)

func TestExposureDependsOnTheSizeAndTheChain(t *testing.T) {
	const all = 50_000_000
	for name, test := range map[string]struct {
		edit func(*types.Params)
		// least is the smallest power that is warned.
		least uint64
		want  string
	}{
		"totals":         {func(p *types.Params) { p.MaxDisclosure = types.DISCLOSURE_TOTALS }, 1, "exact totals"},
		"whole percents": {func(*types.Params) {}, 1_000, "move the percentages"},
		"finer percents": {func(p *types.Params) { p.PercentDecimals = 2 }, 10, "move the percentages"},
		"a quorum share": {func(p *types.Params) { p.QuorumBasisPoints = 1_000 }, 50_000, "move the percentages"},
		"noise":          {func(p *types.Params) { p.Noise = types.NoiseParams{PowersInterval: time.Hour, Sensitivity: 99} }, 100, "noise"},
		"strict":         {func(p *types.Params) { *p = p.Strict() }, 5_000_000, "is 10% of all power"},
	} {
		params := types.DefaultParams("ukite")
		test.edit(&params)
		require.Contains(t, exposure(params, test.least, all), test.want, name)
		if test.least > 1 {
			require.Empty(t, exposure(params, test.least-1, all), name)
		}
	}
	private := types.DefaultParams("ukite").Strict()
	private.RequirePrivateBallots = true
	require.Empty(t, exposure(private, all, all))
}
