package ask

import (
	"context"
	"errors"
	"slices"

	gogogrpc "github.com/cosmos/gogoproto/grpc"
	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"

	"cosmossdk.io/math"

	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"
	"github.com/cosmos/cosmos-sdk/types/query"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/types"
)

// Held returns a holder's delegations, or nil if it has none.
func Held(ctx context.Context, node types.QueryClient, address string) (*types.QueryDelegationResponse, error) {
	reply, err := node.Delegation(ctx, &types.QueryDelegationRequest{Address: address})
	if errors.Is(err, types.ErrNoDelegation) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	return reply, err
}

// Stake returns what an account has staked with validators, or nil on a chain where that cannot carry power.
func Stake(ctx context.Context, node types.QueryClient, address string) (*types.QueryStakeResponse, error) {
	reply, err := node.Stake(ctx, &types.QueryStakeRequest{Address: address})
	if errors.Is(err, types.ErrNoStaking) || errors.Is(err, types.ErrWrongDenom) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	return reply, err
}

// HolderState is where a holder stands in one election.
type HolderState struct {
	// Ballot is nil if it has not voted for itself.
	Ballot *types.HolderBallot
	// Read is nil if it has not asked to read its delegates' confidential ballots.
	Read *types.ReadRecord
	// Refusal is why it may not vote for itself while the vote is open.
	Refusal error
	// Counted is the present delegation that counts in the election's topic, if there is one.
	Counted types.Delegation
}

// Settled is true once the chain has recorded what the snapshot counted of the holder, which may then change its delegation.
func (h HolderState) Settled() bool { return h.Ballot != nil || h.Read != nil }

