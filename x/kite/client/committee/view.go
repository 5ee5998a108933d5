package committee

import (
	"context"
	"errors"
	"slices"
	"time"

	sdkclient "github.com/cosmos/cosmos-sdk/client"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

// viewTimeout is far more than a few dozen small queries take.
const viewTimeout = time.Minute

var errCatchingUp = errors.New("the node is still catching up")

// head is the node's latest block.
type head struct {
	chainID    string
	height     int64
	now        time.Time
	catchingUp bool
}

type node struct {
	*client.Client
	context sdkclient.Context
}

func connect(clientCtx sdkclient.Context, options ...client.Option) node {
	// Each pass sends what the chain still lacks, which takes in whatever a pending transaction holds.
	options = append(slices.Clip(options), client.OneAtATime())
	return node{Client: client.New(clientCtx, options...), context: clientCtx}
}

func (n node) Head(ctx context.Context) (head, error) {
	rpc, err := n.context.GetNode()
	if err != nil {
		return head{}, err
	}
	status, err := rpc.Status(ctx)
	if err != nil {
		return head{}, err
	}
	sync := status.SyncInfo
	return head{chainID: status.NodeInfo.Network, height: sync.LatestBlockHeight, now: sync.LatestBlockTime, catchingUp: sync.CatchingUp}, nil
}

// view is what the chain wants of its committee. Its parts may be a block apart: the chain refuses
// whatever that makes out of date, and the next pass puts it right.
type view struct {
	head
	// committee is the zero value before the first key, and keygen before the first round.
	committee types.Committee
	keygen    types.Keygen
	tallies   []openTally
	// held are the x/gov proposals that wait for the committee.
	held     []*types.QueryGovCountResponse
	releases []types.ReleaseRecord
}

// openTally is an election whose vote has ended and that has no result yet.
type openTally struct {
	election types.Election
	types.Tally
	shares []types.DecryptionShare
	// blind is nil unless the election is blind.
	blind *types.QueryBlindTallyResponse
}

func readView(ctx context.Context, from chain) (v view, err error) {
	ctx, cancel := context.WithTimeout(ctx, viewTimeout)
	defer cancel()
	if v.head, err = from.Head(ctx); err != nil {
		return v, err
	}
	if v.tallies, err = readTallies(ctx, from); err != nil {
		return v, err
	}
	if v.held, err = readHeld(ctx, from.Query()); err != nil {
		return v, err
	}
	// Releases all have one deadline and leave the list when published, so the first page is the work at hand.
	releases, err := from.Query().Releases(ctx, &types.QueryReleasesRequest{})
	if err != nil {
		return v, err
	}
	v.releases = releases.Releases
	// Read last, so that no turn or release is of a later epoch than the committee.
	state, err := from.Query().Committee(ctx, &types.QueryCommitteeRequest{})
	if err != nil {
		return v, err
	}
	if state.Committee != nil {
		v.committee = *state.Committee
	}
	if state.Keygen != nil {
		v.keygen = *state.Keygen
	}
	return v, nil
}

// readTallies is the only source of the elections that the daemon helps to open.
func readTallies(ctx context.Context, from chain) ([]openTally, error) {
	elections, err := from.OpenElections(ctx)
	if err != nil {
		return nil, err
	}
	var tallies []openTally
	for _, election := range elections {
		if election.Phase != types.PHASE_TALLYING {
			continue
		}
		sum, err := from.Query().Tally(ctx, &types.QueryTallyRequest{ElectionId: election.Id})
		if err != nil {
			return nil, err
		}
		open := openTally{election: election, Tally: sum.Tally, shares: sum.Shares}
		if election.Disclosure == types.DISCLOSURE_BLIND {
			if open.blind, err = from.Query().BlindTally(ctx, &types.QueryBlindTallyRequest{ElectionId: election.Id}); err != nil {
				return nil, err
			}
		}
		tallies = append(tallies, open)
	}
	return tallies, nil
}

func readHeld(ctx context.Context, node types.QueryClient) (held []*types.QueryGovCountResponse, err error) {
	status, err := node.GovStatus(ctx, &types.QueryGovStatusRequest{})
	if err != nil {
		// An earlier release's node has no such query.
		return nil, ask.UnlessRefused(err)
	}
	for _, id := range status.HeldProposals {
		reply, err := node.GovCount(ctx, &types.QueryGovCountRequest{ProposalId: id})
		if err != nil {
			return nil, err
		}
		if count := reply.Latest(); reply.Blind.GetTally() != nil && count.GetDeadline() != nil && count.Validate() == nil {
			held = append(held, reply)
		}
	}
	return held, nil
}

// absent lists the members that have no share among those given.
func (v view) absent(given []types.DecryptionShare) []string {
	var members []string
	for _, member := range v.committee.Members {
		if !hasGiven(given, member.Address) {
			members = append(members, member.Address)
		}
	}
	return members
}

func hasGiven(shares []types.DecryptionShare, member string) bool {
	return slices.ContainsFunc(shares, func(share types.DecryptionShare) bool { return share.Member == member })
}

// live reports whether a release can still be finished.
func (v view) live(release types.Release) bool {
	return release.Epoch == v.committee.Epoch && v.now.Before(release.Deadline)
}
