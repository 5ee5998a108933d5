package web

import (
	"encoding/json"
	"fmt"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// readingView is a holder's read of confidential ballots, or its way to one.
type readingView struct {
	CanRead bool
	// Refusal is why the holder cannot ask now.
	Refusal string
	// Answer is an answered read as JSON, which a public page's browser opens with the receipt of that name.
	Answer, Receipt string
}

func (v *visit) reading(e types.Election, h ask.HolderState) (*readingView, error) {
	view := new(readingView)
	if h.Read != nil && h.Read.Read.Answered && v.Public {
		labels := make([]string, e.Cells())
		for cell := range labels {
			labels[cell] = display.Cell(e, cell).Label()
		}
		answer, err := json.Marshal(map[string]any{
			"read": explain.AnsweredRead(*h.Read), "labels": labels, "options": len(e.Options), "power": fmt.Sprint(h.Read.Read.Power), "unit": v.Tokens.PowerUnit,
		})
		view.Answer, view.Receipt = string(answer), holder.DelegationReceiptName(fmt.Sprintf("%x", h.Read.Read.DelegationId))
		return view, err
	}
	if h.Read != nil || h.Refusal != nil || e.Phase != types.PHASE_VOTING || e.CheckHoldersPeriod(v.Now) != nil {
		return view, nil //nolint:nilerr // the page says why beside the ballot
	}
	params, err := ask.ValidParams(v.ctx, v.Query())
	if err != nil {
		return nil, err
	}
	power, _, err := ask.CountedPower(v.ctx, v.Query(), e, v.Address(), h)
	if refusal := e.CheckReadingPower(params, power); refusal != nil {
		view.Refusal = v.word(refusal)
	}
	view.CanRead = view.Refusal == ""
	return view, err
}

// sendHolderFacts gives what a holder proves with in a confidential election. That has every delegate's ballot.
func (v *visit) sendHolderFacts(facts provingFacts, e types.Election, h ask.HolderState) error {
	power, delegationID, err := ask.CountedPower(v.ctx, v.Query(), e, v.Address(), h)
	if err != nil {
		return err
	}
	reply := struct {
		ballotFacts
		OwnPower    uint64              `json:"own_power,string"`
		ReceiptName string              `json:"receipt_name"`
		Delegation  *heldDelegation     `json:"delegation"`
		Ballots     []holder.CastVector `json:"ballots"`
	}{OwnPower: power, ReceiptName: holder.DelegationReceiptName(fmt.Sprintf("%x", delegationID))}
	var previous types.Ballot
	if h.Ballot != nil {
		previous = h.Ballot.Ballot()
	}
	reply.ballotFacts = newBallotFacts(facts, e, previous)
	if !h.Settled() {
		if err := e.CheckHoldersPeriod(v.Now); err != nil {
			return err
		}
		// Only a list that was read in the holders' period is final.
		reply.Ballots, err = cached(v, fmt.Sprint("final ballots ", e.Id), func() ([]holder.CastVector, error) {
			ballots, err := v.Ballots(v.ctx, e.Id)
			return explain.CastVectors(ballots), err
		})
		if err != nil {
			return err
		}
		reply.Delegation = new(newHeldDelegation(h.Counted))
	}
	return v.sendJSON(reply)
}

// lentVote is nil if the form has none.
func (v *visit) lentVote() *types.LentVote {
	if v.Value("lent_cells") == "" {
		return nil
	}
	return &types.LentVote{Vector: v.hexField("lent_vector"), Proof: v.proof("lent_"), Cells: v.hexField("lent_cells"), SumProof: v.hexField("lent_sum")}
}

func readBallots(v *visit) (*client.Prepared, error) {
	e, err := v.election()
	if err != nil {
		return nil, err
	}
	if !v.Public {
		return v.PrepareRead(v.ctx, e.Id)
	}
	msg := &types.MsgReadBallots{Sender: v.Address(), ElectionId: e.Id, Key: v.hexField("read_key"), KeyProof: v.hexField("read_key_proof"), LentVote: v.lentVote()}
	return &client.Prepared{Msg: msg}, nil
}
