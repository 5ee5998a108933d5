package testchain

import (
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/lentvote"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// opening is that of a proof that ProveFold made.
func (c *Chain) opening(proof types.Proof) fold.Opening {
	c.t.Helper()
	stored, _ := c.actors.openings.Load(string(proof.Commitment))
	opening, known := stored.(fold.Opening)
	require.True(c.t, known, "nobody has the receipt of %x", proof.Commitment)
	return opening
}

// BeginHoldersPeriod ends the block in which a confidential election's ballots become final.
func (c *Chain) BeginHoldersPeriod(id uint64) {
	c.t.Helper()
	start, ok := c.Election(id).HoldersStart()
	require.True(c.t, ok, "election %d has no holders' period", id)
	c.EndBlockAt(start)
}

// LentVote proves what the holder's present delegation voted for in an election.
func (c *Chain) LentVote(holder string, id uint64) *types.LentVote {
	c.t.Helper()
	election, held := c.Election(id), must(c.Query.Delegation(c.Context(), &types.QueryDelegationRequest{Address: holder}))(c)
	d := held.Delegation
	for _, override := range held.Topics {
		if override.Topic == election.Topic {
			d = override
		}
	}
	cast := map[uint32]elgamal.Vector{}
	for _, ballot := range allPages(func(page *query.PageRequest) ([]types.Ballot, *query.PageResponse) {
		reply := must(c.Query.Ballots(c.Context(), &types.QueryBallotsRequest{ElectionId: id, Pagination: page}))(c)
		return reply.Ballots, reply.Pagination
	}) {
		if ballot.UnitProof != nil {
			cast[ballot.Slot] = must(elgamal.ParseVector(ballot.UnitVector, election.Cells()))(c)
		}
	}
	ballots := make([]elgamal.Vector, len(d.AnonymitySet))
	for i, slot := range d.AnonymitySet {
		ballots[i] = cast[slot]
	}
	statement := c.Prover(holder).LentVote(election, d.AnonymitySet, must(d.Weight(c.Params()))(c), ballots, c.CommitteeKey())
	return types.NewLentVote(must(lentvote.Prove(c.actors.provingKeys[circuits.Fold], statement, c.opening(d.Proof)))(c))
}

// firstMessage returns the holder's power in an election, and its lent vote if the chain lacks that and it can have one.
func (c *Chain) firstMessage(holder string, id uint64) (power uint64, lent *types.LentVote) {
	c.t.Helper()
	if cast, err := c.Query.HolderBallot(c.Context(), &types.QueryHolderBallotRequest{ElectionId: id, Address: holder}); err == nil {
		return cast.Ballot.Power, nil
	}
	if asked, err := c.Query.Read(c.Context(), &types.QueryReadRequest{ElectionId: id, Address: holder}); err == nil {
		return asked.Read.Read.Power, nil
	}
	standing, err := c.Query.HolderStanding(c.Context(), &types.QueryHolderStandingRequest{ElectionId: id, Address: holder})
	if err != nil || standing.Standing == types.STANDING_NO_DELEGATION {
		return 0, nil
	}
	return standing.Power, c.LentVote(holder, id)
}

// ReadMsg is a holder's request to read, whether or not the chain would take it.
func (c *Chain) ReadMsg(holder string, id uint64) *types.MsgReadBallots {
	c.t.Helper()
	msg := &types.MsgReadBallots{Sender: holder, ElectionId: id}
	_, msg.LentVote = c.firstMessage(holder, id)
	msg.Key, msg.KeyProof = threshold.ProveKey(c.Prover(holder).Read(id), c.newSecret())
	return msg
}

// OverruleMsg is a holder's next private ballot, whether or not the chain would take it.
func (c *Chain) OverruleMsg(holder string, id uint64, choices ...uint32) *types.MsgOverrule {
	c.t.Helper()
	election, msg := c.Election(id), &types.MsgOverrule{Sender: holder, ElectionId: id, Revision: c.HolderVoteMsg(holder, id).Revision}
	power, lent := c.firstMessage(holder, id)
	msg.LentVote = lent
	msg.Vector, msg.Proof = c.ProveFold(c.Prover(holder).Ballot(election, msg.Revision, elgamal.Plain(power), c.CommitteeKey()), ballotAllocations(election, choices))
	return msg
}

// AnswerMsg has a member's shares of the reads that want them, as many as one message takes.
func (c *Chain) AnswerMsg(member string) *types.MsgAnswerReads {
	c.t.Helper()
	msg := &types.MsgAnswerReads{Sender: member, Epoch: c.Committee().Epoch}
	open := must(c.Query.OpenReads(c.Context(), &types.QueryOpenReadsRequest{Member: member, Pagination: &query.PageRequest{Limit: types.MaxReadAnswers}}))(c)
	for _, read := range open.Reads {
		key := must(elgamal.ParsePoint(read.Key))(c)
		vector, proof := threshold.NewDecryptionShare(c.Prover(member).ReadShare(read.ElectionId, msg.Epoch), c.Share(member), key, c.vector(read.Cells))
		msg.Answers = append(msg.Answers, types.ReadAnswer{ElectionId: read.ElectionId, Reader: read.Reader, Vector: vector, Proof: proof})
	}
	return msg
}

// Reading opens a read that ReadMsg made, as its holder would. It is nil until the read is answered.
func (c *Chain) Reading(holder string, id uint64) []uint64 {
	c.t.Helper()
	record := must(c.Query.Read(c.Context(), &types.QueryReadRequest{ElectionId: id, Address: holder}))(c).Read
	if !record.Read.Answered {
		return nil
	}
	cells := must(types.Reencrypt(record.Read.Cells, record.Shares))(c)
	return c.decrypt(types.Multiply(cells, record.Read.Multiplier), c.Secret(record.Read.Key), record.Read.Power)
}
