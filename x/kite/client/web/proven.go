package web

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/explain"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// On a public page the browser proves. This file gives it the public facts, and takes back the finished message.

// provingFacts are the fields of the prover's requests that come from the chain.
type provingFacts struct {
	ChainID      string `json:"chain_id"`
	Sender       string `json:"sender"`
	CommitteeKey []byte `json:"committee_key"`
	KeyHash      []byte `json:"key_hash"`
}

func sendProvingFacts(v *visit) error {
	if v.Address() == "" {
		return errNoWallet
	}
	reply, err := v.Query().Committee(v.ctx, &types.QueryCommitteeRequest{})
	if err != nil {
		return err
	}
	if reply.Committee == nil {
		return types.ErrNoCommittee.Wrap("wait for key generation to finish")
	}
	facts := provingFacts{v.Chain, v.Address(), reply.Committee.PublicKey, v.keyHash}
	if v.Value("election") != "" {
		return v.sendBallotFacts(facts)
	}
	return v.sendDelegationFacts(facts)
}

type (
	seat struct {
		Slot    uint32 `json:"slot"`
		Address string `json:"address"`
		Active  bool   `json:"active"`
	}
	heldDelegation struct {
		Topic  string            `json:"topic"`
		ID     []byte            `json:"id"`
		Set    []uint32          `json:"anonymity_set"`
		Proof  types.Proof       `json:"proof"`
		Origin map[string]string `json:"origin"`
		Seal   []byte            `json:"sealed_receipt"`
	}
)

func newHeldDelegation(d types.Delegation) heldDelegation {
	return heldDelegation{d.Topic, d.Id, d.AnonymitySet, d.Proof, map[string]string{"chain_id": d.Origin.ChainId}, d.SealedReceipt}
}

func (v *visit) sendDelegationFacts(facts provingFacts) error {
	params, err := ask.Params(v.ctx, v.Query())
	if err != nil {
		return err
	}
	held, err := ask.Held(v.ctx, v.Query(), v.Address())
	if err != nil {
		return err
	}
	stake, err := ask.Stake(v.ctx, v.Query(), v.Address())
	if err != nil {
		return err
	}
	// A set must not miss a delegate who has just registered, so this list is never cached.
	active, err := ask.ActiveNames(v.ctx, v.Query())
	if err != nil {
		return err
	}
	all, err := ask.Allocatable(v.ctx, v.Client, held != nil, "")
	if err != nil {
		return err
	}
	funds, err := ask.Balance(v.ctx, v.Conn(), v.Address(), params.Denom)
	if err != nil {
		return err
	}
	seats, delegations, escrow := make([]seat, len(active)), []heldDelegation{}, math.ZeroInt()
	for i, d := range active {
		seats[i] = seat{d.Slot, d.Address, d.Active}
	}
	if held != nil {
		escrow = held.Delegation.Amount
		for _, d := range ask.Delegations(held) {
			delegations = append(delegations, newHeldDelegation(d))
		}
	}
	locked, err := v.explainer().Locked(v.ctx, v.Address())
	if err != nil {
		return err
	}
	return v.sendJSON(struct {
		provingFacts
		Params    map[string]any   `json:"params"`
		Delegates []seat           `json:"delegates"`
		Held      []heldDelegation `json:"held"`
		Escrow    math.Int         `json:"escrow"`
		Spendable math.Int         `json:"spendable"`
		All       math.Int         `json:"all"`
		// Locked says in words what vesting keeps from being spent.
		Locked     string `json:"locked"`
		StakeParts uint32 `json:"stake_parts"`
		HeldParts  uint32 `json:"held_parts"`
	}{
		facts, map[string]any{"power_unit": params.PowerUnit, "max_anonymity_set": params.MaxAnonymitySet}, seats, delegations,
		escrow, funds.Spendable, all.Sub(all.Mod(params.PowerUnit)), locked, stake.GetParts(), held.GetDelegation().Parts,
	})
}

