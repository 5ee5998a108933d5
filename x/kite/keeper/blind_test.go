package keeper_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/internal/testdata"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

type blindStep = types.MsgSubmitBlindStep

var blindly = election{Disclosure: types.DISCLOSURE_BLIND}

func blindQuorum(quorum uint64) testchain.Option {
	return testchain.WithParams(func(p *types.Params) { p.Quorum = quorum })
}

// closedBlindVote has the three delegates cast one ballot each.
func closedBlindVote(c *testchain.Chain, msg election, ballots ...[]uint32) uint64 {
	msg.Disclosure = types.DISCLOSURE_BLIND
	id := c.OpenElection(msg)
	for i, choices := range ballots {
		c.Vote(delegates[i], id, choices...)
	}
	c.CloseVoting(id)
	return id
}

// passingBlindVote passes by 4 to 2.
func passingBlindVote(c *testchain.Chain) uint64 {
	return closedBlindVote(c, blindly, []uint32{yes}, []uint32{no}, []uint32{yes})
}

func TestABlindElectionOfEachKindEndsWithNoFigures(t *testing.T) {
	slow(t)
	base, abc := newChain(t, blindQuorum(3)), []string{"a", "b", "c"}
	for name, c := range map[string]struct {
		election election
		ballots  [][]uint32
		want     types.Result
	}{
		"passed":    {blindly, [][]uint32{{yes}, {no}, {yes}}, types.Result{Outcome: types.OUTCOME_PASSED}},
		"rejected":  {election{PrivateBallots: true}, [][]uint32{{yes}, {yes}, {no}}, types.Result{Outcome: types.OUTCOME_REJECTED}},
		"no quorum": {blindly, [][]uint32{{no}, {yes}, {no}}, types.Result{Outcome: types.OUTCOME_NO_QUORUM}},
		"no votes":  {election{Options: abc}, nil, types.Result{Outcome: types.OUTCOME_NO_QUORUM}},
		"tie":       {election{Options: abc[:2]}, [][]uint32{{0}, {0}, {1}}, types.Result{Outcome: types.OUTCOME_TIE}},
		"ranked": {
			election{Options: abc, Ranks: 2, PrivateBallots: true}, [][]uint32{{0, 1}, {1, 0}, {2, 1}},
			types.Result{Outcome: types.OUTCOME_WINNER, Winner: "b"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			chain := base.Fork(t)
			id := closedBlindVote(chain, c.election, c.ballots...)
			c.want.EndedAt = chain.Time
			require.Equal(t, c.want, chain.Tally(id))
			require.Equal(t, c.want.Outcome == types.OUTCOME_NO_QUORUM, chain.Election(id).DepositState == types.DEPOSIT_STATE_FORFEITED)
			require.Equal(t, chain.Hash(), chain.Restart(chain.ChainID).Hash())
		})
	}
}

func TestAQuorumThatNobodyCouldReachEndsWithTheVote(t *testing.T) {
	c := newChain(t, blindQuorum(7))
	id := c.OpenElection(blindly)
	c = c.Restart(c.ChainID)
	c.CloseVoting(id)
	require.Equal(t, types.OUTCOME_NO_QUORUM, c.Election(id).Result.Outcome)
	require.Empty(t, c.Restart(c.ChainID).Export().Kite.Elections[0].BlindSteps)
}

func TestNoMessageOpensABlindElectionsCells(t *testing.T) {
	c := newChain(t)
	id := c.OpenElection(blindly)
	c.Vote(delegates[0], id, yes)
	sum, _ := c.TallyState(id)
	cells, err := elgamal.ParseVector(sum.Cells, 3)
	require.NoError(t, err)
	vector, proof := threshold.NewDecryptionShare(c.Prover(members[0]).Share(id, 1, 1), c.Share(members[0]), elgamal.Generator(), cells)
	reporters := []sdk.Msg{
		c.ClaimMsg(members[0], id),
		&types.MsgSubmitShare{Sender: members[0], ElectionId: id, Turn: 1, Vector: vector, Proof: proof},
		&types.MsgReportResult{Sender: members[0], ElectionId: id, Outcome: types.OUTCOME_PASSED, Proof: c.DelegateMsg(c.Account("holder", 1), nil, to(0, 1)).Proof},
	}
	refuseAll := func() {
		for _, msg := range reporters {
			refused(t, c, msg, types.ErrBlindElection)
		}
	}
	refuseAll()
	for c.CloseVoting(id); c.Election(id).Result == nil; c.BlindStep(id) {
		refuseAll()
		// A member that is shown the bare cell in place of what the chain has built gives a share that the chain refuses.
		state, missing := c.BlindTally(id)
		if state.Step == blind.Read {
			honest := c.BlindStepMsg(missing[0], id)
			state.Work = slices.Repeat(cells[:1], len(state.Work)/elgamal.CiphertextSize).Bytes()
			move, err := state.Contribute(c.Prover(missing[0]).BlindStep(id), c.Share(missing[0]))
			require.NoError(t, err)
			refused(t, c, types.NewMsgSubmitBlindStep(missing[0], id, move), types.ErrBlindInput)
			move.Input = honest.Move.Input
			refused(t, c, types.NewMsgSubmitBlindStep(missing[0], id, move), types.ErrFalseBlindStep)
		}
	}
	refuseAll()
}

