// Package engine answers the calls that JavaScript makes to the prover, from JSON to JSON. It only translates:
// the rules are package holder's. Nothing here needs WebAssembly, so it is tested natively.
package engine

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/internal/holder"
)

// Engine holds a proving key once it is loaded, and nothing of any holder.
type Engine struct {
	key *circuits.ProvingKey
}

// Call runs a method on a request, and on the file that loadKey and readReceipt take.
// The answer has either a "result", or an "error" that is a sentence for the holder.
func (e *Engine) Call(method string, request, file []byte) []byte {
	var answer struct {
		Result any    `json:"result,omitempty"`
		Error  string `json:"error,omitempty"`
	}
	if result, err := e.call(method, request, file); err != nil {
		answer.Error = err.Error()
	} else {
		answer.Result = result
	}
	encoded, _ := json.Marshal(answer) //nolint:errchkjson // strings, bytes and integers always encode
	return encoded
}

func (e *Engine) call(method string, request, file []byte) (any, error) {
	switch method {
	case "loadKey":
		return with(request, func(r keyRequest) (any, error) { return nil, e.loadKey(file, r.Hash) })
	case "warmUp":
		return nil, e.warmUp()
	case "delegate":
		return with(request, e.delegate)
	case "ballot":
		return with(request, e.ballot)
	case "readReceipt":
		receipt, err := holder.ReadReceipt(bytes.NewReader(file))
		if err != nil {
			return nil, err
		}
		return receiptFileOf(receipt)
	case "checkReceipt":
		return with(request, checkReceipt)
	case "lentVote":
		return with(request, e.lentVote)
	case "readKey":
		return with(request, readKey)
	case "openRead":
		return with(request, openRead)
	case "sealText":
		return with(request, sealText)
	case "seal":
		return with(request, seal)
	case "unseal":
		return with(request, unseal)
	default:
		return nil, fmt.Errorf("the prover has no method %.40q", method)
	}
}

func with[Request, Reply any](encoded []byte, answer func(Request) (Reply, error)) (any, error) {
	var request Request
	if err := json.Unmarshal(encoded, &request); err != nil {
		return nil, fmt.Errorf("the prover cannot read its request: %w", err)
	}
	return answer(request)
}

type keyRequest struct {
	Hash []byte `json:"hash"`
}

func (e *Engine) loadKey(file, hash []byte) (err error) {
	e.key, err = circuits.ParseProvingKey(circuits.Fold, file, hash)
	if errors.Is(err, circuits.ErrKeyHash) {
		return errors.New("the proving key is damaged, or is not the one that the chain names: fetch it again, or use another host")
	}
	return err
}

// warmUp makes a proof and drops it. A browser optimises the code as it runs, so the next takes half as long.
func (e *Engine) warmUp() error {
	keys, err := e.keys(elgamal.Generator().Bytes())
	if err == nil {
		_, err = holder.Prover{}.ProveDelegation(keys, "", []uint32{0}, []holder.Choice{{Weight: 1}})
	}
	return err
}

func (e *Engine) keys(committeeKey []byte) (holder.Keys, error) {
	if e.key == nil {
		return holder.Keys{}, errors.New("the prover has no proving key: load one first")
	}
	committee, err := holder.ParseCommitteeKey(committeeKey)
	return holder.Keys{Proving: e.key, Committee: committee}, err
}

// provingRequest is what every proof needs.
type provingRequest struct {
	holder.Prover
	CommitteeKey []byte `json:"committee_key"`
}

// provedReply is a message's vector and proof, which are public, and the receipt, which is not.
type provedReply struct {
	vectorReply
	receiptFile
	// Unit is a confidential ballot's second vector.
	Unit *vectorReply `json:"unit,omitempty"`
}

type vectorReply struct {
	Vector []byte     `json:"vector"`
	Proof  proofReply `json:"proof"`
}

type proofReply struct {
	Commitment []byte `json:"commitment"`
	Groth16    []byte `json:"groth16"`
}

func replyOf(proved holder.Proved) (reply provedReply, err error) {
	reply.vectorReply = vectorReply{proved.Vector, proofReply(proved.Proof)}
	reply.receiptFile, err = receiptFileOf(proved.Receipt)
	return reply, err
}

type ballotRequest struct {
	provingRequest
	Election holder.Election `json:"election"`
	Revision uint64          `json:"revision,string"`
	// Power is a delegate's, and OwnPower a holder's.
	Power    []byte `json:"power"`
	OwnPower uint64 `json:"own_power,string"`
	// Confidential asks for a delegate's unit vector too.
	Confidential bool     `json:"confidential"`
	Choices      []uint32 `json:"choices"`
}

func (e *Engine) ballot(r ballotRequest) (provedReply, error) {
	keys, err := e.keys(r.CommitteeKey)
	if err != nil {
		return provedReply{}, err
	}
	if r.OwnPower > 0 {
		r.Power = elgamal.Plain(r.OwnPower).Bytes()
	}
	power, err := elgamal.ParseCiphertext(r.Power)
	if err != nil {
		return provedReply{}, fmt.Errorf("the node served a voting power that cannot be one (%w): use another node", err)
	}
	proved, err := r.ProveBallot(keys, r.Election, r.Revision, power, r.Choices)
	if err != nil {
		return provedReply{}, err
	}
	reply, err := replyOf(proved)
	if err != nil || !r.Confidential {
		return reply, err
	}
	vector, proof, err := r.ProveUnitBallot(keys, r.Election, proved.Receipt)
	reply.Unit = &vectorReply{vector, proofReply(proof)}
	return reply, err
}
