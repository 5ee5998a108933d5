package audit

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestARecordHoldsHoldersBallotsAndReasons(t *testing.T) {
	type record = types.ElectionRecord
	c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3), testchain.WithCommittee(1, 1))
	holders := []string{c.Account("early", 7), c.Account("late", 5)}
	c.Delegate(holders[0], testchain.To(0, 7))
	c.Delegate(holders[1], testchain.To(0, 4), testchain.To(1, 1))
	for _, disclosure := range []types.Disclosure{types.DISCLOSURE_TOTALS, types.DISCLOSURE_BLIND} {
		id := c.OpenElection(types.MsgCreateElection{Disclosure: disclosure})
		c.MustDeliver(&types.MsgVoteAsHolder{Sender: holders[0], ElectionId: id, Revision: 1, Choices: []uint32{1}, Reason: "Too dear."})
		// As text, this reason is what a number's zero looks like.
		c.MustDeliver(&types.MsgVote{Sender: voters[0], ElectionId: id, Revision: 1, Choices: []uint32{0}, Reason: "0"})
		c.MustDeliver(&types.MsgVoteAsHolder{Sender: holders[1], ElectionId: id, Revision: 1, Choices: []uint32{2}})
		require.Equal(t, []uint64{1, 7, 5}, c.Totals(id))
		c.Tally(id)

		exported, err := Export(t.Context(), c.Query, c.ChainID, id)
		require.NoError(t, err)
		var file bytes.Buffer
		require.NoError(t, Write(&file, c.Codec, exported))
		read := func() *Record {
			r, err := Read(bytes.NewReader(file.Bytes()), c.Codec)
			require.NoError(t, err)
			return r
		}
		report, err := Verify(read())
		require.NoError(t, err)
		require.Equal(t, "OUTCOME_REJECTED", report.Outcome)
		require.Contains(t, strings.Join(report.Checked, " "), "Holders' ballots (2)")
		require.Contains(t, strings.Join(report.Trusted, " "), "the delegation that the snapshot counted")
		own, err := Counted(read(), holders[0])
		require.NoError(t, err)
		require.Equal(t, types.Ballot{ElectionId: id, Voter: holders[0], Revision: 1, Choices: []uint32{1}, Reason: "Too dear."}, own)

		for _, edit := range []struct {
			named, refused string
			apply          func(*record)
		}{
			{"ballot of holder", "not the sum", func(r *record) { r.HolderBallots[0].Choices = []uint32{0} }},
			{"ballot of holder", "ballot of holder", func(r *record) { r.HolderBallots[0].Power++ }},
			{"ballot of holder", "ballot of holder", func(r *record) { r.HolderBallots[0].Delegation = nil }},
			{"ballot of holder", "not the sum", func(r *record) { r.HolderBallots, r.Tally.HolderBallots = r.HolderBallots[1:], 1 }},
			{"in the record twice", "in the record twice", func(r *record) { r.HolderBallots = slices.Repeat(r.HolderBallots[:1], 2) }},
			{"ballot of slot 0", "invalid text", func(r *record) { r.Ballots[0].Reason = "\x1b[2J" }},
		} {
			r := read()
			edit.apply(&r.Record)
			_, err = Verify(r)
			require.ErrorContains(t, err, edit.named)
			r.Manifest, err = manifest(r)
			require.NoError(t, err)
			_, err = Verify(r)
			require.ErrorContains(t, err, edit.refused)
		}
	}
	require.Equal(t, c.Hash(), c.Restart(c.ChainID).Hash())

	private := c.OpenElection(types.MsgCreateElection{PrivateBallots: true})
	c.Vote(voters[0], private, 0)
	unstarted := c.CreateElection(types.MsgCreateElection{})
	genesis := c.Export().Kite
	genesis.Elections[unstarted-1].HolderBallots = genesis.Elections[0].HolderBallots
	require.ErrorContains(t, genesis.Validate(), "never started")
	genesis.Elections[private-1].Ballots[0].Reason = "Mine."
	require.ErrorContains(t, genesis.Validate(), "no choices or reason")
}
