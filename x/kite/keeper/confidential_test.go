package keeper_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

var confidential = types.MsgCreateElection{ConfidentialBallots: true, Disclosure: types.DISCLOSURE_TOTALS}

// confidentialVote has two holders of 150, with a unit to spare for fees. Delegate 0 has voted yes, and 1 no.
func confidentialVote(t testing.TB, options ...testchain.Option) (c *testchain.Chain, id uint64, ann, ben string) {
	c = newChain(t, options...)
	ann, ben = c.Account("ann", 151), c.Account("ben", 151)
	c.Delegate(ann, testchain.To(0, 100), testchain.To(1, 30), testchain.To(2, 20))
	c.Delegate(ben, testchain.To(2, 150))
	id = c.OpenElection(confidential)
	c.Vote(testchain.Address("delegate0"), id, 0)
	c.Vote(testchain.Address("delegate1"), id, 1)
	return c, id, ann, ben
}

func answer(c *testchain.Chain, members ...string) {
	for _, member := range members {
		c.MustDeliver(c.AnswerMsg(member))
	}
}

func TestAHolderReadsAndOverrules(t *testing.T) {
	c, id, ann, ben := confidentialVote(t)
	members := testchain.Members(3)
	c.BeginHoldersPeriod(id)
	c.MustDeliver(c.ReadMsg(ann, id))
	c.MustDeliver(c.OverruleMsg(ben, id, 1))
	answer(c, members[0])
	c = restarted(t, c)
	require.Nil(t, c.Reading(ann, id))
	c.MustDeliver(c.ReadMsg(ben, id))
	answer(c, members[2], members[1])
	require.Equal(t, []uint64{100, 30, 0}, c.Reading(ann, id))
	require.Equal(t, []uint64{0, 0, 0}, c.Reading(ben, id))
	require.Equal(t, []uint64{101, 182, 0}, c.Totals(id))

	c.MustDeliver(&types.MsgUndelegate{Sender: ann})
	c.MustDeliver(c.OverruleMsg(ann, id, 1))
	c.MustDeliver(c.OverruleMsg(ann, id, 2))
	c = restarted(t, c)
	require.Equal(t, []uint64{1, 152, 150}, c.Tally(id).Totals)
	require.Equal(t, []uint64{100, 30, 0}, restarted(t, c).Reading(ann, id))
}