func (v *visit) sendBallotFacts(facts provingFacts) error {
	id, err := input.Whole[uint64](v.Value("election"))
	if err != nil {
		return errMalformed
	}
	e, err := v.Election(v.ctx, id)
	if err != nil {
		return err
	}
	if e.Confidential() {
		h, err := ask.Holder(v.ctx, v.Query(), e, v.Address())
		if err != nil {
			return err
		}
		if h != nil {
			return v.sendHolderFacts(facts, e, *h)
		}
	}
	entry, err := v.Query().SnapshotProof(v.ctx, &types.QuerySnapshotProofRequest{ElectionId: id, Address: v.Address()})
	if err != nil {
		return err
	}
	cast, err := v.Query().Ballot(v.ctx, &types.QueryBallotRequest{ElectionId: id, Address: v.Address()})
	if err != nil && !errors.Is(err, types.ErrBallotNotFound) {
		return err
	}
	return v.sendJSON(struct {
		ballotFacts
		Power        []byte `json:"power"`
		Confidential bool   `json:"confidential"`
	}{newBallotFacts(facts, e, cast.GetBallot()), entry.Power.Ciphertext, e.Confidential()})
}

type ballotFacts struct {
	provingFacts
	Election holder.Election `json:"election"`
	Revision uint64          `json:"revision,string"`
	// Ballot is the voter's last one, if that is private.
	Ballot map[string]any `json:"ballot"`
}

func newBallotFacts(facts provingFacts, e types.Election, previous types.Ballot) ballotFacts {
	next := ballotFacts{provingFacts: facts, Election: holder.Election{ID: e.Id, Options: e.Options, Ranks: e.Ranks}, Revision: previous.Revision + 1}
	if previous.Proof != nil {
		next.Ballot = map[string]any{
			"election_id": fmt.Sprint(e.Id), "revision": fmt.Sprint(previous.Revision), "proof": previous.Proof,
			"origin": map[string]string{"chain_id": previous.Origin.GetChainId()},
		}
	}
	return next
}

// proof reads the two fields whose names start with prefix.
func (v *visit) proof(prefix string) types.Proof {
	return types.Proof{Commitment: v.hexField(prefix + "commitment"), Groth16: v.hexField(prefix + "groth16")}
}

func (v *visit) provenDelegation(replace bool) (*client.Prepared, error) {
	amount, amountErr := input.Integer(v.Value("amount"))
	parts, partsErr := input.Whole[uint32](v.Value("parts"))
	if amountErr != nil || partsErr != nil {
		return nil, errMalformed
	}
	var set []uint32
	for typed := range strings.FieldsSeq(v.Value("set")) {
		slot, err := input.Whole[uint32](typed)
		if err != nil {
			return nil, errMalformed
		}
		set = append(set, slot)
	}
	msg := &types.MsgRedelegate{
		Sender: v.Address(), Amount: sdk.Coin{Denom: v.Tokens.Base, Amount: amount}, Parts: parts, Topic: v.Value("topic"),
		AnonymitySet: set, Vector: v.hexField("vector"), Proof: v.proof(""),
	}
	params, err := ask.Params(v.ctx, v.Query())
	if err != nil {
		return nil, err
	}
	// The holder decides on a seal after the review, whose fee must have room for one.
	if params.SealedReceipts {
		msg.SealedReceipt = make([]byte, holder.SealSize)
	}
	warnings, err := v.explainer().Lending(v.ctx, msg)
	if replace {
		return &client.Prepared{Msg: msg, Warnings: warnings}, err
	}
	return &client.Prepared{Msg: explain.First(msg), Warnings: warnings}, err
}

func (v *visit) provenBallot(e types.Election) (*client.Prepared, error) {
	revision, err := input.Whole[uint64](v.Value("revision"))
	if err != nil {
		return nil, errMalformed
	}
	msg := &types.MsgVotePrivately{Sender: v.Address(), ElectionId: e.Id, Revision: revision, Vector: v.hexField("vector"), Proof: v.proof("")}
	switch {
	case v.Value("unit_vector") != "":
		msg.UnitVector, msg.UnitProof = v.hexField("unit_vector"), new(v.proof("unit_"))
	case e.Confidential():
		overruling := &types.MsgOverrule{Sender: msg.Sender, ElectionId: e.Id, Revision: revision, Vector: msg.Vector, Proof: msg.Proof, LentVote: v.lentVote()}
		return &client.Prepared{Msg: overruling, Warnings: slices.DeleteFunc([]string{explain.Reveals(e)}, func(w string) bool { return w == "" })}, nil
	}
	return &client.Prepared{Msg: msg}, nil
}
