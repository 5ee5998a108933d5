package engine

import (
	"strconv"
	"strings"

	"github.com/kitevote/kite/x/kite/internal/holder"
)

// holderRequest has the receipt of the delegation that the election counts.
type holderRequest struct {
	provingRequest
	Election   holder.Election     `json:"election"`
	Receipt    string              `json:"receipt"`
	Delegation holder.Delegation   `json:"delegation"`
	Ballots    []holder.CastVector `json:"ballots"`
}

type lentVoteReply struct {
	Vector   []byte     `json:"vector"`
	Proof    proofReply `json:"proof"`
	Cells    []byte     `json:"cells"`
	SumProof []byte     `json:"sum_proof"`
}

func (e *Engine) lentVote(r holderRequest) (lentVoteReply, error) {
	keys, err := e.keys(r.CommitteeKey)
	if err != nil {
		return lentVoteReply{}, err
	}
	receipt, err := holder.ReadReceipt(strings.NewReader(r.Receipt))
	if err != nil {
		return lentVoteReply{}, err
	}
	proof, err := r.ProveLentVote(keys, r.Election, r.Delegation, receipt, r.Ballots)
	return lentVoteReply{proof.Vector, proofReply(proof.Fold), proof.Cells, proof.Sum}, err
}

type readKeyReply struct {
	Key      []byte `json:"key"`
	KeyProof []byte `json:"key_proof"`
}

func readKey(r holderRequest) (reply readKeyReply, err error) {
	receipt, err := holder.ReadReceipt(strings.NewReader(r.Receipt))
	if err != nil {
		return reply, err
	}
	reply.Key, reply.KeyProof, err = r.ProveReadKey(r.Election.ID, receipt)
	return reply, err
}

type openReadRequest struct {
	Read    holder.AnsweredRead `json:"read"`
	Receipt string              `json:"receipt"`
}

func openRead(r openReadRequest) ([]string, error) {
	receipt, err := holder.ReadReceipt(strings.NewReader(r.Receipt))
	if err != nil {
		return nil, err
	}
	totals, err := r.Read.Open(receipt)
	texts := make([]string, len(totals))
	for i, total := range totals {
		texts[i] = strconv.FormatUint(total, 10)
	}
	return texts, err
}
