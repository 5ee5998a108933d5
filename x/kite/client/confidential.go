package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// Reading is what a holder's power voted for in a confidential election, before any ballot of its own.
type Reading struct {
	ElectionID uint64 `json:"election_id,string"`
	// Power is the holder's in the snapshot. What no first choice has of it did not vote.
	Power uint64 `json:"power,string"`
	// Totals are in power units, in the options' order, rank by rank. They are empty until the answer is opened.
	Totals []math.Int `json:"totals"`
	// Summary words the totals, or says why there are none.
	Summary string `json:"summary"`
}

// PrepareRead makes the message that asks the committee to show the account what its power voted for, in a confidential
// election's holders' period. That takes the delegation's receipt. It sends no transaction: see AwaitReading.
func (c *Client) PrepareRead(ctx context.Context, electionID uint64) (*Prepared, error) {
	prepared, err := c.prepareRead(ctx, electionID)
	return prepared, display.Error(err)
}

func (c *Client) prepareRead(ctx context.Context, electionID uint64) (*Prepared, error) {
	election, h, err := c.holderIn(ctx, electionID)
	if err != nil {
		return nil, err
	}
	if h.Read != nil {
		return nil, types.ErrAlreadyRead.Wrapf("you have a read in election %d", electionID)
	}
	if err := checkVoting(election); err != nil {
		return nil, err
	}
	state, err := c.readHolderState(ctx, election, h)
	if err != nil {
		return nil, err
	}
	params, err := ask.ValidParams(ctx, c.Query())
	if err != nil {
		return nil, err
	}
	if err := election.CheckReadingPower(params, state.power); err != nil {
		return nil, err
	}
	receipt, err := c.countedReceipt(ctx, election, state.delegationID, h)
	if err != nil {
		return nil, err
	}
	msg := &types.MsgReadBallots{Sender: c.Address(), ElectionId: electionID}
	if msg.Key, msg.KeyProof, err = state.prover.ProveReadKey(electionID, receipt); err != nil {
		return nil, err
	}
	prepared := state.newPrepared()
	prepared.Msg = msg
	msg.LentVote, err = c.proveLentVote(ctx, state, election, h)
	return prepared, err
}

func (c *Client) holderIn(ctx context.Context, electionID uint64) (types.Election, ask.HolderState, error) {
	if err := c.requireAccount(); err != nil {
		return types.Election{}, ask.HolderState{}, err
	}
	election, err := c.Election(ctx, electionID)
	if err != nil {
		return election, ask.HolderState{}, err
	}
	if !election.Confidential() {
		return election, ask.HolderState{}, types.ErrWrongBallotType.Wrapf("the ballots of election %d are %s, and only confidential ones can be read", electionID, display.Ballots(election))
	}
	h, err := ask.Holder(ctx, c.Query(), election, c.Address())
	if err != nil {
		return election, ask.HolderState{}, err
	}
	if h == nil {
		return election, ask.HolderState{}, types.ErrNoDelegation.Wrapf("%s has not delegated, so it has no delegates' ballots to read", c.Address())
	}
	return election, *h, nil
}

// holderState is what a holder's proofs in a confidential election need from the chain.
type holderState struct {
	provingState
	power        uint64
	delegationID []byte
}

func (c *Client) readHolderState(ctx context.Context, election types.Election, h ask.HolderState) (state holderState, err error) {
	if h.Refusal != nil {
		return state, h.Refusal
	}
	// Ballots that are read after this check are final.
	if err := election.CheckHoldersPeriod(ask.Now(ctx, c.clientCtx)); err != nil {
		return state, err
	}
	group, ctx := errgroup.WithContext(ctx)
	c.readProvingState(ctx, group, &state.provingState)
	group.Go(func() (err error) {
		state.power, state.delegationID, err = ask.CountedPower(ctx, c.Query(), election, c.Address(), h)
		return err
	})
	err = group.Wait()
	return state, err
}

// countedReceipt is that of the delegation that the election counted, which may since have been replaced.
func (c *Client) countedReceipt(ctx context.Context, election types.Election, id []byte, h ask.HolderState) (*holder.Receipt, error) {
	all, err := ask.Names(ctx, c.Query())
	if err != nil {
		return nil, err
	}
	receipt, err := c.receiptOfDelegation(id, []types.Delegation{h.Counted}, all)
	if errors.Is(err, ErrNoReceipt) {
		return nil, input.Advise(fmt.Errorf("this takes the receipt of the delegation that election %d counts, and %w", election.Id, err),
			"bring it here with view import-receipt")
	}
	return receipt, err
}

func (c *Client) receiptOfDelegation(id []byte, held []types.Delegation, all []types.Delegate) (*holder.Receipt, error) {
	if at := slices.IndexFunc(held, func(d types.Delegation) bool { return bytes.Equal(d.Id, id) }); at >= 0 {
		receipt, _, err := c.openDelegation(held[at], all)
		return receipt, err
	}
	return c.home.DelegationReceipt(c.Address(), id)
}

