package simulation

import (
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/types"
)

var topics = []string{"", "", "grants", "tech"}

func (t *turn) power() uint64 { return uint64(4 + t.R.Intn(100)) }

// holdings is nil for an account that has not delegated.
func (t *turn) holdings(address string) *types.QueryDelegationResponse {
	held, err := t.query.Delegation(t.Context, &types.QueryDelegationRequest{Address: address})
	if types.ErrNoDelegation.Is(err) {
		return nil
	}
	return must(held, err)
}

func (t *turn) register() {
	sender, prices := t.anyone(), t.prices()
	stake := t.coin(t.power()).Add(prices.MinStake)
	if prices.ActiveDelegates < t.params.MaxActiveDelegates && !t.isDelegate(sender) && t.holdings(sender) == nil && t.canPay(sender, stake.Add(prices.StorageFee)) {
		t.send(sender, &types.MsgRegister{Sender: sender, Stake: stake})
	}
}

func (t *turn) changeStake() {
	delegate, found := pick(t, t.delegates())
	switch amount := t.coin(t.power()); {
	case !found:
	case delegate.Stake.GT(amount.Add(t.prices().MinStake).Amount):
		t.send(delegate.Address, &types.MsgReduceStake{Sender: delegate.Address, Amount: amount})
	case t.canPay(delegate.Address, amount):
		t.send(delegate.Address, &types.MsgAddStake{Sender: delegate.Address, Amount: amount})
	}
}

func (t *turn) unregister() {
	if delegate, found := pick(t, t.delegates()); found {
		t.send(delegate.Address, &types.MsgUnregister{Sender: delegate.Address})
	}
}

func (t *turn) delegate() {
	sender, power, topic, delegates := t.anyone(), t.power(), "", t.delegates()
	held := t.holdings(sender)
	if held.GetFollower() == nil && held != nil && t.R.Intn(3) > 0 {
		power = held.Delegation.Amount.Quo(t.params.PowerUnit).Uint64()
		topic, _ = pick(t, topics)
	}
	if t.committee == nil || len(delegates) == 0 || t.isDelegate(sender) || !t.canPay(sender, t.coin(power)) {
		return
	}
	t.lend(held, t.allocate(sender, topic, power))
}

// allocate spreads power over two of the active delegates.
func (t *turn) allocate(sender, topic string, power uint64) *types.MsgRedelegate {
	var set []uint32
	for _, delegate := range t.delegates() {
		set = append(set, delegate.Slot)
	}
	vector, proof := t.prove(t.prover(sender).Delegation(topic, set, power, t.committeeKey()), t.split(sender, topic, len(set), power))
	return &types.MsgRedelegate{Sender: sender, Amount: t.coin(power), AnonymitySet: set, Vector: vector, Proof: proof, Topic: topic}
}

// split follows from the holder's key and the delegation's public part, so that no run has receipts to keep.
func (t *turn) split(holder, topic string, slots int, weight uint64) fold.Opening {
	draw := func(purpose string, below uint64) uint64 {
		return t.secret(holder, purpose+topic, weight).BigInt().Uint64() % below
	}
	part := draw("part", weight)
	return fold.Opening{Salt: t.secret(holder, "salt"+topic, weight).Bytes(), Allocations: []fold.Allocation{
		{Position: int(draw("first", uint64(slots))), Weight: part}, {Position: int(draw("second", uint64(slots))), Weight: weight - part},
	}}
}

// lend sends m, as a first delegation if nothing is held.
func (t *turn) lend(held *types.QueryDelegationResponse, m *types.MsgRedelegate) {
	if held != nil {
		t.send(m.Sender, m)
		return
	}
	t.send(m.Sender, &types.MsgDelegate{Sender: m.Sender, Amount: m.Amount, Parts: m.Parts, AnonymitySet: m.AnonymitySet, Vector: m.Vector, Proof: m.Proof})
}

func (t *turn) prove(statement fold.Statement, opening fold.Opening) ([]byte, types.Proof) {
	vector, _, proof, err := opening.Prove(t.provingKey(circuits.Fold), statement)
	return must(vector, err), types.NewProof(proof)
}

func (t *turn) undelegate() {
	sender := t.anyone()
	if held := t.holdings(sender); held != nil {
		ended, _ := pick(t, append(held.Topics, held.Delegation))
		t.send(sender, &types.MsgUndelegate{Sender: sender, Topic: ended.Topic})
	}
}

func (t *turn) create() {
	open := must(t.query.Elections(t.Context, &types.QueryElectionsRequest{OpenOnly: true})).Elections
	msg := &types.MsgCreateElection{Sender: t.anyone(), Title: "A question", PrivateBallots: t.R.Intn(3) == 0}
	if t.committee == nil || len(open) >= int(t.params.MaxStartsPerBlock) {
		return
	}
	msg.Topic, _ = pick(t, topics)
	msg.ConfidentialBallots = t.R.Intn(3) == 0
	if t.R.Intn(4) == 0 {
		msg.Disclosure = types.DISCLOSURE_BLIND
	}
	if t.R.Intn(2) == 0 {
		msg.Ranks = uint32(t.R.Intn(4))
		for option := range 3 + t.R.Intn(4) {
			msg.Options = append(msg.Options, fmt.Sprint("option ", option))
		}
	} else {
		authority, params := types.TreasuryAddress().String(), t.params
		params.Quorum = uint64(t.R.Intn(200))
		proposed, _ := pick(t, []sdk.Msg{
			&types.MsgUpdateParams{Authority: authority, Params: params},
			&types.MsgChangeParams{Authority: authority, Changes: []types.ParamChange{{Name: "quorum", Value: fmt.Sprint(params.Quorum)}}},
			&types.MsgGrantTopic{Authority: authority, Grant: types.TopicGrant{Topic: "grants", MessageTypes: []string{sdk.MsgTypeURL(&types.MsgExecute{})}}},
		})
		msg.Messages = must(txtypes.SetMsgs([]sdk.Msg{proposed}))
		msg.PrivateBallots = msg.PrivateBallots && !t.params.RequireHolderOverrule
	}
	cost := t.prices().Deposit
	if msg.MaxTallyFee = t.params.TallyFee(t.params.NewElection(msg), t.committee.Threshold); msg.MaxTallyFee != nil {
		cost = cost.Add(*msg.MaxTallyFee)
	}
	if t.canPay(msg.Sender, cost) {
		t.send(msg.Sender, msg)
	}
}

// advance starts, cancels or executes the latest election that allows it.
func (t *turn) advance() {
	now := t.Context.BlockTime()
	for _, e := range t.recentElections() {
		switch startable := e.Phase == types.PHASE_PENDING && !now.Before(e.StartAfter) && now.Before(e.StartBy); {
		case startable && t.R.Intn(8) == 0:
			t.send(e.Creator, &types.MsgCancelElection{Sender: e.Creator, ElectionId: e.Id})
		case startable:
			t.send(e.Creator, &types.MsgStartElection{Sender: e.Creator, ElectionId: e.Id})
		case e.Execution.GetState() == types.EXECUTION_STATE_QUEUED && !now.Before(e.Execution.ExecuteAfter):
			t.send(e.Creator, &types.MsgExecute{Sender: e.Creator, ElectionId: e.Id})
		default:
			continue
		}
		return
	}
}