func TestConfidentialMessagesAreRefusedEachForItsOwnReason(t *testing.T) {
	c, id, ann, ben := confidentialVote(t, testchain.WithParams(func(p *types.Params) { p.LeastReadingPower = 150 }))
	small, late, stranger := c.Account("small", 150), c.Account("late", 151), c.Account("stranger", 1)
	c.Delegate(small, testchain.To(0, 149))
	second, private := c.OpenElection(confidential), c.OpenElection(types.MsgCreateElection{PrivateBallots: true})
	c.Delegate(late, testchain.To(0, 150))
	both := func(holder string, id uint64, want error) {
		t.Helper()
		refused(t, c, c.ReadMsg(holder, id), want)
		refused(t, c, c.OverruleMsg(holder, id, 0), want)
	}
	both(ann, id, types.ErrHoldersTooEarly)
	both(ann, private, types.ErrWrongBallotType)
	refused(t, c, c.HolderVoteMsg(ann, id, 0), types.ErrWrongBallotType)

	voter := testchain.Address("delegate2")
	ballot, other := c.PrivateVoteMsg(voter, id, 0), c.PrivateVoteMsg(voter, id, 1)
	refused(t, c, edited(ballot, func(m *types.MsgVotePrivately) { m.UnitVector, m.UnitProof = other.UnitVector, other.UnitProof }), types.ErrOtherCommitment)
	refused(t, c, edited(ballot, func(m *types.MsgVotePrivately) { m.UnitVector = other.UnitVector }), types.ErrInvalidProof)
	refused(t, c, edited(ballot, func(m *types.MsgVotePrivately) { m.UnitProof = nil }), types.ErrProofLength)
	refused(t, c, edited(ballot, func(m *types.MsgVotePrivately) { m.UnitVector, m.UnitProof = nil, nil }), types.ErrWrongBallotType)
	refused(t, c, edited(ballot, func(m *types.MsgVotePrivately) { m.ElectionId = private }), types.ErrWrongBallotType)

	c.BeginHoldersPeriod(second)
	refused(t, c, ballot, types.ErrBallotsFinal)
	both(stranger, id, types.ErrNoDelegation)
	both(late, id, types.ErrHolderMoved)
	refused(t, c, c.ReadMsg(small, second), types.ErrTooLittleToRead)
	c.MustDeliver(c.OverruleMsg(small, second, 0))

	read, overruling, bens := c.ReadMsg(ann, id), c.OverruleMsg(ann, id, 0), c.ReadMsg(ben, id)
	lent := func(edit func(*types.LentVote)) *types.LentVote { return edited(read.LentVote, edit) }
	for _, bad := range []struct {
		lent *types.LentVote
		want error
	}{
		{nil, types.ErrLentVoteOnce},
		{bens.LentVote, types.ErrOtherCommitment},
		{c.LentVote(ann, second), types.ErrFalseLentVote},
		{lent(func(v *types.LentVote) { v.Cells = bens.LentVote.Cells }), types.ErrFalseLentVote},
		{lent(func(v *types.LentVote) { v.Cells = v.Cells[64:] }), types.ErrInvalidLength},
		{lent(func(v *types.LentVote) { v.SumProof = v.SumProof[32:] }), types.ErrProofLength},
		{lent(func(v *types.LentVote) { v.Vector, v.SumProof = v.Vector[64:], v.SumProof[32:] }), types.ErrInvalidLength},
	} {
		refused(t, c, edited(read, func(m *types.MsgReadBallots) { m.LentVote = bad.lent }), bad.want)
		refused(t, c, edited(overruling, func(m *types.MsgOverrule) { m.LentVote = bad.lent }), bad.want)
	}
	refused(t, c, edited(read, func(m *types.MsgReadBallots) { m.Key, m.KeyProof = bens.Key, bens.KeyProof }), types.ErrInvalidProof)
	refused(t, c, edited(overruling, func(m *types.MsgOverrule) { m.Revision = 2 }), types.ErrWrongRevision)
	refused(t, c, edited(overruling, func(m *types.MsgOverrule) {
		m.Vector, m.Proof = c.ProveFold(c.Prover(ann).Ballot(c.Election(id), 1, elgamal.Plain(151), c.CommitteeKey()), []fold.Allocation{{Weight: 1}})
	}), types.ErrInvalidProof)

	c.MustDeliver(read)
	refused(t, c, read, types.ErrAlreadyRead)
	refused(t, c, overruling, types.ErrLentVoteOnce)
	c.CloseVoting(id)
	both(ben, id, types.ErrVotingClosed)
}

func TestAHolderWhoCopiesAnothersCommitmentCannotReplayItsProof(t *testing.T) {
	c, id, ann, ben := confidentialVote(t)
	c.BeginHoldersPeriod(id)
	stolen := c.LentVote(ann, id)
	stolen.Proof.Commitment = c.LentVote(ben, id).Proof.Commitment
	refused(t, c, edited(c.ReadMsg(ben, id), func(m *types.MsgReadBallots) { m.LentVote = stolen }), types.ErrFalseLentVote)
}

