package committee

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
	"github.com/kitevote/kite/x/kite/types"
)

// newBlindVote returns a committee, and a blind election that has passed by 2 to 1. So little power keeps the searches short.
func newBlindVote(t *testing.T, threshold uint32, size int) (*world, uint64) {
	w := &world{t: t, Chain: testchain.New(t, testchain.WithShortProvingKeys(), testchain.BeforeKeygen(),
		testchain.WithCommittee(threshold, size), testchain.WithDelegates(2, 1))}
	w.members = w.actors("member", size)
	w.finishRound(w.members...)
	return w, w.endedBlindVote()
}

func (w *world) endedBlindVote() uint64 {
	id := w.vote(types.DISCLOSURE_BLIND)
	w.CloseVoting(id)
	return id
}

func (w *world) blindSteps(id uint64) []types.BlindStep {
	response, err := w.Query.BlindSteps(w.t.Context(), &types.QueryBlindStepsRequest{ElectionId: id})
	require.NoError(w.t, err)
	return response.Steps
}

// takeBlindSteps lets the actors go on until the chain has that many steps, and no more.
func (w *world) takeBlindSteps(id uint64, steps int, actors ...*actor) {
	w.t.Helper()
	next := 0
	for passes := 0; len(w.blindSteps(id)) < steps; passes++ {
		require.Less(w.t, passes, 40*len(actors), "the daemons are stuck:\n%s", &actors[0].logs)
		actors[next].step()
		next = (next + 1) % len(actors)
	}
}

func (w *world) requirePassedBlind(id uint64, actors ...*actor) {
	w.t.Helper()
	w.until(func() bool { return w.Election(id).Result != nil }, actors...)
	require.Equal(w.t, types.OUTCOME_PASSED, w.Election(id).Result.Outcome)
}

func TestABlindTallyOutlastsAnyTwoOfFiveAtAnyStep(t *testing.T) {
	w, id := newBlindVote(t, 3, 5)
	var pairs [][2]int
	for a := range 5 {
		for b := range a {
			pairs = append(pairs, [2]int{a, b})
		}
	}
	// A comparison takes 13 steps. Each is tried with another pair, and every pair is tried.
	for steps := range 13 {
		w.takeBlindSteps(id, steps, w.members...)
		survivors := slices.Clone(w.members)
		for _, dead := range pairs[steps%len(pairs)] {
			survivors = slices.Delete(survivors, dead, dead+1)
		}
		for _, a := range survivors {
			a.restart()
		}
		w.requirePassedBlind(id, survivors...)
		require.Len(t, w.blindSteps(id), 13)
		id = w.endedBlindVote()
	}
	for _, a := range w.members {
		require.Empty(t, a.held(vault.Reporter))
		require.NotContains(t, a.logs.String(), "WRN")
	}
	requireNoSecret(t, w.members[0].logs.String(), w.members[0].held(vault.Share))
}

func TestALostBlindRaceIsOrdinaryAndDrawsNewSecrets(t *testing.T) {
	w, id := newBlindVote(t, 2, 3)
	slow, rivals := w.members[0], w.members[1:]
	lost := 0
	slow.intercept = func(_ []sdk.Msg, deliver func() error) error {
		w.takeBlindSteps(id, len(w.blindSteps(id))+1, rivals...)
		err := deliver()
		if err != nil {
			lost++
		}
		return err
	}
	w.requirePassedBlind(id, slow)
	require.GreaterOrEqual(t, lost, 5)
	require.NotContains(t, slow.logs.String(), "WRN")

	// The same state twice: a move that never arrived, and the one made in its place.
	w.endedBlindVote()
	slow.sent, slow.intercept = nil, func([]sdk.Msg, func() error) error { return types.ErrBlindTurn }
	w.block(slow, slow)
	moves := sentOf[*types.MsgSubmitBlindStep](slow)
	require.Equal(t, moves[0].Move.Input, moves[1].Move.Input)
	require.NotEqual(t, moves[0].Move.Data[:elgamal.PointSize], moves[1].Move.Data[:elgamal.PointSize])
}