func TestEachBadBlindStepHasItsOwnError(t *testing.T) {
	c := newChain(t)
	reported, other, id := c.OpenElection(open), c.OpenElection(blindly), passingBlindVote(c)
	voting, first := c.OpenElection(blindly), c.BlindStepMsg(members[0], id)
	refused(t, c, edited(first, func(m *blindStep) { m.ElectionId = voting }), types.ErrTallyTooEarly)
	refused(t, c, edited(first, func(m *blindStep) { m.ElectionId = reported }), types.ErrNotBlind)
	refused(t, c, edited(first, func(m *blindStep) { m.ElectionId = 99 }), types.ErrElectionNotFound)
	refused(t, c, edited(first, func(m *blindStep) { m.Move.Step = 0 }), types.ErrInvalidBlindStep)
	refused(t, c, edited(first, func(m *blindStep) { m.Move.Step = 6 }), types.ErrInvalidBlindStep)
	require.ErrorIs(t, edited(first, func(m *blindStep) { m.Move.Data = make([]byte, 1<<20) }).ValidateBasic(), types.ErrInvalidLength)

	var last *blindStep
	for c.Election(id).Result == nil {
		state, missing := c.BlindTally(id)
		// The first two members act, and the third loses every race.
		msg, rival := c.BlindStepMsg(missing[0], id), c.BlindStepMsg(members[2], id)
		bad := func(want error, edit func(*types.BlindMove)) {
			t.Helper()
			refused(t, c, edited(msg, func(m *blindStep) { edit(&m.Move) }), want)
		}
		bad(types.ErrBlindEpoch, func(m *types.BlindMove) { m.Epoch++ })
		bad(types.ErrBlindBatch, func(m *types.BlindMove) { m.Batch++ })
		bad(types.ErrBlindTurn, func(m *types.BlindMove) { m.Turn++ })
		bad(types.ErrBlindInput, func(m *types.BlindMove) { m.Input = flipped(m.Input, 0) })
		bad(types.ErrInvalidLength, func(m *types.BlindMove) { m.Data = slices.Concat(m.Data, make([]byte, 64)) })
		bad(types.ErrInvalidLength, func(m *types.BlindMove) { m.Proof = slices.Concat(m.Proof, make([]byte, 32)) })
		bad(types.ErrInvalidLength, func(m *types.BlindMove) { m.Sums = slices.Concat(m.Sums, []uint64{0}) })
		if state.Step < blind.Read {
			bad(types.ErrBlindStepEarly, func(m *types.BlindMove) { m.Step++ })
		}
		if state.Step == blind.Solve {
			bad(types.ErrFalseBlindSum, func(m *types.BlindMove) { m.Sums = []uint64{m.Sums[0] + 1} })
			msg.Sender = stranger
		} else {
			refused(t, c, edited(msg, func(m *blindStep) { m.Sender = stranger }), types.ErrNotMember)
			refused(t, c, edited(msg, func(m *blindStep) { m.Sender = members[2] }), types.ErrFalseBlindStep)
			bad(types.ErrFalseBlindStep, func(m *types.BlindMove) { m.Proof = flipped(m.Proof, len(m.Proof)-1) })
			bad(types.ErrPointNotCanonical, func(m *types.BlindMove) { m.Proof = slices.Repeat([]byte{0xff}, len(m.Proof)) })
			for want, data := range badPoints(msg.Move.Data) {
				bad(want, func(m *types.BlindMove) { m.Data = data })
			}
		}
		if state.Step.InTurn() {
			bad(types.ErrBlindIdentity, func(m *types.BlindMove) { m.Data = slices.Concat(elgamal.Point{}.Bytes(), m.Data[32:]) })
		}
		if state.Step == blind.Mask && len(state.Acted) == 0 {
			refused(t, c, edited(msg, func(m *blindStep) { m.ElectionId = other }), types.ErrBlindInput)
		}

		requireEvent(t, c.MustDeliver(msg), &types.EventBlindStep{ElectionId: id, Batch: 1, Step: msg.Move.Step, Sender: msg.Sender})
		switch last = msg; {
		case c.Election(id).Result != nil:
		case len(state.Acted) > 0:
			refused(t, c, rival, types.ErrBlindStepLate)
		case state.Step.InTurn():
			refused(t, c, rival, types.ErrBlindTurn)
			fallthrough
		default:
			refused(t, c, msg, types.ErrBlindStepRepeat)
			refused(t, c, c.BlindStepMsg(msg.Sender, id), types.ErrBlindStepRepeat)
		}
	}
	refused(t, c, last, types.ErrElectionEnded)
	require.Equal(t, types.OUTCOME_PASSED, c.Election(id).Result.Outcome)
}

