package committee

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

func TestDaemonsAnswerReadsInBatchesAndStandInForEachOther(t *testing.T) {
	w := newCommittee(t, 2, 3, testchain.WithParams(func(p *types.Params) { p.LeastReadingPower = 1 }))
	var holders []string
	for i := range 3 {
		holders = append(holders, w.Account(fmt.Sprint("holder", i), 8))
		w.Delegate(holders[i], testchain.To(uint32(i%2), 7))
	}
	earlier := w.vote(types.DISCLOSURE_TOTALS)
	w.Time = w.Time.Add(time.Hour)
	id := w.OpenElection(types.MsgCreateElection{ConfidentialBallots: true})
	w.Vote(testchain.Address("delegate0"), id, 2)
	w.BeginHoldersPeriod(id)
	w.MustDeliver(w.ReadMsg(holders[0], id))
	w.MustDeliver(w.ReadMsg(holders[1], id))
	// The first two in this election's order are members 2 and 0.
	w.block(w.members[1], w.members[2])
	require.Empty(t, sentOf[*types.MsgAnswerReads](w.members[1]), "it leaves them to a threshold of others")
	require.Len(t, sentOf[*types.MsgAnswerReads](w.members[2])[0].Answers, 2)
	w.until(func() bool { return w.Reading(holders[0], id) != nil }, w.members[1:]...)
	require.Equal(t, []uint64{0, 0, 7}, w.Reading(holders[0], id))
	require.Equal(t, []uint64{0, 0, 0}, w.Reading(holders[1], id))

	w.CloseVoting(earlier)
	w.MustDeliver(w.ClaimMsg(w.members[0].address, earlier))
	w.MustDeliver(w.ReadMsg(holders[2], id))
	w.block(w.members[2])
	require.Len(t, sentOf[*types.MsgSubmitShare](w.members[2]), 1)
	require.Len(t, sentOf[*types.MsgAnswerReads](w.members[2]), 1, "a tally goes first")
	w.until(func() bool { return w.Reading(holders[2], id) != nil }, w.members...)
}
