package ask

import (
	"context"

	gogogrpc "github.com/cosmos/gogoproto/grpc"

	"github.com/cosmos/cosmos-sdk/types/query"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/x/kite/types"
)

// recentProposals is how many of x/gov's latest proposals are listed, beside older ones that are still open.
const recentProposals = 10

// Proposal is one of x/gov's, with Kite's count of it.
type Proposal struct {
	*govv1.Proposal
	Count *types.QueryGovCountResponse
}

// Open is true while the proposal takes votes. x/gov still shows a held one as in its voting period.
func (p Proposal) Open() bool { return p.Status == govv1.StatusVotingPeriod && !p.Count.Held }

// Choices are the delegates' votes so far, or at the close. They are not kept if no power was hidden.
func (p Proposal) Choices() []types.GovChoice {
	if p.Open() {
		return p.Count.Choices
	}
	return p.Count.Latest().GetChoices()
}

// Proposals lists those that have come to a vote, latest first.
func Proposals(ctx context.Context, conn gogogrpc.ClientConn) ([]Proposal, error) {
	gov := govv1.NewQueryClient(conn)
	recent, err := gov.Proposals(ctx, &govv1.QueryProposalsRequest{Pagination: &query.PageRequest{Limit: recentProposals, Reverse: true}})
	if err != nil {
		return nil, err
	}
	listed := recent.Proposals
	// Proposals with no deposit are cheap, and must not push an open vote off the list.
	if next := recent.Pagination.GetNextKey(); next != nil {
		older, err := gov.Proposals(ctx, &govv1.QueryProposalsRequest{
			ProposalStatus: govv1.StatusVotingPeriod, Pagination: &query.PageRequest{Key: next, Limit: query.DefaultLimit, Reverse: true},
		})
		if err != nil {
			return nil, err
		}
		listed = append(listed, older.Proposals...)
	}
	var proposals []Proposal
	for _, proposal := range listed {
		if proposal.VotingEndTime == nil {
			continue
		}
		count, err := types.NewQueryClient(conn).GovCount(ctx, &types.QueryGovCountRequest{ProposalId: proposal.Id})
		if err != nil {
			return nil, err
		}
		proposals = append(proposals, Proposal{proposal, count})
	}
	return proposals, nil
}

// GovVote is nil if the account has not voted on the proposal. x/gov forgets votes once it has a verdict.
func GovVote(ctx context.Context, conn gogogrpc.ClientConn, proposalID uint64, address string) (*govv1.Vote, error) {
	reply, err := govv1.NewQueryClient(conn).Vote(ctx, &govv1.QueryVoteRequest{ProposalId: proposalID, Voter: address})
	return reply.GetVote(), UnlessRefused(err)
}