// Read returns a holder's read of confidential ballots, or nil if there is none.
func Read(ctx context.Context, node types.QueryClient, e types.Election, address string) (*types.ReadRecord, error) {
	if !e.Confidential() {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	reply, err := node.Read(ctx, &types.QueryReadRequest{ElectionId: e.Id, Address: address})
	if errors.Is(err, types.ErrReadNotFound) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	if err != nil {
		return nil, err
	}
	return &reply.Read, nil
}

// CountedPower is a holder's in a confidential election that it may vote in, with the id of the delegation that lent it.
func CountedPower(ctx context.Context, node types.QueryClient, e types.Election, address string, h HolderState) (power uint64, delegationID []byte, err error) {
	switch {
	case h.Ballot != nil:
		return h.Ballot.Power, h.Ballot.DelegationId, nil
	case h.Read != nil:
		return h.Read.Read.Power, h.Read.Read.DelegationId, nil
	}
	standing, err := node.HolderStanding(ctx, &types.QueryHolderStandingRequest{ElectionId: e.Id, Address: address})
	return standing.GetPower(), h.Counted.Id, err
}

// OwnBallot returns the ballot that a holder cast for itself, or nil if there is none.
func OwnBallot(ctx context.Context, node types.QueryClient, e types.Election, address string) (*types.HolderBallot, error) {
	if e.TakesHolderVotes() != nil {
		return nil, nil //nolint:nilnil,nilerr // absence is an answer
	}
	cast, err := node.HolderBallot(ctx, &types.QueryHolderBallotRequest{ElectionId: e.Id, Address: address})
	if errors.Is(err, types.ErrBallotNotFound) {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	if err != nil {
		return nil, err
	}
	return &cast.Ballot, nil
}

// Holder asks where an account stands in a started election. It returns nil for one that is no holder there.
func Holder(ctx context.Context, node types.QueryClient, e types.Election, address string) (*HolderState, error) {
	held, err := Held(ctx, node, address)
	if err != nil {
		return nil, err
	}
	ballot, err := OwnBallot(ctx, node, e, address)
	if err != nil {
		return nil, err
	}
	read, err := Read(ctx, node, e, address)
	if err != nil {
		return nil, err
	}
	h := &HolderState{Ballot: ballot, Read: read, Refusal: e.TakesHolderVotes()}
	for _, d := range Delegations(held) {
		if d.Topic == "" || d.Topic == e.Topic {
			h.Counted = d
		}
	}
	if h.Settled() {
		// A later vote uses what the first one recorded, whatever the holder has done since.
		return h, nil
	}
	if held == nil {
		return nil, nil //nolint:nilnil // absence is an answer
	}
	if h.Refusal != nil || e.Phase != types.PHASE_VOTING {
		return h, nil //nolint:nilerr // the refusal is part of the answer
	}
	snapshot, err := node.Snapshot(ctx, &types.QuerySnapshotRequest{ElectionId: e.Id, Pagination: &query.PageRequest{Limit: 1}})
	if err != nil {
		return nil, err
	}
	if h.Refusal = e.CheckHolderVote(snapshot.Snapshot, held.Delegation, held.Stamp); h.Refusal != nil || held.Follower == nil {
		return h, nil //nolint:nilerr // the refusal is part of the answer
	}
	standing, err := node.HolderStanding(ctx, &types.QueryHolderStandingRequest{ElectionId: e.Id, Address: address})
	if standing.GetRefusal() != "" && standing.Power == 0 {
		h.Refusal = types.ErrNoStake.Wrapf("none of your stake counted when election %d started", e.Id)
	}
	return h, UnlessRefused(err)
}

// OwnVote is an open election in which a holder may vote for itself, with the ballot that it has cast, if any.
type OwnVote struct {
	types.Election
	HolderState
}

// OwnVotes lists them for an account, latest first.
func OwnVotes(ctx context.Context, node types.QueryClient, address string) ([]OwnVote, error) {
	open, err := Elections(ctx, node, types.QueryElectionsRequest{OpenOnly: true, OmitDescriptions: true})
	if err != nil {
		return nil, err
	}
	var votes []OwnVote
	for _, e := range slices.Backward(open) {
		if e.Phase != types.PHASE_VOTING || e.TakesHolderVotes() != nil {
			continue
		}
		holder, err := Holder(ctx, node, e, address)
		if err != nil {
			return nil, err
		}
		if holder != nil && holder.Refusal == nil {
			votes = append(votes, OwnVote{e, *holder})
		}
	}
	return votes, nil
}

// Funds divides an account's balance of one denom. Only a vesting account has any that is Locked.
type Funds struct{ Spendable, Locked math.Int }

// Balance reads an account's balance.
func Balance(ctx context.Context, conn gogogrpc.ClientConn, address, denom string) (Funds, error) {
	bank := banktypes.NewQueryClient(conn)
	var header metadata.MD
	free, err := bank.SpendableBalanceByDenom(ctx, &banktypes.QuerySpendableBalanceByDenomRequest{Address: address, Denom: denom}, grpc.Header(&header))
	if err != nil {
		return Funds{}, err
	}
	request := &banktypes.QueryBalanceRequest{Address: address, Denom: denom}
	all, err := bank.Balance(ctx, request)
	if err != nil {
		return Funds{}, err
	}
	// A payment between the two queries would pass for a lock.
	if heights := header.Get(grpctypes.GRPCBlockHeightHeader); len(heights) == 1 && all.Balance.String() != free.Balance.String() {
		all, err = bank.Balance(metadata.AppendToOutgoingContext(ctx, grpctypes.GRPCBlockHeightHeader, heights[0]), request)
		if err != nil {
			return Funds{}, err
		}
	}
	if free.Balance == nil || all.Balance == nil {
		return Funds{}, errors.New("the node's reply about the balance is incomplete: use another node")
	}
	return Funds{free.Balance.Amount, math.MaxInt(all.Balance.Amount.Sub(free.Balance.Amount), math.ZeroInt())}, nil
}

// Account is what a client knows of the account that it acts as.
type Account interface {
	Address() string
	Query() types.QueryClient
	Delegable(ctx context.Context) (math.Int, error)
}

// Allocatable is the most that a delegation can allocate. A topic's takes just what is in escrow.
func Allocatable(ctx context.Context, account Account, replace bool, topic string) (math.Int, error) {
	escrow := math.ZeroInt()
	if replace || topic != "" {
		held, err := account.Query().Delegation(ctx, &types.QueryDelegationRequest{Address: account.Address()})
		if err != nil || topic != "" {
			return held.GetDelegation().Amount, err
		}
		escrow = held.Delegation.Amount
	}
	free, err := account.Delegable(ctx)
	if err != nil {
		return free, err
	}
	return escrow.Add(free), nil
}

// Delegations lists, of what Held returns, the general delegation and then the topics'.
func Delegations(held *types.QueryDelegationResponse) []types.Delegation {
	if held == nil {
		return nil
	}
	return append([]types.Delegation{held.Delegation}, held.Topics...)
}
