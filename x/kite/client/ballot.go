package client

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

// PrepareVote makes a ballot of the kind that the election takes, in place of the voter's earlier one, if
// any. Options are named in any letter case, best first. A private ballot is proven and its receipt saved.
// A holder's ballot takes its power from its delegates, in this election only. It sends no transaction.
func (c *Client) PrepareVote(ctx context.Context, electionID uint64, options ...string) (*Prepared, error) {
	return c.PrepareVoteWithReason(ctx, electionID, "", options...)
}

// PrepareVoteWithReason is PrepareVote for a public ballot that says why.
func (c *Client) PrepareVoteWithReason(ctx context.Context, electionID uint64, reason string, options ...string) (*Prepared, error) {
	prepared, err := c.prepareVote(ctx, electionID, reason, options)
	return prepared, display.Error(err)
}

func (c *Client) prepareVote(ctx context.Context, electionID uint64, reason string, options []string) (*Prepared, error) {
	if err := c.requireAccount(); err != nil {
		return nil, err
	}
	election, err := c.Election(ctx, electionID)
	if err != nil {
		return nil, err
	}
	choices, err := read.Options(election, options)
	if err != nil {
		return nil, err
	}
	if err := checkVoting(election); err != nil {
		return nil, err
	}
	switch holder, err := ask.Holder(ctx, c.Query(), election, c.Address()); {
	case err != nil:
		return nil, err
	case holder != nil && !election.Confidential():
		return c.prepareHolderBallot(election, holder, choices, reason)
	case election.PrivateBallots && reason != "":
		return nil, types.ErrInvalidText.Wrapf("election %d has private ballots, and a reason is public; leave it out", electionID)
	case holder != nil:
		return c.prepareOverruling(ctx, election, *holder, choices)
	}
	previous, err := c.ballot(ctx, electionID, c.Address())
	if err != nil && !errors.Is(err, types.ErrBallotNotFound) {
		return nil, err
	}
	revision := previous.Revision + 1
	if election.PrivateBallots {
		return c.preparePrivateBallot(ctx, election, revision, choices)
	}
	return &Prepared{
		Msg:     &types.MsgVote{Sender: c.Address(), ElectionId: electionID, Revision: revision, Choices: choices, Reason: reason},
		Options: display.OptionNames(election, choices),
	}, nil
}

func checkVoting(election types.Election) error {
	switch {
	case election.Phase < types.PHASE_VOTING:
		return types.ErrVotingNotStarted.Wrapf("election %d takes ballots once its creator has started it", election.Id)
	case election.Phase > types.PHASE_VOTING:
		return types.ErrVotingClosed.Wrapf("election %d takes no more ballots", election.Id)
	default:
		return nil
	}
}

func (c *Client) prepareHolderBallot(election types.Election, holder *ask.HolderState, choices []uint32, reason string) (*Prepared, error) {
	if holder.Refusal != nil {
		return nil, holder.Refusal
	}
	prepared := &Prepared{
		Msg:     &types.MsgVoteAsHolder{Sender: c.Address(), ElectionId: election.Id, Revision: holder.Ballot.GetRevision() + 1, Choices: choices, Reason: reason},
		Options: display.OptionNames(election, choices),
	}
	c.caution(prepared, explain.Reveals(election))
	return prepared, nil
}

func (c *Client) preparePrivateBallot(ctx context.Context, election types.Election, revision uint64, choices []uint32) (*Prepared, error) {
	var (
		state provingState
		power elgamal.Ciphertext
	)
	group, grouped := errgroup.WithContext(ctx)
	c.readProvingState(grouped, group, &state)
	group.Go(func() (err error) { power, err = c.snapshotPower(grouped, election.Id); return err })
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if election.Confidential() {
		if err := election.CheckDelegatesPeriod(ask.Now(ctx, c.clientCtx)); err != nil {
			return nil, err
		}
	}
	c.progress("Proving a private ballot")
	proved, err := state.prover.ProveBallot(state.keys(), ballotShape(election), revision, power, choices)
	if err != nil {
		return nil, err
	}
	msg := &types.MsgVotePrivately{Sender: c.Address(), ElectionId: election.Id, Revision: revision, Vector: proved.Vector, Proof: types.NewProof(proved.Proof)}
	if election.Confidential() {
		vector, proof, err := state.prover.ProveUnitBallot(state.keys(), ballotShape(election), proved.Receipt)
		if err != nil {
			return nil, err
		}
		msg.UnitVector, msg.UnitProof = vector, new(types.NewProof(proof))
	}
	prepared := state.newPrepared()
	prepared.Msg = msg
	prepared.Options, prepared.Receipt = display.OptionNames(election, choices), receiptOf(proved.Receipt)
	return prepared, c.saveReceipt(prepared.Receipt)
}

func (c *Client) snapshotPower(ctx context.Context, electionID uint64) (elgamal.Ciphertext, error) {
	reply, err := c.Query().SnapshotProof(ctx, &types.QuerySnapshotProofRequest{ElectionId: electionID, Address: c.Address()})
	if err != nil {
		return elgamal.Ciphertext{}, err
	}
	if err := reply.Verify(); err != nil {
		return elgamal.Ciphertext{}, fmt.Errorf("%w; use another node", err)
	}
	return elgamal.ParseCiphertext(reply.Power.Ciphertext)
}

// Election returns one election.
func (c *Client) Election(ctx context.Context, id uint64) (types.Election, error) {
	reply, err := c.Query().Election(ctx, &types.QueryElectionRequest{ElectionId: id})
	return reply.GetElection(), err
}

// AwaitResult waits until an election has ended. It gives up when ctx ends, or the chain stops.
func (c *Client) AwaitResult(ctx context.Context, id uint64) (types.Result, error) {
	// A client that has only a gRPC connection cannot watch the blocks.
	node, unwatched := c.node()
	blocks := newPulse(node, 0, time.Now())
	for pause := firstPoll; ; pause = nextPause(pause) {
		election, err := c.Election(ctx, id)
		if err != nil {
			return types.Result{}, err
		}
		if election.Result != nil {
			return *election.Result, nil
		}
		if unwatched == nil {
			if err := blocks.check(ctx, time.Now()); err != nil {
				return types.Result{}, fmt.Errorf("election %d is still %s: %w", id, display.Status(election), err)
			}
		}
		select {
		case <-ctx.Done():
			return types.Result{}, fmt.Errorf("election %d is still %s: %w", id, display.Status(election), ctx.Err())
		case <-time.After(pause):
		}
	}
}

// anyBallot is a delegate's ballot, or else a holder's own.
func (c *Client) anyBallot(ctx context.Context, electionID uint64, voter string) (types.Ballot, error) {
	ballot, err := c.ballot(ctx, electionID, voter)
	if errors.Is(err, types.ErrNotDelegate) || errors.Is(err, types.ErrBallotNotFound) {
		if own, _ := c.Query().HolderBallot(ctx, &types.QueryHolderBallotRequest{ElectionId: electionID, Address: voter}); own.GetBallot().Proof != nil {
			return own.Ballot.Ballot(), nil
		}
	}
	return ballot, err
}

func (c *Client) ballot(ctx context.Context, electionID uint64, voter string) (types.Ballot, error) {
	reply, err := c.Query().Ballot(ctx, &types.QueryBallotRequest{ElectionId: electionID, Address: voter})
	return reply.GetBallot(), err
}