func TestOnlyAChainThatCanHoldAConfidentialElectionCreatesOne(t *testing.T) {
	c := newChain(t)
	msg := &types.MsgCreateElection{Sender: c.Account("creator", 100), Title: "?", ConfidentialBallots: true, Options: testchain.Addresses("option", 32)}
	for want, edit := range map[error]func(*types.Params){
		types.ErrReadTooCostly:   func(p *types.Params) { p.MaxAnonymitySet, p.MaxTopics = 4096, 0 },
		types.ErrWrongBallotType: func(p *types.Params) { p.HoldersPeriod = nil },
	} {
		fork := c.Fork(t)
		fork.UpdateParams(edit)
		refused(t, fork, msg, want)
	}
	fork := c.Fork(t)
	fork.MustDeliver(change("require_private_ballots=true"))
	refused(t, fork, msg, types.ErrWrongBallotType)
	refused(t, c, change("holders_period=1s"), types.ErrInvalidParams)

	c.MustDeliver(change("require_holder_overrule=true", "holders_period=18h", "noise.interim_interval=1h", "noise.release_window=1h", "noise.sensitivity=1", "noise.milli_epsilon=1000", "noise.budget_milli_epsilon=9000"))
	proposal := confidential
	proposal.Messages = must(txtypes.SetMsgs([]sdk.Msg{change("quorum=1")}))
	terms := c.Election(c.CreateElection(proposal)).Terms
	require.Equal(t, 18*time.Hour, *terms.HoldersPeriod)
	require.False(t, terms.InterimTallies)
	c.MustDeliver(change("holders_period=19h"))
	require.Equal(t, 12*time.Hour, *c.Election(c.CreateElection(*msg)).Terms.HoldersPeriod, "delegates keep a quarter of the vote")
}

func TestAReaderPaysForItsAnswersAndNoMore(t *testing.T) {
	c, id, ann, ben := confidentialVote(t, testchain.WithCommittee(3, 4))
	members, pay := testchain.Members(4), c.Params().ReadPay(c.Election(id))
	spent := func(holder string) int64 { return c.Coin(1).Sub(c.Balance(holder)).Amount.Quo(pay.Amount).Int64() }
	c.BeginHoldersPeriod(id)
	poor := c.Fork(t)
	require.NoError(t, poor.Bank.SendCoins(poor.Context(), sdk.MustAccAddressFromBech32(ann), types.TreasuryAddress(), sdk.Coins{c.Coin(1)}))
	refused(t, poor, poor.ReadMsg(ann, id), types.ErrInsufficientFunds)

	c.MustDeliver(c.ReadMsg(ann, id))
	require.EqualValues(t, 3, spent(ann))
	stale, first := c.AnswerMsg(members[1]), c.AnswerMsg(members[0])
	refused(t, c, edited(first, func(m *types.MsgAnswerReads) { m.Sender = ann }), types.ErrNotMember)
	refused(t, c, edited(first, func(m *types.MsgAnswerReads) { m.Sender = members[1] }), types.ErrInvalidShare)
	refused(t, c, edited(first, func(m *types.MsgAnswerReads) { m.Answers = slices.Repeat(m.Answers, types.MaxReadAnswers+1) }), types.ErrInvalidLength)
	c.MustDeliver(edited(first, func(m *types.MsgAnswerReads) { m.Answers = slices.Repeat(m.Answers, 3) }))
	require.Equal(t, pay, c.Balance(members[0]), "a repeated answer counts once")
	refused(t, c, first, types.ErrEnoughShares)

	c.Reshare(1, members...)
	refused(t, c, stale, types.ErrWrongTurn)
	c = restarted(t, c)
	answer(c, members[0])
	require.Equal(t, []uint64{100, 30, 0}, c.Reading(ann, id), "it starts again")
	require.EqualValues(t, 2, spent(ann))

	c.MustDeliver(c.ReadMsg(ben, id))
	tooLate, replaced := c.AnswerMsg(members[1]), c.Fork(t)
	replaced.ReplaceKey(1, members...)
	require.Empty(t, restarted(t, replaced).AnswerMsg(members[0]).Answers, "the new key opens no old read")
	c.Time = *c.Election(id).VotingEnd
	refused(t, c, tooLate, types.ErrEnoughShares)
	requireEvent(t, c.EndBlock(), &types.EventReadEnded{ElectionId: id, Reader: ben, Refund: pay})
	requireBalance(t, c, ben, 1)
	require.Equal(t, c.Export().Kite.Locked(), restarted(t, c).Balance(testchain.Escrow()).Amount)
}

