package app

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"

	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"

	"github.com/kitevote/kite/internal/packing"
	kitekeeper "github.com/kitevote/kite/x/kite/keeper"
	kitetypes "github.com/kitevote/kite/x/kite/types"
)

// CometBFT offers a proposer only the oldest transactions that fit by their declared gas, so one that declares
// a whole block hides all the others. The app therefore notes each transaction that passes a check. CometBFT
// checks all that still wait after every block, which keeps the list a copy of its mempool with nothing to prune.

// The lanes are parts of a block that go first to transactions with a deadline.
const (
	ballotLane = iota + 1
	holderLane
	committeeLane
)

var lanes = []packing.Lane{
	ballotLane: {Percent: 20, TxPercent: 2},
	// A holder's first vote rewrites its whole set, and anyone can be a holder, so these must not crowd delegates out.
	holderLane:    {Percent: 10, TxPercent: 10},
	committeeLane: {Percent: 40, TxPercent: 35},
}

var messageLanes = map[string]int{
	"Vote": ballotLane, "VotePrivately": ballotLane, "Veto": ballotLane, "VoteAsHolder": holderLane,

	"ClaimReport": committeeLane, "SubmitShare": committeeLane, "ReportResult": committeeLane, "SubmitBlindStep": committeeLane,
	"JoinKeygen": committeeLane, "SubmitDeal": committeeLane, "Complain": committeeLane, "ConfirmShare": committeeLane,
	"AddNoise": committeeLane, "SubmitReleaseShare": committeeLane, "PublishRelease": committeeLane,
}

// waitingTxs are the transactions that have passed a check since the last block, in the mempool's order.
type waitingTxs struct {
	mutex sync.Mutex
	txs   [][]byte
}

func (w *waitingTxs) add(tx []byte) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.txs = append(w.txs, tx)
}

func (w *waitingTxs) clear() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.txs = nil
}

// after lists what CometBFT offers, and then what it left out.
func (w *waitingTxs) after(offered [][]byte) [][]byte {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	seen := map[cmttypes.TxKey]bool{}
	return slices.DeleteFunc(slices.Concat(offered, w.txs), func(tx []byte) bool {
		key := cmttypes.Tx(tx).Key()
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

// CheckTx is BaseApp's, and notes the transaction for the next block that this node proposes.
func (a *App) CheckTx(request *abci.RequestCheckTx) (*abci.ResponseCheckTx, error) {
	response, err := a.BaseApp.CheckTx(request)
	if err == nil && response.IsOK() {
		a.waiting.add(request.Tx)
	}
	return response, err
}

// proposeBlock takes ballots and the committee's messages first, and then whatever pays most for its gas.
func (a *App) proposeBlock(ctx sdk.Context, request *abci.RequestPrepareProposal) (*abci.ResponsePrepareProposal, error) {
	entitled, err := a.laneUsers(ctx)
	if err != nil {
		return nil, err
	}
	var candidates []packing.Tx
	for _, encoded := range a.waiting.after(request.Txs) {
		decoded, err := a.TxDecode(encoded)
		tx, ok := decoded.(authsigning.Tx)
		if err != nil || !ok {
			continue
		}
		signers, err := tx.GetSigners()
		if err != nil || len(signers) == 0 {
			continue
		}
		candidate := packing.Tx{
			Bytes: encoded, Size: cmttypes.ComputeProtoSizeForTxs([]cmttypes.Tx{encoded}),
			Gas: tx.GetGas(), Fee: tx.GetFee().AmountOf(Denom).BigInt(), Signers: signers,
		}
		if lane := laneOf(tx.GetMsgs()); lane != 0 && entitled(lane, sdk.AccAddress(signers[0]).String()) {
			candidate.Lane = lane
		}
		candidates = append(candidates, candidate)
	}
	gas := cmp.Or(max(ctx.ConsensusParams().Block.GetMaxGas(), 0), math.MaxInt64)
	return &abci.ResponsePrepareProposal{Txs: packing.Pack(candidates, lanes, uint64(gas), request.MaxTxBytes)}, nil
}

// laneOf is 0 unless all the messages belong in one lane.
func laneOf(msgs []sdk.Msg) (lane int) {
	for i, msg := range msgs {
		own := messageLanes[strings.TrimPrefix(sdk.MsgTypeURL(msg), "/kite.v1.Msg")]
		if i > 0 && own != lane {
			return 0
		}
		lane = own
	}
	return lane
}

// laneUsers keeps the lanes for the accounts whose messages could succeed, since anyone can send a false ballot.
func (a *App) laneUsers(ctx sdk.Context) (func(lane int, sender string) bool, error) {
	ctx, query := unmetered(ctx), kitekeeper.NewQueryServer(a.KiteKeeper)
	params, err := query.Params(ctx, &kitetypes.QueryParamsRequest{})
	if err != nil {
		return nil, err
	}
	committee, err := query.Committee(ctx, &kitetypes.QueryCommitteeRequest{})
	if err != nil {
		return nil, err
	}
	var members []string
	if keygen := committee.Keygen; keygen != nil && keygen.Open() {
		members = keygen.Addresses()
	}
	for _, member := range committee.Committee.GetMembers() {
		members = append(members, member.Address)
	}
	return func(lane int, sender string) bool {
		switch lane {
		case committeeLane:
			return slices.Contains(members, sender)
		case holderLane:
			_, err := query.Delegation(ctx, &kitetypes.QueryDelegationRequest{Address: sender})
			return !errors.Is(err, kitetypes.ErrNoDelegation)
		default:
			found, err := query.Delegate(ctx, &kitetypes.QueryDelegateRequest{Address: sender})
			return err == nil && found.Delegate.Active || sender == params.Params.Guardian
		}
	}, nil
}
