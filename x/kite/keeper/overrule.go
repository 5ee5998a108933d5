package keeper

import (
	"bytes"
	"context"
	"math/bits"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/lentvote"
	"github.com/kitevote/kite/x/kite/types"
)

// In a confidential election a holder proves once what its power voted for: its lent vote. It may then have the
// committee open that to it, or take it out of the tally for a ballot of its own, or both.

func (k msgServer) Overrule(goCtx context.Context, msg *types.MsgOverrule) (*types.MsgOverruleResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	holder, err := k.admitToHoldersPeriod(ctx, sender, msg.ElectionId, msg.LentVote)
	if err != nil {
		return nil, err
	}
	election, lent := holder.election, &holder.lent
	previous, err := kv.Optional(k.holderBallots.Get(ctx, holder.key()))
	if err != nil {
		return nil, err
	}
	if err := checkRevision(msg.Revision, previous.GetRevision()); err != nil {
		return nil, err
	}
	if err := k.verifyLentVote(ctx, &holder); err != nil {
		return nil, err
	}
	ctx.GasMeter().ConsumeGas(types.GasPerMultiplication, "kite holder's power")
	statement := sender.prover(ctx).Ballot(election, msg.Revision, elgamal.Plain(lent.Power), holder.committeeKey)
	vector, origin, err := k.verifyFold(ctx, statement, msg.Vector, msg.Proof)
	if err != nil {
		return nil, err
	}
	if err := k.keepLentVote(ctx, holder); err != nil {
		return nil, err
	}
	if err := k.replaceInTally(ctx, holder, previous, vector); err != nil {
		return nil, err
	}
	err = k.holderBallots.Set(ctx, holder.key(), types.HolderBallot{
		ElectionId: election.Id, Voter: sender.text, Revision: msg.Revision, Power: lent.Power, Multiplier: lent.Multiplier,
		Vector: msg.Vector, Proof: &msg.Proof, Origin: &origin, DelegationId: lent.DelegationId,
	})
	if err != nil {
		return nil, err
	}
	return &types.MsgOverruleResponse{}, emit(ctx, &types.EventHolderVoted{ElectionId: election.Id, Voter: sender.text, Revision: msg.Revision, Power: lent.Power})
}

// replaceInTally adds a holder's ballot, in place of its previous one, or else of what its power voted for.
func (k *Keeper) replaceInTally(ctx sdk.Context, holder confidentialHolder, previous *types.HolderBallot, vector elgamal.Vector) error {
	id, size := holder.election.Id, holder.election.Cells()
	tally, err := k.tallies.Get(ctx, id)
	if err != nil {
		return err
	}
	cells, err := kv.Vector(ctx, tally.Cells, size)
	if err != nil {
		return err
	}
	replaced, multiplier := previous.GetVector(), uint64(1)
	if previous == nil {
		replaced, multiplier = holder.lent.Vote.Cells, holder.lent.Multiplier
		tally.HolderBallots++
	}
	taken, err := kv.Vector(ctx, replaced, size)
	if err != nil {
		return err
	}
	ctx.GasMeter().ConsumeGas(uint64(size*bits.Len64(multiplier))*types.GasPerMultiplierBit, "kite multiplier")
	subtractFrom(cells, types.Multiply(taken, multiplier))
	addInto(cells, vector)
	tally.Cells = cells.Bytes()
	return k.tallies.Set(ctx, id, tally)
}

// confidentialHolder is a holder that may read or overrule now.
type confidentialHolder struct {
	account
	election     types.Election
	committee    types.Committee
	committeeKey elgamal.Point
	// lent is yet to be verified and stored, unless it is proven.
	lent   types.LentVoteRecord
	proven bool
}

func (h confidentialHolder) key() voterKey { return collections.Join(h.election.Id, h.text) }

