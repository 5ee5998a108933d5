package explain

import (
	"fmt"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Synced is the power that a follower has once it is in line with its stake.
func Synced(stake *types.QueryStakeResponse) uint64 {
	return inParts(stake.GetPower(), stake.GetFollower().GetParts())
}

// inParts is as much of power as fills that many parts alike.
func inParts(power uint64, parts uint32) uint64 {
	if parts == 0 {
		return 0
	}
	return power - power%uint64(parts)
}

// Uncounted warns of stake that only a new delegation can count: one keeps the number of parts that it was made with,
// however far the stake falls. It is empty unless that would gain over a hundredth, which a new one may leave out too.
func Uncounted(tokens display.Token, params types.Params, stake *types.QueryStakeResponse) string {
	if stake.GetFollower() == nil || !params.FollowStake {
		return ""
	}
	synced, redelegated := Synced(stake), inParts(stake.Power, stake.Parts)
	if redelegated <= synced+stake.Power/100 {
		return ""
	}
	gain := tokens.FormatPower(redelegated)
	if redelegated == stake.Power {
		gain = "all " + gain
	}
	return fmt.Sprintf("the delegation divides the stake into %d equal parts of whole power units, which leaves %s out; redelegating would count %s",
		stake.Follower.Parts, tokens.FormatPower(stake.Power-synced), gain)
}
