package keeper

import (
	"cmp"
	"context"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

func (k msgServer) Reshare(goCtx context.Context, msg *types.MsgReshare) (*types.MsgReshareResponse, error) {
	ctx, err := k.beginAsAuthority(goCtx, msg, msg.Authority)
	if err != nil {
		return nil, err
	}
	if _, err := k.committee(ctx); err != nil {
		return nil, err
	}
	// A resharing that was voted on before a key leaked would otherwise keep that key in force.
	latest, err := k.keygen.Get(ctx)
	if err != nil {
		return nil, err
	}
	if latest.Open() && latest.Purpose == types.KEYGEN_PURPOSE_NEW_KEY && !msg.CancelReplacement {
		return nil, types.ErrReplacingKey.Wrapf("reshare when round %d has ended, or set cancel_replacement to keep the present key", latest.Round)
	}
	round, err := k.openKeygen(ctx, types.KEYGEN_PURPOSE_RESHARE, msg.Threshold, msg.MinMembers, msg.Members)
	return &types.MsgReshareResponse{Round: round}, err
}

func (k msgServer) ReplaceKey(goCtx context.Context, msg *types.MsgReplaceKey) (*types.MsgReplaceKeyResponse, error) {
	ctx, err := k.beginAsAuthority(goCtx, msg, msg.Authority)
	if err != nil {
		return nil, err
	}
	round, err := k.openKeygen(ctx, types.KEYGEN_PURPOSE_NEW_KEY, msg.Threshold, msg.MinMembers, msg.Members)
	return &types.MsgReplaceKeyResponse{Round: round}, err
}

// findCommittee returns the present committee, or nil before the first key exists.
func (k *Keeper) findCommittee(ctx context.Context) (*types.Committee, error) {
	epoch, err := k.epoch.Peek(ctx)
	if err != nil {
		return nil, err
	}
	return kv.Optional(k.committees.Get(ctx, epoch))
}

func (k *Keeper) committee(ctx context.Context) (types.Committee, error) {
	committee, err := k.findCommittee(ctx)
	if err != nil || committee == nil {
		return types.Committee{}, cmp.Or(err, types.ErrNoCommittee.Wrap("wait for key generation to finish; the committee query shows who is missing"))
	}
	return *committee, nil
}

func (k *Keeper) committeeWithKey(ctx sdk.Context) (types.Committee, elgamal.Point, error) {
	committee, err := k.committee(ctx)
	if err != nil {
		return committee, elgamal.Point{}, err
	}
	ctx.GasMeter().ConsumeGas(types.GasPerCheckedPoint, "kite committee key")
	key, err := elgamal.ParsePoint(committee.PublicKey)
	return committee, key, err
}

func (k *Keeper) member(ctx sdk.Context, sender account) (types.Committee, types.Member, error) {
	committee, err := k.committee(ctx)
	if err != nil {
		return committee, types.Member{}, err
	}
	member, ok := committee.Member(sender.text)
	if !ok {
		return committee, member, types.ErrNotMember.Wrapf("%s is not in the committee of epoch %d", sender.text, committee.Epoch)
	}
	return committee, member, nil
}

// installCommittee begins the epoch of the candidates that confirmed their shares.
func (k *Keeper) installCommittee(ctx sdk.Context, keygen types.Keygen, present *types.Committee, polynomial threshold.Commitments) error {
	next := types.Committee{
		Epoch:     present.GetEpoch() + 1,
		KeyId:     present.GetKeyId(),
		PublicKey: polynomial.Constant().Bytes(),
		Threshold: keygen.Threshold,
		Round:     keygen.Round,

		RedelegateBy: present.GetRedelegateBy(),
	}
	confirmed, _ := keygen.Progress()
	for _, address := range confirmed {
		_, index := keygen.Candidate(address)
		next.Members = append(next.Members, types.Member{Address: address, Index: index, PublicShare: polynomial.PublicShare(index).Bytes()})
	}
	if keygen.Purpose == types.KEYGEN_PURPOSE_NEW_KEY {
		next.KeyId++
		params, err := k.params.Get(ctx)
		if err != nil {
			return err
		}
		if present != nil && types.OrZero(params.RedelegationPeriod) > 0 {
			next.RedelegateBy = new(ctx.BlockTime().Add(types.OrZero(params.RedelegationPeriod)))
		}
		if err := k.resetOpenElections(ctx, next.RedelegateBy); err != nil {
			return err
		}
	}
	if err := k.storeCommittee(ctx, next); err != nil {
		return err
	}
	return emit(ctx, &types.EventCommitteeChanged{Epoch: next.Epoch, KeyId: next.KeyId})
}

func (k *Keeper) storeCommittee(ctx sdk.Context, committee types.Committee) error {
	return cmp.Or(k.committees.Set(ctx, committee.Epoch, committee), k.epoch.Set(ctx, committee.Epoch))
}

// resetOpenElections ends the elections whose snapshots are under a key that is being replaced, and has the
// others wait until holders have had their time to redelegate.
func (k *Keeper) resetOpenElections(ctx sdk.Context, redelegateBy *time.Time) error {
	open, err := k.listOpenElections(ctx)
	if err != nil {
		return err
	}
	for _, entry := range open {
		election, err := k.Election(ctx, entry.Key)
		switch {
		case err != nil || election.Phase == types.PHASE_ENDED:
		case election.Phase == types.PHASE_VOTING || election.Phase == types.PHASE_TALLYING:
			err = k.endElection(ctx, election, types.Result{Outcome: types.OUTCOME_EXPIRED})
		case redelegateBy != nil && redelegateBy.After(ctx.BlockTime()) && redelegateBy.After(election.StartAfter):
			err = k.postpone(ctx, election, *redelegateBy)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// postpone gives an election that has no snapshot its whole start window again. It undoes a start in this block.
func (k *Keeper) postpone(ctx sdk.Context, election types.Election, until time.Time) error {
	election.Phase, election.VotingEnd = types.PHASE_PENDING, nil
	election.StartAfter, election.StartBy = until, until.Add(election.StartBy.Sub(election.StartAfter))
	return cmp.Or(k.storeElection(ctx, election),
		emit(ctx, &types.EventStartPostponed{ElectionId: election.Id, StartAfter: election.StartAfter, StartBy: election.StartBy}))
}
