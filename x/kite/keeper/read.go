package keeper

import (
	"context"
	"slices"

	"cosmossdk.io/collections"
	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/keygen"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// refundsPerBlock bounds the end of a block, however many reads a vote leaves unanswered.
	refundsPerBlock = 32
	readsPerPage    = 256
)

func (k msgServer) ReadBallots(goCtx context.Context, msg *types.MsgReadBallots) (*types.MsgReadBallotsResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	earlier, err := k.reads.Find(ctx, msg.ElectionId, sender.text)
	if err != nil {
		return nil, err
	}
	if earlier != nil {
		return nil, types.ErrAlreadyRead.Wrapf("the answer to that read in election %d opens with the same receipt", msg.ElectionId)
	}
	holder, err := k.admitToHoldersPeriod(ctx, sender, msg.ElectionId, msg.LentVote)
	if err != nil {
		return nil, err
	}
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	election, pay := holder.election, params.ReadPay(holder.election)
	if err := election.CheckReadingPower(params, holder.lent.Power); err != nil {
		return nil, err
	}
	fee := params.Coin(pay.Amount.MulRaw(int64(holder.committee.Threshold)))
	if err := k.checkFunds(ctx, sender.bytes, fee); err != nil {
		return nil, err
	}
	if err := keygen.VerifyKey(ctx, sender.prover(ctx).Read(election.Id), msg.Key, msg.KeyProof); err != nil {
		return nil, err
	}
	if err := k.verifyLentVote(ctx, &holder); err != nil {
		return nil, err
	}
	if err := k.keepLentVote(ctx, holder); err != nil {
		return nil, err
	}
	// This is for the refund, should nobody answer.
	ctx.GasMeter().ConsumeGas(types.GasPerSettlement, "kite read")
	if err := k.send(ctx, sender.bytes, types.EscrowAddress(), fee); err != nil {
		return nil, err
	}
	err = k.reads.Add(ctx, types.ReadRecord{Read: types.Read{
		ElectionId: election.Id, Reader: sender.text, Key: msg.Key, KeyProof: msg.KeyProof, ChainId: ctx.ChainID(),
		Cells: holder.lent.Vote.Cells, DelegationId: holder.lent.DelegationId, Power: holder.lent.Power, Multiplier: holder.lent.Multiplier,
		KeyId: holder.committee.KeyId, Epoch: holder.committee.Epoch, AskedAt: ctx.BlockTime(), Deadline: *election.VotingEnd, Fee: fee, SharePay: pay,
	}})
	if err != nil {
		return nil, err
	}
	return &types.MsgReadBallotsResponse{}, emit(ctx, &types.EventReadAsked{ElectionId: election.Id, Reader: sender.text, Fee: fee})
}

func (k msgServer) AnswerReads(goCtx context.Context, msg *types.MsgAnswerReads) (*types.MsgAnswerReadsResponse, error) {
	ctx, sender, err := k.begin(goCtx, msg, msg.Sender)
	if err != nil {
		return nil, err
	}
	committee, member, err := k.committees.Member(ctx, sender.text)
	if err != nil {
		return nil, err
	}
	if msg.Epoch != committee.Epoch {
		return nil, types.ErrWrongTurn.Wrapf("these answers are of epoch %d, and the committee's is %d; make them again", msg.Epoch, committee.Epoch)
	}
	verified, err := k.verifyAnswers(ctx, committee, member, msg.Answers)
	if err != nil {
		return nil, err
	}
	if len(verified) == 0 {
		return nil, types.ErrEnoughShares.Wrap("none of these reads waits for your share")
	}
	earned := sdk.Coin{Denom: verified[0].read.Fee.Denom, Amount: math.ZeroInt()}
	for _, answer := range verified {
		pay, refund, err := k.reads.Give(ctx, answer.read, committee, answer.share)
		if err == nil && answer.read.Answered {
			err = k.endRead(ctx, *answer.read, sdk.Coin{Denom: earned.Denom, Amount: refund})
		}
		if err != nil {
			return nil, err
		}
		earned = earned.AddAmount(pay)
	}
	k.payOut(ctx, sender.text, earned)
	return &types.MsgAnswerReadsResponse{}, emit(ctx, &types.EventReadsAnswered{Member: sender.text, Reads: uint32(len(verified)), Pay: earned})
}

type verifiedAnswer struct {
	read  *types.Read
	share types.DecryptionShare
}

// verifyAnswers passes over a repeated answer, and one that its read no longer wants.
func (k *Keeper) verifyAnswers(ctx sdk.Context, committee types.Committee, member types.Member, answers []types.ReadAnswer) (verified []verifiedAnswer, err error) {
	for _, answer := range answers {
		read, err := k.wantingRead(ctx, committee, member, answer)
		if err != nil {
			return nil, err
		}
		if read == nil || slices.ContainsFunc(verified, func(v verifiedAnswer) bool {
			return v.read.ElectionId == read.ElectionId && v.read.Reader == read.Reader
		}) {
			continue
		}
		bound := account{text: member.Address}.prover(ctx).ReadShare(read.ElectionId, committee.Epoch)
		share, err := verifyShare(ctx, bound, member, read.Key, read.Cells, answer.Vector, answer.Proof)
		if err != nil {
			return nil, err
		}
		verified = append(verified, verifiedAnswer{read, share})
	}
	return verified, nil
}

