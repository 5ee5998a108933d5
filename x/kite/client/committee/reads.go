package committee

import (
	"context"
	"fmt"
	"time"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// maxAnsweredCells keeps one message near 3 million gas, so that every member's fits beside a tally's.
const maxAnsweredCells = 100

// answerReads gives holders this member's shares of what their power voted for. It can open none of them.
func (p *pass) answerReads(ctx context.Context, t *task) error {
	share, held := p.share()
	// A pass that has sent anything else may have more of that to send.
	if !held || p.sent > 0 {
		return nil
	}
	open, err := p.chain.Query().OpenReads(ctx, &types.QueryOpenReadsRequest{Member: p.me.Sender, Pagination: &query.PageRequest{Limit: types.MaxReadAnswers}})
	if err != nil {
		// An earlier release's node has no such query.
		return ask.UnlessRefused(err)
	}
	msg, cells := &types.MsgAnswerReads{Sender: p.me.Sender, Epoch: p.committee.Epoch}, 0
	for _, read := range open.Reads {
		if cells >= maxAnsweredCells || p.now.Sub(read.AskedAt) < p.readDelay(read) {
			continue
		}
		answer, err := p.answer(read, share)
		if err != nil {
			return err
		}
		msg.Answers, cells = append(msg.Answers, answer), cells+len(read.Cells)/elgamal.CiphertextSize
	}
	if len(msg.Answers) == 0 {
		return nil
	}
	return p.send(ctx, t, fmt.Sprintf("answered %d reads", len(msg.Answers)), msg)
}

// readDelay leaves a read to a threshold of members at first, since a share that comes too late is not paid for.
func (p *pass) readDelay(read types.Read) time.Duration {
	members, window := p.committee.Members, read.Deadline.Sub(read.AskedAt)/2
	return stagger(members, p.me.Sender, read.ElectionId, p.poll, window) - time.Duration(p.committee.Threshold-1)*headStart(len(members), p.poll, window)
}

func (p *pass) answer(read types.Read, share elgamal.Scalar) (types.ReadAnswer, error) {
	key, err := elgamal.ParsePoint(read.Key)
	if err != nil {
		return types.ReadAnswer{}, err
	}
	// Checked in full: multiplying a point outside the subgroup would leak bits of the share.
	cells, err := elgamal.ParseVector(read.Cells, len(read.Cells)/elgamal.CiphertextSize)
	if err != nil {
		return types.ReadAnswer{}, err
	}
	vector, proof := threshold.NewDecryptionShare(p.me.ReadShare(read.ElectionId, p.committee.Epoch), share, key, cells)
	return types.ReadAnswer{ElectionId: read.ElectionId, Reader: read.Reader, Vector: vector, Proof: proof}, nil
}