func TestABlindStepPaysFirstAndTheLastShareCostsNoMore(t *testing.T) {
	c := newChain(t)
	id := passingBlindVote(c)
	for c.Election(id).Result == nil {
		state, _ := c.BlindTally(id)
		if state.Step == blind.Solve {
			c.BlindStep(id)
			continue
		}
		msg := c.BlindStepMsg(members[0], id)
		forged := edited(msg, func(m *blindStep) { m.Move.Data = badPoints(m.Move.Data)[types.ErrPointNotOnCurve] })
		receipt, err := c.Deliver(forged)
		require.ErrorIs(t, err, types.ErrPointNotOnCurve)
		require.Greater(t, receipt.Gas, types.BlindMoveGas(state.Cost()))
		_, err = c.DeliverWithGas(receipt.Gas-1, forged)
		require.ErrorIs(t, err, sdkerrors.ErrOutOfGas)

		// Shares that are made at once may land in either order.
		rival := c.BlindStepMsg(members[2], id)
		first := c.MustDeliver(msg).Gas
		require.InDelta(t, types.BlindMoveGas(state.Cost()), first, 60_000, "step %s", state.Step)
		if state.Step.InTurn() {
			c.BlindStep(id)
		} else {
			require.Less(t, c.MustDeliver(rival).Gas, first+1000, "step %s", state.Step)
		}
	}
}

func TestExportAndImportWorkAtEveryBlindStep(t *testing.T) {
	if testing.Short() {
		t.Skip("each import verifies all the steps so far")
	}
	c := newChain(t, blindQuorum(1))
	id := closedBlindVote(c, election{Options: []string{"a", "b"}}, []uint32{1}, []uint32{0}, []uint32{1})
	for step := 0; c.Election(id).Result == nil; step++ {
		// A restart drops an unfinished mask, which has tests of its own.
		if state, _ := c.BlindTally(id); state.Step != blind.Mask || len(state.Acted) == 0 {
			next := c.Restart(fmt.Sprint("kite-", step))
			require.Equal(t, c.Hash(), next.Hash(), "before step %d", step)
			c = next
		}
		c.BlindStep(id)
	}
	require.Equal(t, "b", c.Restart("kite-last").Election(id).Result.Winner)
}

func TestAResharingRestartsTheBatchAtAnyStep(t *testing.T) {
	slow(t)
	c := newChain(t)
	id := passingBlindVote(c)
	for c.Election(id).Result == nil {
		_, missing := c.BlindTally(id)
		stale, reshared := c.BlindStepMsg(missing[0], id), c.Fork(t)
		reshared.Reshare(1, missing[0], stranger)
		refused(t, reshared, stale, types.ErrBlindEpoch)
		state, missing := reshared.BlindTally(id)
		require.Equal(t, blind.Mask, state.Step)
		require.Empty(t, state.Work)
		require.Len(t, missing, 2)

		reshared.MustDeliver(reshared.BlindStepMsg(stranger, id))
		reshared = reshared.Restart("kite-next")
		require.Equal(t, types.OUTCOME_PASSED, reshared.Tally(id).Outcome)
		c.MustDeliver(stale)
	}
}

func TestAnUnfinishedBlindTallyExpires(t *testing.T) {
	c := newChain(t)
	id := passingBlindVote(c)
	c.BlindStep(id)
	next, replaced := c.BlindStepMsg(members[1], id), c.Fork(t)
	replaced.ReplaceKey(1, members[1])
	c.EndBlockAt(c.Election(id).Deadline())
	for _, c := range []*testchain.Chain{c, replaced} {
		require.Equal(t, types.OUTCOME_EXPIRED, c.Election(id).Result.Outcome)
		refused(t, c, next, types.ErrElectionEnded)
		response, err := c.Query.BlindTally(c.Context(), &types.QueryBlindTallyRequest{ElectionId: id})
		require.NoError(t, err)
		require.Nil(t, response.Tally)
		require.Equal(t, c.Hash(), c.Restart(c.ChainID).Hash())
	}
}