func TestResharingInMidBlindTally(t *testing.T) {
	for _, steps := range []int{1, 3, 4, 6, 8} {
		t.Run(fmt.Sprint("after step ", steps), func(t *testing.T) {
			w, id := newBlindVote(t, 2, 2)
			old, fresh := w.members, w.actors("fresh", 3)
			w.takeBlindSteps(id, steps, old...)
			w.reshare(3, fresh...)
			for _, a := range old {
				a.intercept = func(msgs []sdk.Msg, deliver func() error) error {
					if _, moving := msgs[0].(*types.MsgSubmitBlindStep); moving {
						return errKilled
					}
					return deliver()
				}
			}
			w.finishRound(slices.Concat(old, fresh)...)
			sent := len(old[0].sent)
			w.requirePassedBlind(id, slices.Concat(old, fresh)...)
			require.Len(t, w.blindSteps(id), steps+13)
			require.Len(t, old[0].sent, sent, "a former member has nothing to send")
		})
	}
}

func TestAMemberWithNoShareStillMasksAndStirs(t *testing.T) {
	w, id := newBlindVote(t, 2, 3)
	bare := w.members[0]
	bare.lose(vault.Share, vault.Transport)
	w.requirePassedBlind(id, w.members...)
	moves := sentOf[*types.MsgSubmitBlindStep](bare)
	require.NotEmpty(t, moves)
	for _, msg := range moves {
		require.NotContains(t, []blind.Step{blind.Open, blind.Read}, msg.Move.Native().Step)
	}
}

// turnForger is a node that shows a reporter's turn in every election.
type turnForger struct {
	*actor
	types.QueryClient
}

func (n turnForger) Query() types.QueryClient { return n }

func (n turnForger) Tally(ctx context.Context, request *types.QueryTallyRequest, _ ...grpc.CallOption) (*types.QueryTallyResponse, error) {
	response, err := n.QueryClient.Tally(ctx, request)
	if err == nil {
		response.Tally.Turn = &types.Turn{Number: 1, Epoch: 1, ReporterKey: elgamal.Generator().Bytes()}
	}
	return response, err
}

func TestTheDaemonGivesNoReporterAShareOfABlindElection(t *testing.T) {
	w, id := newBlindVote(t, 1, 1)
	a := w.members[0]
	a.sent, a.daemon.chain = nil, turnForger{a, w.Query}
	w.requirePassedBlind(id, a)
	require.Len(t, sentOf[*types.MsgSubmitBlindStep](a), len(a.sent))
}

func TestMembersQueueForBlindSteps(t *testing.T) {
	var members []types.Member
	for i, address := range []string{"a", "b", "c", "d", "e"} {
		members = append(members, types.Member{Address: address, Index: uint32(2*i + 1)})
	}
	for _, c := range []struct {
		step  blind.Step
		acted []uint32
		// places has a digit for each member that has yet to act.
		places string
	}{
		{blind.Mask, nil, "34012"},
		{blind.Stir, []uint32{5, 9}, "01.2."},
		{blind.Open, nil, "12000"},
		{blind.Read, []uint32{7}, "120.0"},
		{blind.Solve, []uint32{5, 9, 3}, "40123"},
	} {
		state := blind.Tally{Terms: blind.Terms{Election: 1}, State: blind.State{Batch: 1, Threshold: 3, Step: c.step, Acted: c.acted}}
		for i, place := range c.places {
			if place != '.' {
				require.Equal(t, time.Duration(place-'0')*staggerPolls, blindWait(members, members[i].Address, state, 1, time.Hour), "%s, member %d", c.step, i)
			}
		}
	}

	// With all there, nobody waits and no move is wasted.
	w, id := newBlindVote(t, 3, 5)
	for _, a := range w.members {
		a.sent, a.daemon.poll = nil, time.Hour
	}
	w.takeBlindSteps(id, 1, w.members...)
	require.Len(t, w.members[2].sent, 1, "batch 1 of election 1 starts from the third member")
	state, err := readView(t.Context(), w.members[0])
	require.NoError(t, err)
	require.Contains(t, state.status().text(), "blind, comparing yes with no (batch 1 of 1): 1 of 3 members have masked\n  missing     "+w.members[0].address)
	require.Equal(t, &blindStatus{Stage: "approval", Batch: 1, Batches: 1, Step: "mask", Acted: 1, Progress: state.tallies[0].blind.Progress()}, state.status().Tallies[0].Blind)
	w.requirePassedBlind(id, w.members...)
	require.Empty(t, slices.Concat(w.members[0].sent, w.members[1].sent))
}
