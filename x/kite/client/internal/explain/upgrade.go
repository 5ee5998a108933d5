package explain

import (
	"context"
	"fmt"
	"slices"
	"time"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// usualBlockTime stands in on a chain that is too young to show its own.
const usualBlockTime = 5 * time.Second

// Blocks is the part of a node's RPC that tells how fast the chain goes.
type Blocks interface {
	BlockchainInfo(ctx context.Context, minHeight, maxHeight int64) (*coretypes.ResultBlockchainInfo, error)
}

// upgrades follows the planned upgrade through one proposal. The chain keeps only one.
type upgrades struct {
	Chain
	election types.Election
	// planned is what the messages so far leave, if it is known.
	planned *upgradetypes.Plan
	known   bool
}

func (u *upgrades) doubts(ctx context.Context, msg sdk.Msg) (doubts []string) {
	switch m := msg.(type) {
	case *upgradetypes.MsgCancelUpgrade:
		if earlier, known := u.replace(ctx, nil); known && earlier == nil {
			doubts = append(doubts, "does nothing now: no upgrade is planned")
		}
	case *upgradetypes.MsgSoftwareUpgrade:
		if earlier, _ := u.replace(ctx, &m.Plan); earlier != nil {
			doubts = append(doubts, fmt.Sprintf("replaces the upgrade “%s”, which is planned for block %s", display.Name(earlier.Name), block(earlier.Height)))
		}
		if doubt := u.tooSoon(ctx, m.Plan.Height); doubt != "" {
			doubts = append(doubts, doubt)
		}
	}
	return doubts
}

func (u *upgrades) replace(ctx context.Context, plan *upgradetypes.Plan) (earlier *upgradetypes.Plan, known bool) {
	earlier, known = u.planned, u.known
	if !known {
		if reply, err := upgradetypes.NewQueryClient(u.Conn).CurrentPlan(ctx, &upgradetypes.QueryCurrentPlanRequest{}); err == nil {
			earlier, known = reply.Plan, true
		}
	}
	u.planned, u.known = plan, true
	return earlier, known
}

// tooSoon warns of a height that the chain will have reached before the proposal can run, or nearly so.
// One that it has reached already fails the dry run.
func (u *upgrades) tooSoon(ctx context.Context, height int64) string {
	last, found := u.lastBlock(ctx)
	if !found || height <= last.height {
		return ""
	}
	wait := u.waitToRun(ctx, last.time)
	blocks := int64(wait / last.pace)
	// Blocks may speed up, and the start, the tally and the execution each take some time.
	margin := blocks / 4
	if height-last.height > blocks+margin {
		return ""
	}
	verdict := "will have passed"
	if height-last.height > blocks {
		verdict = "may have passed"
	}
	return fmt.Sprintf("plans an upgrade for block %s, a height that %s when the proposal can run, and then it fails: that is at least %s from now, at about block %s",
		block(height), verdict, display.ExactDuration(wait.Round(time.Second)), block(last.height+blocks))
}

// waitToRun is the least time until the election's messages can run. It is zero if the node does not say.
func (u *upgrades) waitToRun(ctx context.Context, now time.Time) time.Duration {
	until := func(moment time.Time) time.Duration { return max(moment.Sub(now), 0) }
	switch e := u.election; {
	case e.Execution != nil:
		return until(e.Execution.ExecuteAfter)
	case e.VotingEnd != nil:
		return until(*e.VotingEnd) + e.Terms.Timelock
	case e.Id != 0:
		return until(e.StartAfter) + e.Terms.VotingPeriod + e.Terms.Timelock
	}
	params, err := ask.Params(ctx, u.Query())
	if err != nil {
		return 0
	}
	return params.VotingDelay + params.VotingPeriod + params.Timelock
}

type lastBlock struct {
	height int64
	time   time.Time
	// pace is the median time between recent blocks, which a halt does not move. It is positive.
	pace time.Duration
}

func (c Chain) lastBlock(ctx context.Context) (lastBlock, bool) {
	if c.Blocks == nil {
		return lastBlock{}, false
	}
	// With no heights, a node gives its last twenty blocks, the newest first.
	reply, err := c.Blocks.BlockchainInfo(ctx, 0, 0)
	if err != nil || len(reply.BlockMetas) == 0 || slices.Contains(reply.BlockMetas, nil) {
		return lastBlock{}, false
	}
	recent := reply.BlockMetas
	last := lastBlock{height: recent[0].Header.Height, time: recent[0].Header.Time, pace: usualBlockTime}
	var gaps []time.Duration
	for i, older := range recent[1:] {
		// The first block has the genesis's time, which may be long before.
		if gap := recent[i].Header.Time.Sub(older.Header.Time); gap > 0 && older.Header.Height > 1 {
			gaps = append(gaps, gap)
		}
	}
	if len(gaps) > 0 {
		slices.Sort(gaps)
		last.pace = gaps[(len(gaps)-1)/2]
	}
	return last, true
}

func block(height int64) string { return display.Grouped(fmt.Sprint(height)) }
