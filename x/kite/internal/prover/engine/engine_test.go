package engine

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/gogoproto/proto"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

type object = map[string]any

// session is an engine with its key, on a chain whose replies it gets as the REST API spells them.
type session struct {
	*testing.T
	*testchain.Chain
	engine *Engine
	sender string
}

func newSession(t *testing.T, delegates int) session {
	stakes := make([]uint64, delegates)
	for i := range stakes {
		stakes[i] = 7
	}
	s := session{T: t, Chain: testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithDelegates(stakes...)), engine: new(Engine)}
	s.sender = s.Account("holder", 100)
	key := testkeys.Pairs(t)[0].ProvingKey
	hash := sha256.Sum256(key)
	require.Empty(t, s.call("loadKey", object{"hash": hash[:]}, key, nil))
	return s
}

// call returns the error's text.
func (s session) call(method string, request object, file []byte, result any) string {
	encoded, err := json.Marshal(request)
	require.NoError(s, err)
	answer := struct {
		Result any
		Error  string
	}{Result: result}
	require.NoError(s, json.Unmarshal(s.engine.Call(method, encoded, file), &answer))
	return answer.Error
}

func (s session) rest(record proto.Message) json.RawMessage {
	encoded, err := codec.ProtoMarshalJSON(record, nil)
	require.NoError(s, err)
	return encoded
}

func (s session) delegates() (all []json.RawMessage) {
	for _, d := range s.Delegates() {
		all = append(all, s.rest(&d))
	}
	return all
}

func (s session) request(fields object) object {
	params := s.Params()
	request := object{"chain_id": s.ChainID, "sender": s.sender, "committee_key": s.Committee().PublicKey, "params": s.rest(&params), "delegates": s.delegates()}
	maps.Copy(request, fields)
	return request
}

func (s session) to(slot int, power uint64) object {
	return object{"delegate": testchain.Address(fmt.Sprint("delegate", slot)), "amount": s.Coin(power).Amount.String()}
}

func share(slot, percent int) object {
	return object{"delegate": testchain.Address(fmt.Sprint("delegate", slot)), "percent": percent}
}

func proofOf(r provedReply) types.Proof {
	return types.Proof{Commitment: r.Proof.Commitment, Groth16: r.Proof.Groth16}
}

func TestChainTakesTheDelegationAndItsReceiptChecks(t *testing.T) {
	s := newSession(t, 3)
	var reply delegationReply
	require.Empty(t, s.call("delegate", s.request(object{"choices": []object{s.to(2, 30), s.to(0, 12)}}), nil, &reply))
	require.Equal(t, s.Coin(42).Amount.String(), reply.Amount)
	require.Equal(t, []string{}, reply.Warnings)
	s.MustDeliver(&types.MsgDelegate{Sender: s.sender, Amount: s.Coin(42), AnonymitySet: reply.Set, Vector: reply.Vector, Proof: proofOf(reply.provedReply)})
	require.Equal(t, map[uint32]uint64{0: 19, 1: 7, 2: 37}, s.Powers(""))

	held, err := s.Query.Delegation(t.Context(), &types.QueryDelegationRequest{Address: s.sender})
	require.NoError(t, err)
	var read receiptFile
	require.Empty(t, s.call("readReceipt", nil, []byte("\ufeff"+reply.Text), &read))
	require.Equal(t, receiptFile{reply.Text, fmt.Sprintf("delegation-%x.json", held.Delegation.Id)}, read)

	var checked checkReply
	check := object{"receipt": reply.Text, "delegation": s.rest(&held.Delegation), "delegates": s.delegates()}
	require.Empty(t, s.call("checkReceipt", check, nil, &checked))
	require.Equal(t, testchain.Address("delegate2"), checked.Choices[0].Delegate)
	require.EqualValues(t, 30, checked.Choices[0].Weight)
	check["delegates"] = nil
	require.Contains(t, s.call("checkReceipt", check, nil, nil), "does not match the chain")
	require.Contains(t, s.call("checkReceipt", object{"receipt": reply.Text}, nil, nil), "no such delegation")
	require.Contains(t, s.call("readReceipt", nil, []byte(reply.Text[:40]), nil), "line ")
}

