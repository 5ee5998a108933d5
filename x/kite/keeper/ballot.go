package keeper

import (
	"context"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) Vote(goCtx context.Context, msg *types.MsgVote) (*types.MsgVoteResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	v, err := k.admitVoter(ctx, sender, msg.ElectionId, msg.Revision)
	if err != nil {
		return nil, err
	}
	if v.election.PrivateBallots {
		return nil, types.ErrWrongBallotType.Wrapf("election %d takes private ballots", msg.ElectionId)
	}
	if err := k.checkPublicBallot(ctx, v.election, msg.Choices, msg.Reason); err != nil {
		return nil, err
	}
	ballot := types.Ballot{Revision: msg.Revision, Choices: msg.Choices, Reason: msg.Reason}
	return &types.MsgVoteResponse{}, k.cast(ctx, v, ballot, v.election.PublicVector(msg.Choices, v.power))
}

func (k msgServer) VotePrivately(goCtx context.Context, msg *types.MsgVotePrivately) (*types.MsgVotePrivatelyResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	v, err := k.admitVoter(ctx, sender, msg.ElectionId, msg.Revision)
	if err != nil {
		return nil, err
	}
	if !v.election.PrivateBallots {
		return nil, types.ErrWrongBallotType.Wrapf("election %d takes public ballots", msg.ElectionId)
	}
	if confidential := v.election.Confidential(); confidential != (msg.UnitProof != nil) {
		return nil, types.ErrWrongBallotType.Wrapf("a ballot has a unit vector exactly if its election is confidential, which for election %d is %t; use a client that knows both kinds",
			msg.ElectionId, confidential)
	}
	// The key in force is the snapshot's: replacing it ends every started election.
	_, committeeKey, err := k.committees.PresentWithKey(ctx)
	if err != nil {
		return nil, err
	}
	statement := sender.prover(ctx).Ballot(v.election, msg.Revision, v.power, committeeKey)
	vector, origin, err := k.verifyFold(ctx, statement, msg.Vector, msg.Proof)
	if err != nil {
		return nil, err
	}
	ballot := types.Ballot{Revision: msg.Revision, Vector: msg.Vector, Proof: &msg.Proof, Origin: &origin, UnitVector: msg.UnitVector, UnitProof: msg.UnitProof}
	if v.election.Confidential() {
		unit, _, err := k.verifyFold(ctx, sender.prover(ctx).UnitBallot(v.election, msg.Revision, committeeKey), msg.UnitVector, *msg.UnitProof)
		if err != nil {
			return nil, err
		}
		if err := k.unitVectors.Set(ctx, collections.Join(msg.ElectionId, v.delegate.Slot), unit.ExpandedBytes()); err != nil {
			return nil, err
		}
	}
	return &types.MsgVotePrivatelyResponse{}, k.cast(ctx, v, ballot, vector)
}

// checkPublicBallot applies the rules that a delegate's and a holder's ballots share.
func (k *Keeper) checkPublicBallot(ctx sdk.Context, election types.Election, choices []uint32, reason string) error {
	if err := election.ValidateChoices(choices); err != nil {
		return err
	}
	if start, ok := election.ObjectionStart(); ok && !ctx.BlockTime().Before(start) && types.FoldName(election.Options[choices[0]]) != "no" {
		return types.ErrObjectionsOnly.Wrapf(`since %s, election %d takes no ballot but "no"`, formatTime(start), election.Id)
	}
	if reason == "" {
		return nil
	}
	params, err := k.params.Get(ctx)
	if err == nil && len(reason) > int(params.MaxReasonBytes) {
		return types.ErrInvalidText.Wrapf("the reason has %d bytes, and this chain's max_reason_bytes is %d; shorten it or leave it out", len(reason), params.MaxReasonBytes)
	}
	return err
}