func TestAGenesisCannotMisstateABlindTally(t *testing.T) {
	type record = types.ElectionRecord
	c := newChain(t, testchain.WithCommittee(1, 2))
	id := passingBlindVote(c)
	waiting := c.Election(id)
	c.Tally(id)
	c.ReplaceKey(1, members[0])
	for want, edit := range map[string]func(*record){
		"not the one that the blind steps give": func(r *record) { r.Election.Result.Outcome = types.OUTCOME_REJECTED },
		"has no figures":                        func(r *record) { r.Election.Result.Totals = []uint64{4, 2, 0} },
		"stop short":                            func(r *record) { r.BlindSteps = r.BlindSteps[:4] },
		"the election lacks it":                 func(r *record) { r.Election = waiting },
		"before the vote's end":                 func(r *record) { r.Election, r.Election.Phase = waiting, types.PHASE_VOTING },
		"the tally has its result":              func(r *record) { r.BlindSteps = append(r.BlindSteps, r.BlindSteps[4]) },
		"blind step 1: the step is early":       func(r *record) { r.BlindSteps = r.BlindSteps[1:] },
		"blind step 4: the step's proof":        func(r *record) { r.BlindSteps[3].ChainId = "kite-fork" },
		"blind step 3: a masked sum":            func(r *record) { r.BlindSteps[2].Move.Sums[0]++ },
		"not a lower-case bech32 address":       func(r *record) { r.BlindSteps[2].Sender = "nobody" },
		"is not in the committee":               func(r *record) { r.BlindSteps[0].Sender = stranger },
		"no committee of epoch 3":               func(r *record) { r.BlindSteps[0].Move.Epoch = 3 },
		"holds another key":                     func(r *record) { r.BlindSteps[0].Move.Epoch = 2 },
		"other ciphertexts":                     func(r *record) { r.Snapshot.TotalPower-- },
		"has no turn, shares or proof":          func(r *record) { r.Tally.Turn = &types.Turn{} },
		"the election is not blind":             func(r *record) { r.Election.Disclosure = types.DISCLOSURE_OUTCOME },
	} {
		genesis := c.Export()
		edit(&genesis.Kite.Elections[0])
		require.ErrorContains(t, genesis.Kite.Validate(), want)
	}
}

func TestENSProposalsEndAsPublishedBlind(t *testing.T) {
	if testing.Short() {
		t.Skip("38 blind tallies take several seconds")
	}
	proposals := testdata.ENS(t)
	require.Len(t, proposals, 38)
	for _, p := range proposals {
		t.Run(fmt.Sprint(p.ID), func(t *testing.T) {
			t.Parallel()
			votes := p.Weighty()
			stakes := make([]uint64, len(votes))
			for i, vote := range votes {
				stakes[i] = vote.Weight
			}
			c := newChain(t, testchain.WithCommittee(1, 1), testchain.WithDelegates(stakes...), testchain.WithParams(func(params *types.Params) {
				params.PowerUnit, params.MinDelegateStake, params.Quorum = math.OneInt(), math.OneInt(), p.Quorum
			}))
			id := c.OpenElection(blindly)
			for i, voter := range testchain.Addresses("delegate", len(votes)) {
				c.Vote(voter, id, uint32(slices.Index(types.DefaultOptions(), votes[i].Option)))
			}
			outcome, sums := c.Tally(id).Outcome, p.Sums()
			require.Equal(t, p.Outcome == "passed", outcome == types.OUTCOME_PASSED)
			require.Equal(t, sums[yes]+sums[abstain] < p.Quorum, outcome == types.OUTCOME_NO_QUORUM)
		})
	}
}

// FuzzBlindStep fails on any panic, and on any change that a refused step leaves.
func FuzzBlindStep(f *testing.F) {
	c := testchain.New(f, testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3), testchain.WithCommittee(1, 1))
	id := passingBlindVote(c)
	var (
		chains []*testchain.Chain
		inputs [][]byte
	)
	for c.Election(id).Result == nil {
		msg := c.BlindStepMsg(members[0], id)
		f.Add(uint8(len(chains)), c.Codec.MustMarshal(msg))
		chains, inputs = append(chains, c.Fork(f)), append(inputs, msg.Move.Input)
		c.MustDeliver(msg)
	}
	f.Fuzz(func(t *testing.T, at uint8, encoded []byte) {
		var msg blindStep
		if msg.Unmarshal(encoded) != nil {
			return
		}
		// Each of the fuzzer's processes has its own key, so a seed's input would stop it before the proofs.
		c := chains[int(at)%len(chains)].Fork(t)
		msg.Move.Input = inputs[int(at)%len(chains)]
		if before := c.Hash(); c.Handle(&msg) != nil {
			require.Equal(t, before, c.Hash())
		} else {
			require.Equal(t, types.OUTCOME_PASSED, c.Tally(id).Outcome)
		}
	})
}
