package explain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/lists"
	"github.com/kitevote/kite/x/kite/types"
)

// Held returns a holder's delegations, or nil if it has none.
func (c Chain) Held(ctx context.Context, address string) (*types.QueryDelegationResponse, error) {
	reply, err := c.Query().Delegation(ctx, &types.QueryDelegationRequest{Address: address})
	if errors.Is(err, types.ErrNoDelegation) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	return reply, err
}

// Stake returns what an account has staked with validators, or nil on a chain where that cannot carry power.
func (c Chain) Stake(ctx context.Context, address string) (*types.QueryStakeResponse, error) {
	reply, err := c.Query().Stake(ctx, &types.QueryStakeRequest{Address: address})
	if errors.Is(err, types.ErrNoStaking) || errors.Is(err, types.ErrWrongDenom) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	return reply, err
}

// Multiplier is the power of each unit of weight in a holder's receipts.
func Multiplier(held *types.QueryDelegationResponse) uint64 {
	if follower := held.GetFollower(); follower != nil {
		return follower.Multiplier
	}
	return 1
}

// Counted is the delegation that counts in a topic's elections.
func Counted(held *types.QueryDelegationResponse, topic string) types.Delegation {
	for _, override := range held.Topics {
		if override.Topic == topic {
			return override
		}
	}
	return held.Delegation
}

// Ended lists the topic delegations that a redelegation ends: their proofs are for the old amount, parts and key.
func Ended(held *types.QueryDelegationResponse, msg *types.MsgRedelegate) []types.Delegation {
	if held == nil || msg.Topic != "" || !held.Stale && msg.Parts == held.Delegation.Parts && msg.Amount.Amount.Equal(held.Delegation.Amount) {
		return nil
	}
	return held.Topics
}

// First is a redelegation's message for a holder that has yet to delegate.
func First(m *types.MsgRedelegate) *types.MsgDelegate {
	return &types.MsgDelegate{Sender: m.Sender, Amount: m.Amount, Parts: m.Parts, AnonymitySet: m.AnonymitySet, Vector: m.Vector, Proof: m.Proof}
}

// Lending warns of what follows from the public part of a delegation. A first one is given as a redelegation too.
func (c Chain) Lending(ctx context.Context, msg *types.MsgRedelegate) (warnings []string, err error) {
	params, paramsErr := c.Params(ctx)
	held, heldErr := c.Held(ctx, msg.Sender)
	treasury, treasuryErr := c.Query().Treasury(ctx, &types.QueryTreasuryRequest{})
	if err := cmp.Or(paramsErr, heldErr, treasuryErr); err != nil {
		return nil, err
	}
	powerOf := func(amount math.Int) uint64 {
		return math.MinInt(amount.Quo(params.PowerUnit), math.NewInt(types.MaxTotalPower)).Uint64()
	}
	var before uint64
	if held != nil {
		before = powerOf(held.Delegation.Amount) + held.Follower.Power()
	}
	power := powerOf(msg.Amount.Amount)
	if msg.Parts > 0 {
		stake, err := c.Stake(ctx, msg.Sender)
		if err != nil {
			return nil, err
		}
		power = stake.GetPower()
	}
	if ended := len(Ended(held, msg)); ended > 0 {
		warnings = append(warnings, fmt.Sprintf("this ends your %s; set them again afterwards", display.Count(ended, "topic delegation")))
	}
	if warning := exposure(params, power, max(treasury.TotalPower, before)-before+power); warning != "" {
		warnings = append(warnings, warning)
	}
	warnings = append(warnings, probe)
	if held != nil || msg.Parts > 0 {
		return warnings, nil
	}
	locked, err := c.Locked(ctx, msg.Sender)
	if locked != "" {
		warnings = append(warnings, locked)
	}
	return warnings, err
}

// Holder is where a holder stands in one election.
type Holder struct {
	// Ballot is nil if it has not voted for itself.
	Ballot *types.HolderBallot
	// Refusal is why it may not vote for itself while the vote is open.
	Refusal error
}

// OwnBallot returns the ballot that a holder cast for itself, or nil if there is none.
func (c Chain) OwnBallot(ctx context.Context, e types.Election, address string) (*types.HolderBallot, error) {
	if e.TakesHolderVotes() != nil {
		return nil, nil //nolint:nilnil,nilerr // absence is an answer
	}
	cast, err := c.Query().HolderBallot(ctx, &types.QueryHolderBallotRequest{ElectionId: e.Id, Address: address})
	if errors.Is(err, types.ErrBallotNotFound) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	if err != nil {
		return nil, err
	}
	return &cast.Ballot, nil
}

// Holder asks where an account stands in a started election. It returns nil for one that is no holder there.
func (c Chain) Holder(ctx context.Context, e types.Election, address string) (*Holder, error) {
	held, err := c.Held(ctx, address)
	if err != nil {
		return nil, err
	}
	ballot, err := c.OwnBallot(ctx, e, address)
	if err != nil {
		return nil, err
	}
	h := &Holder{Ballot: ballot, Refusal: e.TakesHolderVotes()}
	if ballot != nil {
		// A later vote uses what the first one recorded, whatever the holder has done since.
		return h, nil
	}
	if held == nil {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	if h.Refusal != nil || e.Phase != types.PHASE_VOTING {
		return h, nil //nolint:nilerr // the refusal is part of the answer
	}
	snapshot, err := c.Query().Snapshot(ctx, &types.QuerySnapshotRequest{ElectionId: e.Id, Pagination: &query.PageRequest{Limit: 1}})
	if err != nil {
		return nil, err
	}
	if h.Refusal = e.CheckHolderVote(snapshot.Snapshot, held.Delegation, held.Stamp); h.Refusal != nil || held.Follower == nil {
		return h, nil //nolint:nilerr // the refusal is part of the answer
	}
	standing, err := c.Query().HolderStanding(ctx, &types.QueryHolderStandingRequest{ElectionId: e.Id, Address: address})
	if standing.GetRefusal() != "" && standing.Power == 0 {
		h.Refusal = types.ErrNoStake.Wrapf("none of your stake counted when election %d started", e.Id)
	}
	return h, chainerr.UnlessRefused(err)
}

// OwnVote is an open election in which a holder may vote for itself, with the ballot that it has cast, if any.
type OwnVote struct {
	types.Election
	Ballot *types.HolderBallot
}

// OwnVotes lists them for an account, latest first.
func (c Chain) OwnVotes(ctx context.Context, address string) ([]OwnVote, error) {
	open, err := lists.Elections(ctx, c.Query(), types.QueryElectionsRequest{OpenOnly: true, OmitDescriptions: true})
	if err != nil {
		return nil, err
	}
	var votes []OwnVote
	for _, e := range slices.Backward(open) {
		if e.Phase != types.PHASE_VOTING || e.TakesHolderVotes() != nil {
			continue
		}
		holder, err := c.Holder(ctx, e, address)
		if err != nil {
			return nil, err
		}
		if holder != nil && holder.Refusal == nil {
			votes = append(votes, OwnVote{e, holder.Ballot})
		}
	}
	return votes, nil
}

// Reveals says how a holder's own vote could show whom it had chosen. It is empty where nobody sees figures.
func Reveals(e types.Election) string {
	const how = "voting for yourself takes your public amount from your delegates' options, and can reveal whom you chose to "
	switch {
	case e.Disclosure == types.DISCLOSURE_BLIND:
		return ""
	case e.Disclosure == types.DISCLOSURE_OUTCOME && !e.Terms.InterimTallies:
		return how + "the committee member who sees this election's totals"
	default:
		return how + "anyone, since this election discloses figures"
	}
}