func TestHoldersWhoDifferInSecretLookAlike(t *testing.T) {
	c, id, ann, ben := confidentialVote(t)
	c.BeginHoldersPeriod(id)
	trace := func(holder string, option uint32) (seen []any) {
		fork := c.Fork(t)
		for _, next := range []func() sdk.Msg{
			func() sdk.Msg { return fork.ReadMsg(holder, id) },
			func() sdk.Msg { return fork.AnswerMsg(testchain.Members(1)[0]) },
			func() sdk.Msg { return fork.OverruleMsg(holder, id, option) },
			func() sdk.Msg { fork = c.Fork(t); return fork.OverruleMsg(holder, id, option) },
		} {
			msg := next()
			receipt := fork.MustDeliver(msg)
			seen = append(seen, len(c.Codec.MustMarshal(msg)), receipt.Gas, strings.ReplaceAll(fmt.Sprint(receipt.Events), holder, "the holder"))
		}
		return seen
	}
	require.Equal(t, trace(ann, 0), trace(ben, 2))
}

func TestNoTwoVectorsOrCellsShareRandomness(t *testing.T) {
	c, id, ann, ben := confidentialVote(t)
	c.BeginHoldersPeriod(id)
	c.MustDeliver(c.OverruleMsg(ann, id, 0))
	// Its delegate has not voted, so all of its cells' randomness is its own.
	c.MustDeliver(c.OverruleMsg(ben, id, 0))
	state := c.Export().Kite
	var all []byte
	for _, d := range state.Delegations {
		all = append(all, d.Vector...)
	}
	for _, b := range state.Elections[0].Ballots {
		all = slices.Concat(all, b.Vector, b.UnitVector)
	}
	for _, b := range state.Elections[0].HolderBallots {
		all = slices.Concat(all, b.Vector, b.LentVote.Vote.Vector, b.LentVote.Vote.Cells)
	}
	seen := map[string]bool{}
	for entry := range slices.Chunk(all, elgamal.CiphertextSize) {
		seen[string(entry[:elgamal.PointSize])] = true
	}
	require.Len(t, seen, 3*(2+4+6))
}

func TestTooFewMembersLearnNothingFromARead(t *testing.T) {
	c, id, ann, _ := confidentialVote(t, testchain.WithCommittee(3, 5))
	members := testchain.Members(5)
	c.BeginHoldersPeriod(id)
	c.MustDeliver(c.ReadMsg(ann, id))
	answer(c, members[:3]...)
	record := must(c.Query.Read(t.Context(), &types.QueryReadRequest{ElectionId: id, Address: ann})).Read
	cells, reencrypted := must(elgamal.ParseVector(record.Read.Cells, 3)), must(types.Reencrypt(record.Read.Cells, record.Shares))
	opens := func(cells elgamal.Vector, secret elgamal.Scalar) bool {
		_, err := elgamal.DiscreteLogs(t.Context(), cells[:1].Decrypt(secret), 150, nil)
		return err == nil
	}
	pooled := func(indices ...uint32) elgamal.Scalar {
		var shares []elgamal.Scalar
		for _, index := range indices {
			shares = append(shares, c.Share(c.Committee().Members[index-1].Address))
		}
		return must(threshold.CombineShares(shares, indices))
	}
	require.True(t, opens(cells, pooled(1, 2, 3)) && opens(reencrypted, c.Secret(record.Read.Key)))
	for _, secret := range []elgamal.Scalar{pooled(1, 2), pooled(4, 5), pooled(1), {}, elgamal.ScalarFromUint64(1)} {
		require.False(t, opens(cells, secret) || opens(reencrypted, secret))
	}
	// A share that was not masked would be the plain one, which two others could complete.
	for _, share := range record.Shares {
		given := must(elgamal.ParseVector(share.Vector, 3))[0]
		require.False(t, given.C2.Neg().Equal(cells[0].C1.MulVarTime(c.Share(share.Member))))
	}
}

