package explain

import (
	"context"
	"fmt"
	"strings"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

const powerTakenBack = "your delegates vote without your power in this election, and you cannot hand it back"

// CastVectors is what a holder's prover needs of a confidential election's ballots.
func CastVectors(ballots []types.Ballot) []holder.CastVector {
	cast := make([]holder.CastVector, len(ballots))
	for i, ballot := range ballots {
		cast[i] = holder.CastVector{Slot: ballot.Slot, UnitVector: ballot.UnitVector}
	}
	return cast
}

// AnsweredRead is what a holder needs to open a read.
func AnsweredRead(record types.ReadRecord) holder.AnsweredRead {
	r := record.Read
	answered := holder.AnsweredRead{ElectionID: r.ElectionId, Reader: r.Reader, ChainID: r.ChainId, Cells: r.Cells, Multiplier: r.Multiplier}
	for _, share := range record.Shares {
		answered.Shares = append(answered.Shares, holder.ReadShare{Index: share.Index, Vector: share.Vector})
	}
	return answered
}

// Reading says what a holder's power voted for, given its part of each cell.
func Reading(tokens display.Token, e types.Election, power uint64, totals []uint64) string {
	var parts []string
	for cell, total := range totals {
		if cell < len(e.Options) {
			power -= min(power, total)
		}
		if total > 0 {
			parts = append(parts, tokens.FormatPower(total)+" voted "+display.Cell(e, cell).Label())
		}
	}
	if power > 0 {
		parts = append(parts, tokens.FormatPower(power)+" did not vote")
	}
	return strings.Join(parts, "; ")
}

func (v Reviewer) overrule(ctx context.Context, draft Draft, m *types.MsgOverrule) (Review, error) {
	r := plain("Vote", "Voted", fmt.Sprintf("privately in election %d, in your delegates' place", m.ElectionId))
	r.Public = []string{"Your address, your power, and that you voted, but not whom you had chosen"}
	r.Private = []string{"Your choice: " + display.Ranking(draft.Options)}
	r, err := v.vote(ctx, r, m.ElectionId, m.Revision, "", true)
	r.add("Then", powerTakenBack)
	return r, err
}

func (v Reviewer) read(ctx context.Context, m *types.MsgReadBallots) (Review, error) {
	r := plain("Ask", "Asked", fmt.Sprint("what your power voted for in election ", m.ElectionId))
	r.Public = []string{"Your address, your power, and that you asked"}
	r.Private = []string{"Which delegates you ask about, and the answer, which opens only with your delegation's receipt"}
	e, err := v.election(ctx, m.ElectionId)
	if err != nil {
		return r, err
	}
	params, err := ask.ValidParams(ctx, v.Query())
	if err != nil {
		return r, err
	}
	reply, err := v.Query().Committee(ctx, &types.QueryCommitteeRequest{})
	r.add("Title", display.Title(e.Title))
	if fee := params.ReadPay(e).Amount.MulRaw(int64(reply.GetCommittee().GetThreshold())); fee.IsPositive() {
		r.add("Reading fee", v.Tokens.FormatAmount(fee)+" for the members who answer; what they have not earned by the end of the vote comes back")
	}
	return r, err
}
