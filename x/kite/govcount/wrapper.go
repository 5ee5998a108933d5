package govcount

import (
	"context"
	"errors"
	"slices"
	"time"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/gov"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/x/kite/types"
)

// wrapper is x/gov's module. It holds a proposal by hiding its entry in the queue from the stock end blocker, and
// putting the same entry back afterwards: x/gov removes only the key that it wrote, and halts on any other.
type wrapper struct {
	gov.AppModule
	count *Count
}

// entry is a proposal's end of voting, and its id.
type entry = collections.Pair[time.Time, uint64]

// EndBlock implements appmodule.HasEndBlocker.
func (w wrapper) EndBlock(goCtx context.Context) error {
	ctx, c := sdk.UnwrapSDKContext(goCtx), w.count
	held, err := c.advanceHolds(ctx)
	if err != nil {
		return err
	}
	due, err := c.dueEntries(ctx)
	if err != nil {
		return err
	}
	if len(due) == 0 {
		return w.runStock(ctx, nil)
	}
	if slices.ContainsFunc(due, func(e entry) bool { return !slices.Contains(held, e.K2()) }) {
		c.kite.CheckStakes(ctx)
	}
	lending, err := c.kite.Lending(ctx)
	if err != nil {
		return err
	}
	if lending == nil && len(held) == 0 {
		return w.runStock(ctx, nil)
	}
	return w.closeInTurn(ctx)
}

func (w wrapper) runStock(ctx sdk.Context, given *weights) error {
	return w.AppModule.EndBlock(ctx.WithValue(handoverKey{}, given))
}

// advanceHolds also drops the hold of a proposal that x/gov no longer has open.
func (c *Count) advanceHolds(ctx sdk.Context) (held []uint64, err error) {
	all, err := c.kite.AdvanceHolds(ctx)
	if err != nil {
		return nil, err
	}
	for _, id := range all {
		open, err := c.gov.VotingPeriodProposals.Has(ctx, id)
		switch {
		case err != nil:
			return nil, err
		case open:
			held = append(held, id)
		default:
			c.release(ctx, id)
		}
	}
	return held, nil
}

func (c *Count) release(ctx sdk.Context, proposalID uint64) {
	c.kite.Isolate(ctx, "release", func(ctx sdk.Context) error { return c.kite.Release(ctx, proposalID) })
}

func (c *Count) dueEntries(ctx sdk.Context) ([]entry, error) {
	iterator, err := c.gov.ActiveProposalsQueue.Iterate(ctx, collections.NewPrefixUntilPairRange[time.Time, uint64](ctx.BlockTime()))
	if err != nil {
		return nil, err
	}
	return iterator.Keys()
}

// hideDue takes the entries whose time has come out of the queue.
func (c *Count) hideDue(ctx sdk.Context) ([]entry, error) {
	due, err := c.dueEntries(ctx)
	if err != nil {
		return nil, err
	}
	for _, e := range due {
		if err := c.gov.ActiveProposalsQueue.Remove(ctx, e); err != nil {
			return nil, err
		}
	}
	return due, nil
}

// restore puts an entry back, unless an earlier proposal has cancelled its own.
func (c *Count) restore(ctx sdk.Context, e entry) (exists bool, err error) {
	if exists, err = c.gov.Proposals.Has(ctx, e.K2()); err != nil || !exists {
		return false, err
	}
	return true, c.gov.ActiveProposalsQueue.Set(ctx, e, e.K2())
}

// closeInTurn shows x/gov one proposal at a time, so that each is counted after the one before it has run.
func (w wrapper) closeInTurn(ctx sdk.Context) error {
	due, err := w.count.hideDue(ctx)
	if err != nil {
		return err
	}
	// This run drops the proposals whose deposit period is over.
	if err := w.runStock(ctx, nil); err != nil {
		return err
	}
	var waiting []entry
	for _, e := range due {
		if err := w.close(ctx, e); err != nil {
			return err
		}
		// That leaves the entry if it is held, or one that an expedited proposal has got anew.
		left, err := w.count.hideDue(ctx)
		if err != nil {
			return err
		}
		waiting = append(waiting, left...)
	}
	for _, e := range waiting {
		if _, err := w.count.restore(ctx, e); err != nil {
			return err
		}
	}
	return nil
}

