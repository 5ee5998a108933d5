package explain

import (
	"fmt"
	"strings"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Range shows a noisy figure as the span of two standard deviations either way, which holds the true figure
// about 19 times in 20. No power is negative, so a figure that noise took below zero counts as zero.
func Range(tokens display.Token, power int64, law types.NoiseLaw) string {
	middle, reach := math.NewInt(max(power, 0)), math.NewIntFromUint64(display.NoiseError(law)).MulRaw(2)
	least := tokens.FormatAmount(math.MaxInt(middle.Sub(reach), math.ZeroInt()).Mul(tokens.PowerUnit))
	return fmt.Sprintf("%s to %s (noise ± %s)", strings.TrimSuffix(least, " "+tokens.Symbol),
		tokens.FormatAmount(middle.Add(reach).Mul(tokens.PowerUnit)), tokens.FormatAmount(reach.Mul(tokens.PowerUnit)))
}

// Powers shows each delegate's noisy power with its date, by slot.
func Powers(tokens display.Token, powers []types.NoisyPower) map[uint32]string {
	shown := make(map[uint32]string, len(powers))
	for _, power := range powers {
		shown[power.Slot] = "likely " + Range(tokens, power.Power, power.Law) + ", as of " + display.Date(power.AsOf)
	}
	return shown
}

// Interim shows a noisy running tally under a heading that dates it.
func Interim(tokens display.Token, e types.Election, interim types.InterimTally) (heading string, figures []Fact) {
	for cell, total := range interim.Totals[:min(len(interim.Totals), e.Cells())] {
		figures = append(figures, Fact{display.Cell(e, cell).Label(), Range(tokens, total, interim.Law)})
	}
	return "With noise, as of " + display.Date(interim.AsOf) + ". Each range holds the true figure about 19 times in 20.", figures
}
