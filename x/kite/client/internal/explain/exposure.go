package explain

import (
	"fmt"

	"github.com/kitevote/kite/x/kite/types"
)

const (
	wholeBasisPoints = 10_000
	// decisiveBasisPoints is the part of all power from which a holder often decides an outcome by itself.
	decisiveBasisPoints = 1_000
)

// probe is true of any amount on any chain, since even a bare outcome compares the delegate's power with a known figure.
const probe = "your delegate could find out that you chose it, even from blind elections: " +
	"it can hold elections that others ignore, and so measure its own power before and after you move"

// exposure says in one sentence how the chain's results could show whom a holder of that power chose. It is
// empty if they are too coarse for that. all includes the holder's own power. docs/security.md has the figures.
func exposure(params types.Params, power, all uint64) string {
	const consequence = ", so someone who compares several of them could work out whom you chose"
	// A percentage moves most when no more than the quorum takes part.
	turnout, step := params.Terms().QuorumAt(all), uint64(100)
	for range params.PercentDecimals {
		step /= 10
	}
	// Power is below 2^49, so none of these products overflows.
	power = min(power, types.MaxTotalPower) * wholeBasisPoints
	switch {
	case params.MaxDisclosure == types.DISCLOSURE_TOTALS:
		return "this chain's results can show exact totals" + consequence
	case params.MaxDisclosure == types.DISCLOSURE_PERCENT && power >= step*turnout:
		return "this amount is large enough to move the percentages in this chain's results" + consequence
	case params.Noise.PowersInterval+params.Noise.InterimInterval > 0 && power > min(params.Noise.Sensitivity, types.MaxTotalPower)*wholeBasisPoints:
		return "this amount is more than the noise in this chain's published figures is made to hide" + consequence
	case !params.RequirePrivateBallots && power >= decisiveBasisPoints*all:
		return fmt.Sprintf("this amount is %d%% of all power, which can decide outcomes%s", power/max(all, 1)/100, consequence)
	default:
		return ""
	}
}
