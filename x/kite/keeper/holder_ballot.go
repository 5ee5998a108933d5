package keeper

import (
	"context"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// A holder's first vote takes its whole vector out of the election, so nobody learns which entries held power.
// Each entry goes into the election's deductions, for ballots to come, and out of its slot's ballot, if cast.
// A delegate's ballot therefore always counts its snapshot power less its deduction, as that stands now.

// votedDelegationsPerPage keeps the largest delegations, or lent votes, under gRPC's 4 MiB.
const votedDelegationsPerPage = 9

func (k msgServer) VoteAsHolder(goCtx context.Context, msg *types.MsgVoteAsHolder) (*types.MsgVoteAsHolderResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	election, err := k.votingElection(ctx, msg.ElectionId)
	if err != nil {
		return nil, err
	}
	if election.Confidential() {
		return nil, types.ErrWrongBallotType.Wrapf("election %d has confidential ballots, so a holder overrules in private; use a client that knows them", election.Id)
	}
	if err := k.checkPublicBallot(ctx, election, msg.Choices, msg.Reason); err != nil {
		return nil, err
	}
	key := collections.Join(election.Id, sender.text)
	previous, err := kv.Optional(k.holderBallots.Get(ctx, key))
	if err != nil {
		return nil, err
	}
	if err := checkRevision(msg.Revision, previous.GetRevision()); err != nil {
		return nil, err
	}
	tally, err := k.tallies.Get(ctx, election.Id)
	if err != nil {
		return nil, err
	}
	cells, err := kv.Vector(ctx, tally.Cells, election.Cells())
	if err != nil {
		return nil, err
	}

	var ballot types.HolderBallot
	if previous == nil {
		if ballot, err = k.takeBack(ctx, election, sender, cells); err != nil {
			return nil, err
		}
		tally.HolderBallots++
	} else {
		ballot = *previous
	}
	ctx.GasMeter().ConsumeGas(types.GasPerMultiplication, "kite holder's power")
	power := elgamal.Plain(ballot.Power)
	takeFrom(cells, election, ballot.Choices, power)
	ballot.Revision, ballot.Choices, ballot.Reason = msg.Revision, msg.Choices, msg.Reason
	addInto(cells, election.PublicVector(ballot.Choices, power))
	tally.Cells = cells.Bytes()
	if err := k.tallies.Set(ctx, election.Id, tally); err != nil {
		return nil, err
	}
	if err := k.holderBallots.Set(ctx, key, ballot); err != nil {
		return nil, err
	}
	return &types.MsgVoteAsHolderResponse{}, emit(ctx, &types.EventHolderVoted{ElectionId: election.Id, Voter: sender.text, Revision: ballot.Revision, Choices: ballot.Choices, Power: ballot.Power})
}

// takeFrom subtracts power from the cells of a public ballot's choices.
func takeFrom(cells elgamal.Vector, election types.Election, choices []uint32, power elgamal.Ciphertext) {
	for rank, option := range choices {
		cell := election.Cell(rank, option)
		cells[cell] = cells[cell].Sub(power)
	}
}

// takeBack takes a holder's power from its delegates, and from cells. It returns a ballot with no choices yet.
func (k *Keeper) takeBack(ctx sdk.Context, election types.Election, holder account, cells elgamal.Vector) (types.HolderBallot, error) {
	ballot, err := k.admitHolder(ctx, election, holder)
	if err != nil {
		return ballot, err
	}
	// One price for every slot, so that the gas does not change with who has voted by the time of the block.
	ctx.GasMeter().ConsumeGas(uint64(len(ballot.Delegation.AnonymitySet))*types.GasPerBallotLookup, "kite ballots")
	lent, err := k.deduct(ctx, ballot)
	if err != nil {
		return ballot, err
	}
	// A slot outside the snapshot has no ballot, and never reads its deduction.
	for i, slot := range ballot.Delegation.AnonymitySet {
		cast, err := kv.Optional(k.ballots.Get(kv.Prepaid(ctx), collections.Join(election.Id, slot)))
		if err != nil {
			return ballot, err
		}
		takeFrom(cells, election, cast.GetChoices(), lent[i])
	}
	ballot.Delegation = nil
	return ballot, nil
}

// admitHolder finds the delegation that the election's snapshot counted, if the holder still has it, and the power
// that it had then.
func (k *Keeper) admitHolder(ctx sdk.Context, election types.Election, holder account) (types.HolderBallot, error) {
	ballot := types.HolderBallot{ElectionId: election.Id, Voter: holder.text}
	held, err := k.ledger.Holdings(ctx, holder.text)
	if err != nil {
		// That no holder may vote here matters more than that this one has no delegation.
		if closed := election.TakesHolderVotes(); closed != nil {
			return ballot, closed
		}
		return ballot, err
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return ballot, err
	}
	snapshot, err := k.snapshots.Get(ctx, election.Id)
	if err != nil {
		return ballot, err
	}
	stamp, err := k.ledger.StampOf(ctx, holder.text)
	if err != nil {
		return ballot, err
	}
	if err := election.CheckHolderVote(snapshot, *held.General, stamp); err != nil {
		return ballot, err
	}
	multiplier, _ := countedMultiplier(held, election.Id, snapshot.Number)
	if multiplier == 0 {
		return ballot, types.ErrNoStake.Wrapf("your delegation follows a stake that carries no power in election %d", election.Id)
	}
	ballot.Delegation, ballot.Multiplier = new(held.For(election.Topic)), multiplier
	// No audit needs the seal, so records do not spread it.
	ballot.Delegation.SealedReceipt = nil
	weight, err := ballot.Delegation.Weight(params)
	ballot.Power = weight * ballot.Multiplier
	return ballot, err
}

// deduct records a ballot's delegation, adds it to the election's deductions, and returns the power that it lent.
func (k *Keeper) deduct(ctx sdk.Context, ballot types.HolderBallot) (elgamal.Vector, error) {
	lent, err := k.ledger.Deduct(ctx, ballot.ElectionId, *ballot.Delegation, ballot.Multiplier)
	if err != nil {
		return nil, err
	}
	return lent, k.votedDelegations.Set(ctx, collections.Join(ballot.ElectionId, ballot.Voter), *ballot.Delegation)
}

func (k *Keeper) importHolderBallot(ctx sdk.Context, ballot types.HolderBallot) error {
	key := collections.Join(ballot.ElectionId, ballot.Voter)
	if ballot.LentVote != nil {
		if err := k.lentVotes.Set(ctx, key, *ballot.LentVote); err != nil {
			return err
		}
	} else if _, err := k.deduct(ctx, ballot); err != nil {
		return err
	}
	ballot.Delegation, ballot.LentVote = nil, nil
	return k.holderBallots.Set(ctx, key, ballot)
}

// withDelegation adds what a ballot took from its delegates, in whichever form it has.
func (k *Keeper) withDelegation(ctx context.Context, ballot types.HolderBallot) (types.HolderBallot, error) {
	key := collections.Join(ballot.ElectionId, ballot.Voter)
	if ballot.Proof != nil {
		lent, err := k.lentVotes.Get(ctx, key)
		ballot.LentVote = &lent
		return ballot, err
	}
	delegation, err := k.votedDelegations.Get(ctx, key)
	ballot.Delegation = &delegation
	return ballot, err
}

func (k *Keeper) exportHolderBallots(ctx context.Context, electionID uint64) ([]types.HolderBallot, error) {
	ballots, err := kv.Values(ctx, k.holderBallots, collections.NewPrefixedPairRange[uint64, string](electionID))
	for i := 0; i < len(ballots) && err == nil; i++ {
		ballots[i], err = k.withDelegation(ctx, ballots[i])
	}
	return ballots, err
}

func (q queryServer) HolderBallots(ctx context.Context, request *types.QueryHolderBallotsRequest) (*types.QueryHolderBallotsResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	present, most := valueOnly[voterKey, types.HolderBallot], uint64(ballotsPerPage)
	if request.WithDelegations {
		most = votedDelegationsPerPage
		present = func(_ voterKey, ballot types.HolderBallot) (types.HolderBallot, error) {
			return q.k.withDelegation(ctx, ballot)
		}
	}
	ballots, page, err := query.CollectionPaginate(ctx, q.k.holderBallots, capped(request.Pagination, most), present,
		query.WithCollectionPaginationPairPrefix[uint64, string](election.Id))
	return &types.QueryHolderBallotsResponse{Ballots: ballots, Pagination: page}, err
}

func (q queryServer) HolderBallot(ctx context.Context, request *types.QueryHolderBallotRequest) (*types.QueryHolderBallotResponse, error) {
	election, err := q.k.Election(ctx, request.GetElectionId())
	if err != nil {
		return nil, err
	}
	holder, err := q.k.parseAccount(request.Address)
	if err != nil {
		return nil, err
	}
	ballot, err := q.k.holderBallots.Get(ctx, collections.Join(election.Id, holder.text))
	return &types.QueryHolderBallotResponse{Ballot: ballot},
		kv.OrMissing(err, types.ErrBallotNotFound, "%s has not voted for itself in election %d", holder.text, election.Id)
}