// proveLentVote is nil if the chain has the holder's already. It reads every ballot, and so names no delegate.
func (c *Client) proveLentVote(ctx context.Context, state holderState, election types.Election, h ask.HolderState) (*types.LentVote, error) {
	if h.Settled() {
		return nil, nil //nolint:nilnil // none is needed
	}
	receipt, err := c.countedReceipt(ctx, election, state.delegationID, h)
	if err != nil {
		return nil, err
	}
	ballots, err := c.Ballots(ctx, election.Id)
	if err != nil {
		return nil, err
	}
	c.progress("Proving what your power voted for, without opening it")
	proof, err := state.prover.ProveLentVote(state.keys(), ballotShape(election), heldDelegation(h.Counted), receipt, explain.CastVectors(ballots))
	return types.NewLentVote(proof), err
}

func (c *Client) prepareOverruling(ctx context.Context, election types.Election, h ask.HolderState, choices []uint32) (*Prepared, error) {
	state, err := c.readHolderState(ctx, election, h)
	if err != nil {
		return nil, err
	}
	msg := &types.MsgOverrule{Sender: c.Address(), ElectionId: election.Id, Revision: h.Ballot.GetRevision() + 1}
	if msg.LentVote, err = c.proveLentVote(ctx, state, election, h); err != nil {
		return nil, err
	}
	c.progress("Proving a private ballot")
	proved, err := state.prover.ProveBallot(state.keys(), ballotShape(election), msg.Revision, elgamal.Plain(state.power), choices)
	if err != nil {
		return nil, err
	}
	msg.Vector, msg.Proof = proved.Vector, types.NewProof(proved.Proof)
	prepared := state.newPrepared()
	prepared.Msg, prepared.Options, prepared.Receipt = msg, display.OptionNames(election, choices), receiptOf(proved.Receipt)
	c.caution(prepared, explain.Reveals(election))
	return prepared, c.saveReceipt(prepared.Receipt)
}

// AwaitReading waits for the committee to answer the account's read, and opens the answer. It gives up when ctx
// ends, the chain stops, or the vote ends with no answer.
func (c *Client) AwaitReading(ctx context.Context, electionID uint64) (Reading, error) {
	reading, err := c.awaitReading(ctx, electionID)
	return reading, display.Error(err)
}

func (c *Client) awaitReading(ctx context.Context, electionID uint64) (Reading, error) {
	election, h, err := c.holderIn(ctx, electionID)
	if err != nil {
		return Reading{}, err
	}
	node, unwatched := c.node()
	blocks := newPulse(node, 0, time.Now())
	for pause := firstPoll; h.Read == nil || !h.Read.Read.Answered; pause = nextPause(pause) {
		if h.Read == nil {
			return Reading{}, types.ErrReadNotFound.Wrapf("you have none in election %d; one that the committee does not answer by the end of the vote is refunded", electionID)
		}
		if unwatched == nil {
			if err := blocks.check(ctx, time.Now()); err != nil {
				return Reading{}, fmt.Errorf("your read still waits for the committee: %w", err)
			}
		}
		select {
		case <-ctx.Done():
			return Reading{}, fmt.Errorf("your read still waits for the committee: %w", ctx.Err())
		case <-time.After(pause):
		}
		if h.Read, err = ask.Read(ctx, c.Query(), election, c.Address()); err != nil {
			return Reading{}, err
		}
	}
	tokens, err := ask.Token(ctx, c.Conn())
	if err != nil {
		return Reading{}, err
	}
	receipt, err := c.countedReceipt(ctx, election, h.Read.Read.DelegationId, h)
	if err != nil {
		return Reading{}, err
	}
	return openRead(tokens, election, *h.Read, receipt)
}

func openRead(tokens display.Token, election types.Election, record types.ReadRecord, receipt *holder.Receipt) (Reading, error) {
	reading := Reading{ElectionID: election.Id, Power: record.Read.Power, Totals: []math.Int{}}
	totals, err := explain.AnsweredRead(record).Open(receipt)
	if err != nil {
		return reading, err
	}
	if len(totals) != election.Cells() {
		return reading, errors.New("the node served a read that does not fit its election: use another node")
	}
	for _, total := range totals {
		reading.Totals = append(reading.Totals, math.NewIntFromUint64(total))
	}
	reading.Summary = explain.Reading(tokens, election, reading.Power, totals)
	return reading, nil
}

// viewRead is nil if the account has no read in the election.
func (c *Client) viewRead(ctx context.Context, state *viewState, election types.Election) (*Reading, error) {
	record, err := ask.Read(ctx, c.Query(), election, c.Address())
	if record == nil {
		return nil, err
	}
	reading := Reading{ElectionID: election.Id, Power: record.Read.Power, Totals: []math.Int{}, Summary: "your read waits for the committee"}
	if !record.Read.Answered {
		return &reading, nil
	}
	receipt, err := c.receiptOfDelegation(record.Read.DelegationId, ask.Delegations(state.held), state.delegates)
	if err != nil {
		reading.Summary = "your read is answered, but the receipt that opens it is not here"
	} else if reading, err = openRead(state.tokens, election, *record, receipt); err != nil {
		reading.Summary = err.Error()
	}
	return &reading, nil
}