// admitToHoldersPeriod does no curve work. A lent vote that is proven holds, whatever its holder has done since.
func (k *Keeper) admitToHoldersPeriod(ctx sdk.Context, sender account, id uint64, offered *types.LentVote) (h confidentialHolder, err error) {
	h.account = sender
	if h.election, err = k.votingElection(ctx, id); err != nil {
		return h, err
	}
	if err := h.election.CheckHoldersPeriod(ctx.BlockTime()); err != nil {
		return h, err
	}
	// The key in force is the snapshot's: replacing it ends every started election.
	if h.committee, h.committeeKey, err = k.committees.PresentWithKey(ctx); err != nil {
		return h, err
	}
	stored, err := kv.Optional(k.lentVotes.Get(ctx, h.key()))
	switch {
	case err != nil:
		return h, err
	case stored != nil && offered != nil:
		return h, types.ErrLentVoteOnce.Wrapf("you have read or overruled in election %d since this was made; make it again", id)
	case stored != nil:
		h.lent, h.proven = *stored, true
		return h, nil
	}
	counted, err := k.admitHolder(ctx, h.election, sender)
	switch {
	case err != nil:
		return h, err
	case offered == nil:
		return h, types.ErrLentVoteOnce.Wrapf("your first message in election %d must prove it", id)
	case !bytes.Equal(offered.Proof.Commitment, counted.Delegation.Proof.Commitment):
		return h, types.ErrOtherCommitment.Wrapf("this is not proven from the receipt of the delegation that election %d counts", id)
	}
	h.lent = types.LentVoteRecord{
		Vote: *offered, AnonymitySet: counted.Delegation.AnonymitySet, DelegationId: counted.Delegation.Id, Power: counted.Power, Multiplier: counted.Multiplier,
	}
	return h, nil
}

// verifyLentVote verifies a holder's lent vote, unless it is proven.
func (k *Keeper) verifyLentVote(ctx sdk.Context, h *confidentialHolder) error {
	if h.proven {
		return nil
	}
	set, cells := h.lent.AnonymitySet, h.election.Cells()
	if err := checkVectorLength(h.lent.Vote.Vector, len(set)); err != nil {
		return err
	}
	if err := checkVectorLength(h.lent.Vote.Cells, cells); err != nil {
		return err
	}
	ballots, err := k.unitVectorsOf(ctx, h.election, set)
	if err != nil {
		return err
	}
	statement := h.prover(ctx).LentVote(h.election, set, h.lent.Power/h.lent.Multiplier, ballots, h.committeeKey)
	h.lent.Origin, err = k.verifyProof(ctx, circuits.Fold, types.LentVoteGas(uint64(len(set)), uint64(cells)), types.ErrFalseLentVote, func(key *circuits.VerifyingKey) error {
		_, err := lentvote.Verify(key, statement, h.lent.Vote.Native())
		return err
	})
	return err
}

func (k *Keeper) keepLentVote(ctx sdk.Context, h confidentialHolder) error {
	if h.proven {
		return nil
	}
	return k.lentVotes.Set(ctx, h.key(), h.lent)
}

// unitVectorsOf has nil for a slot that has not voted. It charges for each ballot's part in a weighted sum too.
func (k *Keeper) unitVectorsOf(ctx sdk.Context, election types.Election, set []uint32) ([]elgamal.Vector, error) {
	ctx.GasMeter().ConsumeGas(uint64(len(set))*types.GasPerBallotLookup, "kite ballots")
	ballots := make([]elgamal.Vector, len(set))
	for i, slot := range set {
		stored, err := kv.Optional(k.unitVectors.Get(kv.Prepaid(ctx), collections.Join(election.Id, slot)))
		if err != nil {
			return nil, err
		}
		if stored == nil {
			continue
		}
		ctx.GasMeter().ConsumeGas(uint64(election.Cells())*types.GasPerUnitCell, "kite unit vector")
		if ballots[i], err = elgamal.ParseExpandedVector(*stored, election.Cells()); err != nil {
			return nil, err
		}
	}
	return ballots, nil
}

// checkReadFits refuses a confidential election in which some holders could hardly get a message into a block.
func (k *Keeper) checkReadFits(ctx sdk.Context, params types.Params, election types.Election) error {
	if !election.Confidential() {
		return nil
	}
	if limit, gas := k.consensusParams(ctx).Block.GetMaxGas(), params.ReadGas(election); limit > 0 && gas > uint64(limit)/3 {
		return types.ErrReadTooCostly.Wrapf("in a set of %d it could take %d gas, and the most is a third of a block, %d; give fewer options or ranks, or ask for other ballots",
			params.MaxAnonymitySet, gas, limit/3)
	}
	return nil
}