// close puts a proposal's entry back, and has x/gov end the proposal unless it is held.
func (w wrapper) close(ctx sdk.Context, e entry) error {
	c := w.count
	if exists, err := c.restore(ctx, e); err != nil || !exists {
		return err
	}
	var (
		count *types.GovCount
		alone *weights
	)
	counted := c.kite.Isolate(ctx, "count for x/gov", func(ctx sdk.Context) (err error) {
		count, alone, err = c.countAtClose(ctx, e.K2())
		return err
	})
	switch {
	// What Kite cannot count is left to x/gov alone. That also fails a proposal which it cannot decode.
	case !counted:
		c.release(ctx, e.K2())
		return w.runStock(ctx, nil)
	case count == nil:
		return w.runStock(ctx, alone)
	case count.Verdict == types.GOV_VERDICT_UNSPECIFIED:
		return nil
	default:
		return w.handOver(ctx, *count)
	}
}

// countAtClose gives no count if no power is hidden, and then x/gov's weights, if it has had to find them.
func (c *Count) countAtClose(ctx sdk.Context, proposalID uint64) (count *types.GovCount, alone *weights, err error) {
	proposal, err := c.gov.Proposals.Get(ctx, proposalID)
	if err != nil {
		return nil, nil, err
	}
	if count, err = c.kite.Held(ctx, proposalID); err != nil || count != nil {
		return count, nil, err
	}
	lending, err := c.kite.Lending(ctx)
	if err != nil || lending == nil {
		return nil, nil, err
	}
	t, err := c.tallyVotes(ctx, c.gov, proposalID, lending)
	if err != nil || t.hiddenPower == 0 {
		return nil, &t.alone, err
	}
	params, err := c.gov.Params.Get(ctx)
	if err != nil {
		return nil, nil, err
	}
	r, err := rulesFor(params, proposal)
	if err != nil {
		return nil, nil, err
	}
	closed, err := c.kite.Close(ctx, t.count(proposalID, r), t.deductions)
	return &closed, nil, err
}

// handOver has x/gov act on a verdict, and then leaves it the public figures in place of those that led there.
func (w wrapper) handOver(ctx sdk.Context, count types.GovCount) error {
	c := w.count
	base, err := c.quorumBase(ctx, math.OneInt())
	if err != nil {
		return err
	}
	if err := w.runStock(ctx, new(leadingTo(count.Verdict, base))); err != nil {
		return err
	}
	c.release(ctx, count.ProposalId)
	c.kite.Isolate(ctx, "public tally", func(ctx sdk.Context) error { return c.amend(ctx, count) })
	return nil
}

func (c *Count) amend(ctx sdk.Context, count types.GovCount) error {
	proposal, err := c.gov.Proposals.Get(ctx, count.ProposalId)
	if errors.Is(err, collections.ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	proposal.FinalTallyResult = new(v1.NewTallyResultFromMap(publicPart(count).byOption()))
	// An expedited proposal has failed, and goes on as a regular one with no votes. It gets back the time of its hold.
	if proposal.Status == v1.StatusVotingPeriod {
		if err := c.gov.ActiveProposalsQueue.Remove(ctx, collections.Join(*proposal.VotingEndTime, proposal.Id)); err != nil {
			return err
		}
		proposal.VotingEndTime = new(proposal.VotingEndTime.Add(max(ctx.BlockTime().Sub(count.ClosedAt), 0)))
		if err := c.gov.ActiveProposalsQueue.Set(ctx, collections.Join(*proposal.VotingEndTime, proposal.Id), proposal.Id); err != nil {
			return err
		}
	}
	return c.gov.SetProposal(ctx, proposal)
}