func TestAGenesisCannotPlantARead(t *testing.T) {
	c, id, ann, ben := confidentialVote(t)
	c.BeginHoldersPeriod(id)
	c.MustDeliver(c.ReadMsg(ann, id))
	answer(c, testchain.Members(1)...)
	c.MustDeliver(c.OverruleMsg(ben, id, 0))
	c.EndBlock()
	for want, edit := range map[string]func(*types.GenesisState, *types.ReadRecord){
		"not of its reader's lent vote": func(g *types.GenesisState, r *types.ReadRecord) { r.Read.Cells = g.Delegations[0].Vector },
		"weighted sum does not hold": func(g *types.GenesisState, r *types.ReadRecord) {
			r.Read.Cells, r.LentVote.Vote.Cells = g.Delegations[0].Vector, g.Delegations[0].Vector
		},
		"lacks its lent vote":   func(_ *types.GenesisState, r *types.ReadRecord) { r.LentVote = nil },
		"repeats the lent vote": func(_ *types.GenesisState, r *types.ReadRecord) { r.Read.Reader = ben },
		"of the key's secret":   func(_ *types.GenesisState, r *types.ReadRecord) { r.Read.Key = elgamal.Generator().Bytes() },
		"its times":             func(_ *types.GenesisState, r *types.ReadRecord) { r.Read.Deadline = r.Read.Deadline.Add(time.Hour) },
		"its fee":               func(_ *types.GenesisState, r *types.ReadRecord) { r.Read.SharePay = c.Coin(1) },
		"count of shares":       func(_ *types.GenesisState, r *types.ReadRecord) { r.Read.Answered, r.Read.Fee = true, c.Coin(0) },
		"decryption share":      func(_ *types.GenesisState, r *types.ReadRecord) { r.Shares[0].ChainId = "other" },
		"does not exist":        func(_ *types.GenesisState, r *types.ReadRecord) { r.Read.ElectionId = 9 },
		"out of order":          func(g *types.GenesisState, r *types.ReadRecord) { g.Reads = append(g.Reads, *r) },
		"too little power": func(g *types.GenesisState, _ *types.ReadRecord) {
			g.Elections[0].Election.Terms.LeastReadingPower = 151
		},
		"no running tallies": func(g *types.GenesisState, _ *types.ReadRecord) { g.Elections[0].Election.Terms.InterimTallies = true },
	} {
		g := c.Export().Kite
		edit(g, &g.Reads[0])
		require.ErrorContains(t, g.Validate(), want)
	}
}

// FuzzConfidentialMessage starts from true messages in a holders' period, which FuzzMessage's chain does not have.
func FuzzConfidentialMessage(f *testing.F) {
	c, id, ann, ben := confidentialVote(f)
	ballot := c.VoteMsg(testchain.Address("delegate2"), c.OpenElection(confidential), 0)
	c.BeginHoldersPeriod(id)
	c.MustDeliver(c.ReadMsg(ann, id))
	fuzzMessages(f, c, ballot, c.ReadMsg(ben, id), c.OverruleMsg(ben, id, 0), c.OverruleMsg(ann, id, 0), c.AnswerMsg(members[0]))
}

func FuzzConfidentialGenesis(f *testing.F) {
	c, id, ann, ben := confidentialVote(f)
	c.BeginHoldersPeriod(id)
	c.MustDeliver(c.ReadMsg(ann, id))
	c.MustDeliver(c.OverruleMsg(ben, id, 0))
	answer(c, members[0])
	c.EndBlock()
	fuzzGenesis(f, c)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