// votingElection returns an election that takes ballots now.
func (k *Keeper) votingElection(ctx sdk.Context, id uint64) (types.Election, error) {
	election, err := k.Election(ctx, id)
	switch {
	case err != nil:
	case election.Phase < types.PHASE_VOTING:
		err = types.ErrVotingNotStarted.Wrapf("election %d takes ballots from the block after its creator starts it", id)
	case election.Phase != types.PHASE_VOTING || !ctx.BlockTime().Before(*election.VotingEnd):
		err = types.ErrVotingClosed.Wrapf("election %d takes no more ballots", id)
	}
	return election, err
}

func checkRevision(revision, previous uint64) error {
	if revision != previous+1 {
		return types.ErrWrongRevision.Wrapf("this ballot is revision %d, and your next is %d; make a new one", revision, previous+1)
	}
	return nil
}

// voter is a delegate that may vote now.
type voter struct {
	election types.Election
	delegate types.Delegate
	// power is from the snapshot, whatever has been delegated since, less what holders have voted with.
	power    elgamal.Ciphertext
	previous *types.Ballot
}

func (k *Keeper) admitVoter(ctx sdk.Context, sender account, id, revision uint64) (v voter, err error) {
	if v.election, err = k.votingElection(ctx, id); err != nil {
		return v, err
	}
	if err := v.election.CheckDelegatesPeriod(ctx.BlockTime()); err != nil {
		return v, err
	}
	if v.delegate, err = k.roster.Active(ctx, sender.text); err != nil {
		return v, err
	}
	entry, err := k.snapshotPower(ctx, id, v.delegate)
	if err != nil {
		return v, err
	}
	if v.previous, err = kv.Optional(k.ballots.Get(ctx, collections.Join(id, v.delegate.Slot))); err != nil {
		return v, err
	}
	if err := checkRevision(revision, v.previous.GetRevision()); err != nil {
		return v, err
	}
	power, err := kv.Vector(ctx, entry.Ciphertext, 1)
	if err != nil {
		return v, err
	}
	if v.power = power[0]; v.election.Terms.HolderVotes && !v.election.Confidential() {
		deducted, err := k.ledger.Deducted(ctx, id, v.delegate.Slot)
		if err != nil {
			return v, err
		}
		v.power = v.power.Sub(deducted[0])
	}
	return v, nil
}

// cast adds a checked ballot's vector to the tally, in place of the voter's earlier one.
func (k *Keeper) cast(ctx sdk.Context, v voter, ballot types.Ballot, vector elgamal.Vector) error {
	id := v.election.Id
	tally, err := k.tallies.Get(ctx, id)
	if err != nil {
		return err
	}
	cells, err := kv.Vector(ctx, tally.Cells, v.election.Cells())
	if err != nil {
		return err
	}
	addInto(cells, vector)
	if v.previous == nil {
		tally.Ballots++
		err = k.roster.CountVote(ctx, v.delegate)
	} else {
		err = v.retract(ctx, cells)
	}
	if err != nil {
		return err
	}
	tally.Cells = cells.Bytes()
	ballot.ElectionId, ballot.Slot, ballot.Voter = id, v.delegate.Slot, v.delegate.Address
	if err := k.tallies.Set(ctx, id, tally); err != nil {
		return err
	}
	if err := k.ballots.Set(ctx, collections.Join(id, ballot.Slot), ballot); err != nil {
		return err
	}
	return emit(ctx, &types.EventVoted{ElectionId: id, Voter: ballot.Voter, Revision: ballot.Revision, Choices: ballot.Choices})
}

// retract subtracts the voter's previous ballot from cells.
func (v voter) retract(ctx sdk.Context, cells elgamal.Vector) (err error) {
	previous := v.election.PublicVector(v.previous.Choices, v.power)
	if v.election.PrivateBallots {
		if previous, err = kv.Vector(ctx, v.previous.Vector, len(cells)); err != nil {
			return err
		}
	}
	subtractFrom(cells, previous)
	return nil
}

func subtractFrom(sum, other elgamal.Vector) {
	for i := range sum {
		sum[i] = sum[i].Sub(other[i])
	}
}

func addInto(sum, other elgamal.Vector) {
	for i := range sum {
		sum[i] = sum[i].Add(other[i])
	}
}