func TestChainTakesTheBallotAndItsReceiptChecks(t *testing.T) {
	s := newSession(t, 2)
	s.sender = testchain.Address("delegate1")
	id := s.OpenElection(types.MsgCreateElection{PrivateBallots: true, Options: []string{"a", "b", "c"}, Ranks: 2})
	election := s.Election(id)
	power, err := s.Query.SnapshotProof(t.Context(), &types.QuerySnapshotProofRequest{ElectionId: id, Address: s.sender})
	require.NoError(t, err)
	request := s.request(object{"election": s.rest(&election), "revision": "1", "power": power.Power.Ciphertext, "choices": []int{2, 0}})
	var reply provedReply
	require.Empty(t, s.call("ballot", request, nil, &reply))
	s.MustDeliver(&types.MsgVotePrivately{Sender: s.sender, ElectionId: id, Revision: 1, Vector: reply.Vector, Proof: proofOf(reply)})
	require.Equal(t, []uint64{0, 0, 7, 7, 0, 0}, s.Totals(id))

	cast, err := s.Query.Ballot(t.Context(), &types.QueryBallotRequest{ElectionId: id, Address: s.sender})
	require.NoError(t, err)
	var checked checkReply
	require.Empty(t, s.call("checkReceipt", object{"receipt": reply.Text, "election": s.rest(&election), "ballot": s.rest(&cast.Ballot)}, nil, &checked))
	require.Equal(t, "c", checked.Choices[0].Option)
	require.Equal(t, fmt.Sprintf("ballot-%d-%x.json", id, reply.Proof.Commitment), reply.Name)

	request["power"] = []byte{1}
	require.Contains(t, s.call("ballot", request, nil, nil), "a voting power that cannot be one")
}

func TestStakeIsSplitInASmallSetThatIsDrawnOnce(t *testing.T) {
	s := newSession(t, 40)
	request := s.request(object{"parts": 3, "set_size": 8, "choices": []object{share(5, 60), share(9, 40)}})
	var first, second delegationReply
	require.Empty(t, s.call("delegate", request, nil, &first))
	require.Equal(t, "0", first.Amount)
	require.Len(t, first.Warnings, 2, "of the rounding, and of the set")
	plaintexts := s.Decrypt(first.Vector, 3)
	for i, slot := range first.Set {
		require.Equal(t, map[uint32]uint64{5: 2, 9: 1}[slot], plaintexts[i])
	}

	request["drawn"] = first.Drawn
	require.Empty(t, s.call("delegate", request, nil, &second))
	require.Equal(t, first.Set, second.Set)
	require.Equal(t, first.Drawn, second.Drawn)
	for _, damaged := range []string{first.Drawn[:len(first.Drawn)-1], first.Drawn[:64], "junk"} {
		request["drawn"] = damaged
		require.Contains(t, s.call("delegate", request, nil, nil), "earlier anonymity sets is damaged")
	}
}

func TestBadRequestsGetAPlainErrorThatNamesNoDelegate(t *testing.T) {
	s := newSession(t, 3)
	one := []object{s.to(0, 1)}
	amount := func(text string) object {
		return object{"choices": []object{{"delegate": testchain.Address("delegate0"), "amount": text}}}
	}
	for _, test := range []struct {
		want   string
		fields object
	}{
		{"choose 1 to 4", nil},
		{"choice 2 is not an active delegate", object{"choices": []object{s.to(0, 1), s.to(3, 1)}}},
		{"differ from each other", object{"choices": []object{s.to(0, 1), s.to(0, 1)}}},
		{"or a multiple of that", amount("1500001")},
		{"or a multiple of that", amount("-1000000")},
		{"or a multiple of that", amount("1e6")},
		{"more power than a chain can hold", amount("18446744073709551617000000")},
		{"not both", object{"choices": one, "parts": 5}},
		{"no staked power", object{"choices": []object{share(0, 100)}}},
		{"add up to 90%", object{"choices": []object{share(0, 90)}, "parts": 5}},
		{"wrong size", object{"choices": one, "set_size": -1}},
		{"power unit cannot be", object{"choices": one, "params": object{"power_unit": "0"}}},
		{"committee key that cannot be one", object{"choices": one, "committee_key": elgamal.Point{}.Bytes()}},
		{"cannot read its request", object{"choices": 1}},
	} {
		refusal := s.call("delegate", s.request(test.fields), nil, nil)
		require.Contains(t, refusal, test.want)
		require.NotContains(t, refusal, testchain.Address("delegate0"))
	}
	require.Contains(t, s.call("sign", nil, nil, nil), "no method")

	require.Empty(t, s.call("warmUp", nil, nil, nil))
	require.Contains(t, s.call("loadKey", object{"hash": make([]byte, 32)}, testkeys.Pairs(t)[0].ProvingKey, nil), "not the one that the chain names")
	require.Contains(t, s.call("delegate", s.request(object{"choices": one}), nil, nil), "no proving key", "the earlier key may be out of force")
}
