package testchain

import (
	"cmp"
	"errors"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// CreateElection returns the id of a new election. The title may be left out. So may the sender: then it is
// the account "creator", which is given the deposit and the tally fee.
func (c *Chain) CreateElection(msg types.MsgCreateElection) uint64 {
	c.t.Helper()
	msg.Title = cmp.Or(msg.Title, "A question")
	if msg.Sender == "" {
		params := c.Params()
		msg.Sender = Address("creator")
		c.Fund(msg.Sender, params.Coin(params.Deposit))
		if params.TallyPrice > 0 {
			c.Fund(msg.Sender, *params.TallyFee(params.NewElection(&msg), c.Committee().Threshold))
		}
	}
	response, _ := c.MustDeliver(&msg).Response.(*types.MsgCreateElectionResponse)
	return response.ElectionId
}

// StartElection waits out the voting delay, starts an election and ends the block, which takes the snapshot.
func (c *Chain) StartElection(id uint64) Receipt {
	c.t.Helper()
	election := c.Election(id)
	if c.Time.Before(election.StartAfter) {
		c.EndBlockAt(election.StartAfter)
	}
	c.MustDeliver(&types.MsgStartElection{Sender: election.Creator, ElectionId: id})
	return c.EndBlock()
}

// OpenElection is CreateElection and StartElection.
func (c *Chain) OpenElection(msg types.MsgCreateElection) uint64 {
	c.t.Helper()
	id := c.CreateElection(msg)
	c.StartElection(id)
	return id
}

// VoteMsg is a delegate's next ballot, of the kind that the election takes. Choices are option numbers, best first.
func (c *Chain) VoteMsg(sender string, id uint64, choices ...uint32) sdk.Msg {
	c.t.Helper()
	if c.Election(id).PrivateBallots {
		return c.PrivateVoteMsg(sender, id, choices...)
	}
	return &types.MsgVote{Sender: sender, ElectionId: id, Revision: c.nextRevision(sender, id), Choices: choices}
}

// PrivateVoteMsg is the next private ballot of a delegate that is in the election's snapshot.
func (c *Chain) PrivateVoteMsg(sender string, id uint64, choices ...uint32) *types.MsgVotePrivately {
	c.t.Helper()
	election, revision := c.Election(id), c.nextRevision(sender, id)
	entry := must(c.Query.SnapshotProof(c.Context(), &types.QuerySnapshotProofRequest{ElectionId: id, Address: sender}))(c)
	power := must(elgamal.ParseCiphertext(entry.Power.Ciphertext))(c)
	msg := &types.MsgVotePrivately{Sender: sender, ElectionId: id, Revision: revision}
	msg.Vector, msg.Proof = c.ProveFold(c.Prover(sender).Ballot(election, revision, power, c.CommitteeKey()), ballotAllocations(election, choices))
	if election.Confidential() {
		vector, _, proof, err := c.opening(msg.Proof).Prove(c.actors.provingKeys[circuits.Fold], c.Prover(sender).UnitBallot(election, revision, c.CommitteeKey()))
		require.NoError(c.t, err)
		msg.UnitVector, msg.UnitProof = vector, new(types.NewProof(proof))
	}
	return msg
}

func ballotAllocations(election types.Election, choices []uint32) []fold.Allocation {
	allocations := make([]fold.Allocation, len(choices))
	for rank, option := range choices {
		allocations[rank] = fold.Allocation{Position: election.Cell(rank, option), Weight: 1}
	}
	return allocations
}

func (c *Chain) nextRevision(sender string, id uint64) uint64 {
	c.t.Helper()
	response, err := c.Query.Ballot(c.Context(), &types.QueryBallotRequest{ElectionId: id, Address: sender})
	if errors.Is(err, types.ErrBallotNotFound) || errors.Is(err, types.ErrNotDelegate) {
		return 1
	}
	return must(response, err)(c).Ballot.Revision + 1
}

// Vote casts or changes a ballot.
func (c *Chain) Vote(sender string, id uint64, choices ...uint32) Receipt {
	c.t.Helper()
	return c.MustDeliver(c.VoteMsg(sender, id, choices...))
}

// HolderVoteMsg is a holder's next ballot of its own.
func (c *Chain) HolderVoteMsg(sender string, id uint64, choices ...uint32) *types.MsgVoteAsHolder {
	// Without an earlier ballot this gives revision 0.
	previous, _ := c.Query.HolderBallot(c.Context(), &types.QueryHolderBallotRequest{ElectionId: id, Address: sender})
	return &types.MsgVoteAsHolder{Sender: sender, ElectionId: id, Revision: previous.GetBallot().Revision + 1, Choices: choices}
}

// CloseVoting ends the block in which a started election's vote ends.
func (c *Chain) CloseVoting(id uint64) Receipt {
	c.t.Helper()
	end := c.Election(id).VotingEnd
	require.NotNil(c.t, end, "election %d has not started", id)
	return c.EndBlockAt(*end)
}

// ClaimMsg claims an election's next turn, with a new reporter's key.
func (c *Chain) ClaimMsg(member string, id uint64) *types.MsgClaimReport {
	c.t.Helper()
	sum, _ := c.TallyState(id)
	turn := sum.Turn.GetNumber() + 1
	key, proof := threshold.ProveKey(c.Prover(member).Claim(id, turn, c.Committee().Epoch), c.newSecret())
	return &types.MsgClaimReport{Sender: member, ElectionId: id, Turn: turn, ReporterKey: key, KeyProof: proof}
}

// ShareMsg is a member's decryption share for an election's latest turn.
func (c *Chain) ShareMsg(member string, id uint64) *types.MsgSubmitShare {
	c.t.Helper()
	sum, _ := c.TallyState(id)
	require.NotNil(c.t, sum.Turn, "nobody has claimed election %d", id)
	vector, proof := threshold.NewDecryptionShare(c.Prover(member).Share(id, sum.Turn.Number, sum.Turn.Epoch),
		c.Share(member), must(elgamal.ParsePoint(sum.Turn.ReporterKey))(c), c.vector(sum.Cells))
	return &types.MsgSubmitShare{Sender: member, ElectionId: id, Turn: sum.Turn.Number, Vector: vector, Proof: proof}
}

// ReportMsg is the proven result of a turn that has all its shares. Like a real reporter, it decrypts with those alone.
func (c *Chain) ReportMsg(id uint64) *types.MsgReportResult {
	c.t.Helper()
	sum, shares := c.TallyState(id)
	require.NotNil(c.t, sum.Turn.GetDeadline(), "election %d lacks shares", id)
	election, turn := c.Election(id), *sum.Turn
	secret := c.Secret(turn.ReporterKey)
	cells := must(types.Reencrypt(sum.Cells, shares))(c)
	statement := c.Prover(turn.Reporter).Report(election, turn, elgamal.BaseMulSecret(secret), cells)
	proven, proof, err := tally.Prove(c.actors.provingKeys[circuits.Tally], statement, secret, c.decrypt(cells, secret, c.snapshot(id).TotalPower))
	require.NoError(c.t, err)
	return types.NewMsgReportResult(turn.Reporter, election, proven, proof)
}

// GatherShares has reporter claim the next turn, and the first members give the shares that it needs.
func (c *Chain) GatherShares(reporter string, id uint64) {
	c.t.Helper()
	c.MustDeliver(c.ClaimMsg(reporter, id))
	committee := c.Committee()
	for _, member := range committee.Members[:committee.Threshold] {
		c.MustDeliver(c.ShareMsg(member.Address, id))
	}
}

// Tally takes a started election to its result, from wherever its vote or latest turn stands.
func (c *Chain) Tally(id uint64) types.Result {
	c.t.Helper()
	if c.Election(id).Phase == types.PHASE_VOTING {
		c.CloseVoting(id)
	}
	if c.Election(id).Disclosure == types.DISCLOSURE_BLIND {
		return c.tallyBlind(id)
	}
	committee := c.Committee()
	if sum, _ := c.TallyState(id); sum.Turn.GetEpoch() != committee.Epoch {
		c.MustDeliver(c.ClaimMsg(committee.Members[0].Address, id))
	}
	_, shares := c.TallyState(id)
	for _, member := range missingMembers(committee, sharers(shares)) {
		c.MustDeliver(c.ShareMsg(member, id))
	}
	c.MustDeliver(c.ReportMsg(id))
	return *c.Election(id).Result
}

func (c *Chain) snapshot(id uint64) types.Snapshot {
	c.t.Helper()
	return must(c.Query.Snapshot(c.Context(), &types.QuerySnapshotRequest{ElectionId: id}))(c).Snapshot
}