// wantingRead is nil unless the answer's read wants that member's share.
func (k *Keeper) wantingRead(ctx sdk.Context, committee types.Committee, member types.Member, answer types.ReadAnswer) (*types.Read, error) {
	reader, err := k.parseAccount(answer.Reader)
	if err != nil {
		return nil, err
	}
	read, err := k.reads.Find(ctx, answer.ElectionId, reader.text)
	if err != nil || read == nil {
		return nil, err
	}
	if wanted, err := k.reads.Wants(ctx, *read, committee, member, ctx.BlockTime()); !wanted || err != nil {
		return nil, err
	}
	return read, nil
}

func (k *Keeper) endRead(ctx sdk.Context, read types.Read, refund sdk.Coin) error {
	k.payOut(ctx, read.Reader, refund)
	return emit(ctx, &types.EventReadEnded{ElectionId: read.ElectionId, Reader: read.Reader, Answered: read.Answered, Refund: refund})
}

// payOut pays from escrow. What the bank refuses stays there, so that no account can hold up others' reads.
func (k *Keeper) payOut(ctx sdk.Context, address string, amount sdk.Coin) {
	if amount.IsZero() {
		return
	}
	ctx.GasMeter().ConsumeGas(types.GasPerSettlement, "kite reading fee")
	k.isolate(withOwnMeter(ctx), "reading fee", func(ctx sdk.Context) error {
		payee, err := k.parseAccount(address)
		if err != nil {
			return err
		}
		return k.send(ctx, types.EscrowAddress(), payee.bytes, amount)
	})
}

// refundReads ends the reads that the committee did not answer in time.
func (k *Keeper) refundReads(ctx sdk.Context) error {
	lapsed, err := k.reads.TakeLapsed(ctx, ctx.BlockTime(), refundsPerBlock)
	if err != nil {
		return err
	}
	return kv.Each(lapsed, func(read types.Read) error {
		key := collections.Join(read.ElectionId, read.Reader)
		voted, err := k.holderBallots.Has(ctx, key)
		if err == nil && !voted {
			err = k.lentVotes.Remove(ctx, key)
		}
		if err != nil {
			return err
		}
		return k.endRead(ctx, read, read.Fee)
	})
}

func (k *Keeper) importReads(ctx sdk.Context, g *types.GenesisState) error {
	return kv.Each(g.Reads, func(record types.ReadRecord) error {
		if err := k.reads.Add(ctx, record); err != nil || record.LentVote == nil {
			return err
		}
		return k.lentVotes.Set(ctx, collections.Join(record.Read.ElectionId, record.Read.Reader), *record.LentVote)
	})
}

func (k *Keeper) exportReads(ctx context.Context, g *types.GenesisState) error {
	all, err := k.reads.All(ctx)
	if err != nil {
		return err
	}
	return kv.Each(all, func(read types.Read) error {
		record, err := k.reads.Record(ctx, read)
		if err != nil {
			return err
		}
		key := collections.Join(read.ElectionId, read.Reader)
		voted, err := k.holderBallots.Has(ctx, key)
		if err == nil && !voted {
			record.LentVote, err = kv.Optional(k.lentVotes.Get(ctx, key))
		}
		g.Reads = append(g.Reads, record)
		return err
	})
}

func (q queryServer) Read(ctx context.Context, request *types.QueryReadRequest) (*types.QueryReadResponse, error) {
	reader, err := q.k.parseAccount(request.GetAddress())
	if err != nil {
		return nil, err
	}
	read, err := q.k.reads.Find(ctx, request.ElectionId, reader.text)
	if err != nil {
		return nil, err
	}
	if read == nil {
		return nil, types.ErrReadNotFound.Wrapf("%s has none in election %d", reader.text, request.ElectionId)
	}
	record, err := q.k.reads.Record(ctx, *read)
	return &types.QueryReadResponse{Read: record}, err
}

func (q queryServer) OpenReads(goCtx context.Context, request *types.QueryOpenReadsRequest) (*types.QueryOpenReadsResponse, error) {
	ctx, keep := sdk.UnwrapSDKContext(goCtx), func(types.Read) (bool, error) { return true, nil }
	if request.GetMember() != "" {
		address, err := q.k.parseAccount(request.Member)
		if err != nil {
			return nil, err
		}
		committee, member, err := q.k.committees.Member(ctx, address.text)
		if err != nil {
			return nil, err
		}
		keep = func(read types.Read) (bool, error) {
			return q.k.reads.Wants(ctx, read, committee, member, ctx.BlockTime())
		}
	}
	open, page, err := q.k.reads.Page(ctx, capped(request.GetPagination(), readsPerPage), keep)
	return &types.QueryOpenReadsResponse{Reads: open, Pagination: page}, err
}
