package types

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/cosmos/cosmos-sdk/types/bech32"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
)

// Validate refuses a state that the chain could not have reached: one with a dangling or repeated
// entry, or with a delegation, ballot, share or result that its proof does not back. That escrow
// covers the locks is checked on import, when the bank's state is known.
func (g *GenesisState) Validate() error {
	if g.Version == 0 || g.Version > GenesisVersion {
		return ErrInvalidGenesis.Wrapf("the kite genesis has version %d, and this release reads versions 1 to %d", g.Version, GenesisVersion)
	}
	if err := g.Params.Validate(); err != nil {
		return err
	}
	anchors, err := newAnchors(g.CircuitKeys, g.Committees)
	if err != nil {
		return ErrInvalidGenesis.Wrap(err.Error())
	}
	for _, check := range []func() error{
		g.validateKeys,
		g.validateCommittees,
		g.validateKeygen,
		g.validateDelegates,
		func() error { return g.validateDelegations(anchors) },
		g.validateTotalPower,
		g.validateFollowers,
		g.validateHolderStamps,
		func() error { return g.validateElections(anchors) },
		func() error { return g.validateReads(anchors) },
		g.validateSnapshotNumbers,
		g.validatePastMultipliers,
		g.validateReleases,
		g.validateNoisyFigures,
		g.validateTopicGrants,
		g.validateIdleClock,
		g.validateLentStakes,
		func() error { return g.validateGovCounts(anchors) },
	} {
		if err := check(); err != nil {
			return ErrInvalidGenesis.Wrap(err.Error())
		}
	}
	return nil
}

// validateAddress checks the form alone. The keeper checks the chain's prefix on import.
func validateAddress(address string) error {
	if _, data, err := bech32.DecodeAndConvert(address); err != nil || len(data) == 0 || FoldName(address) != address {
		return fmt.Errorf("%.100q is not a lower-case bech32 address", address)
	}
	return nil
}

func (g *GenesisState) validateKeys() error {
	chunks := make(map[string][]byte, len(g.KeyChunks))
	for i, chunk := range g.KeyChunks {
		hash := sha256.Sum256(chunk)
		if len(chunk) == 0 || len(chunk) > KeyChunkSize || chunks[string(hash[:])] != nil {
			return fmt.Errorf("key chunk %d is empty, too large or repeated", i)
		}
		chunks[string(hash[:])] = chunk
	}
	var version uint64
	for _, keys := range g.CircuitKeys {
		if version++; keys.Version != version {
			return fmt.Errorf("circuit keys %d stand where version %d belongs", keys.Version, version)
		}
	}
	if version == 0 {
		return nil
	}
	return g.CircuitKeys[version-1].CheckChunks(func(hash []byte) ([]byte, error) {
		if chunk := chunks[string(hash)]; chunk != nil {
			return chunk, nil
		}
		return nil, fmt.Errorf("key chunk %x is missing", hash)
	})
}

func (g *GenesisState) validateDelegates() error {
	addresses, names := map[string]bool{}, map[string]bool{}
	snapshots := g.Snapshots()
	active := 0
	for i, d := range g.Delegates {
		if err := d.validate(g.Params, snapshots); err != nil {
			return fmt.Errorf("delegate %d: %w", d.Slot, err)
		}
		if int64(d.Slot) != int64(i) || addresses[d.Address] || d.Name != "" && names[FoldName(d.Name)] {
			return fmt.Errorf("delegate %d: its slot is out of order, or its address or name is repeated", d.Slot)
		}
		addresses[d.Address], names[FoldName(d.Name)] = true, true
		if d.Active {
			active++
		}
	}
	// The ceiling, not the param: governance may have lowered that below the number already active.
	if active > activeDelegatesCeiling {
		return fmt.Errorf("there are %d active delegates; the most is %d", active, activeDelegatesCeiling)
	}
	return nil
}

func (d Delegate) validate(params Params, snapshots uint64) error {
	if err := validateAddress(d.Address); err != nil {
		return err
	}
	if err := validateProfile(d.Name, d.Statement); err != nil {
		return err
	}
	if d.SnapshotsCounted > snapshots || d.ElectionsEligible > d.SnapshotsCounted || d.ElectionsVoted > d.ElectionsEligible {
		return errors.New("its participation counts more elections than there were")
	}
	if d.Active {
		_, err := params.Power(params.Coin(d.Stake))
		return err
	}
	if d.Stake.IsNil() || !d.Stake.IsZero() {
		return errors.New("an inactive delegate's stake must be 0")
	}
	return nil
}

func (g *GenesisState) validateDelegations(anchors *anchors) error {
	active := map[string]bool{}
	for _, d := range g.Delegates {
		active[d.Address] = d.Active
	}
	held := map[string][]*Delegation{}
	for i := range g.Delegations {
		d := &g.Delegations[i]
		err := d.fits(held[d.Delegator])
		if active[d.Delegator] {
			err = ErrRoleConflict
		}
		if err == nil {
			err = d.verify(anchors, g.Params, len(g.Delegates))
		}
		if err != nil {
			return fmt.Errorf("delegation %d, of %.100q: %w", i, d.Delegator, err)
		}
		held[d.Delegator] = append(held[d.Delegator], d)
	}
	return nil
}

// fits checks a delegation against the same holder's earlier ones.
func (d *Delegation) fits(earlier []*Delegation) error {
	if d.Amount.IsNil() {
		return errors.New("it has no amount")
	}
	if slices.ContainsFunc(earlier, func(other *Delegation) bool { return other.Topic == d.Topic }) {
		return errors.New("repeated")
	}
	if d.Topic == "" {
		return nil
	}
	if len(earlier) == 0 || !earlier[0].Amount.Equal(d.Amount) || earlier[0].Parts != d.Parts || earlier[0].KeyId != d.KeyId {
		return errors.New("a topic delegation must come after a general one of the same amount and key")
	}
	if len(earlier) > topicsCeiling {
		return ErrTooManyTopics
	}
	return nil
}

func (d *Delegation) verify(anchors *anchors, params Params, slots int) error {
	if err := validateSealSize(d.SealedReceipt); err != nil {
		return err
	}
	if n := len(d.AnonymitySet); n > 0 && int64(d.AnonymitySet[n-1]) >= int64(slots) {
		return ErrUnknownSlot.Wrapf("slot %d", d.AnonymitySet[n-1])
	}
	weight, err := d.Weight(params)
	if err == nil {
		_, err = d.verifyProof(anchors, weight)
	}
	return err
}

// verifyProof returns the delegation's vector, if it is proven to spread that weight.
func (d *Delegation) verifyProof(anchors *anchors, weight uint64) (elgamal.Vector, error) {
	if err := errors.Join(validateAddress(d.Delegator), ValidateTopic(d.Topic), validateAllocation(d.AnonymitySet, d.Vector, d.Proof)); err != nil {
		return nil, err
	}
	if !bytes.Equal(d.Id, DelegationID(d.AnonymitySet, d.Vector)) {
		return nil, errors.New("its id is not the hash of its set and vector")
	}
	committeeKey, err := anchors.committeeKey(d.KeyId)
	if err != nil {
		return nil, err
	}
	key, err := anchors.verifyingKey(d.Origin.KeysVersion, circuits.Fold)
	if err != nil {
		return nil, err
	}
	statement := Prover{ChainID: d.Origin.ChainId, Sender: d.Delegator}.Delegation(d.Topic, d.AnonymitySet, weight, committeeKey)
	return fold.Verify(key, statement, d.Vector, d.Proof.Native())
}

func (g *GenesisState) validateTotalPower() error {
	if staked := g.Staked(); !staked.IsZero() {
		_, err := g.Params.Power(g.Params.Coin(staked))
		return err
	}
	return nil
}

func (g *GenesisState) validateElections(anchors *anchors) error {
	open := 0
	for i := range g.Elections {
		record, id := &g.Elections[i], uint64(i+1)
		if record.Election.Id != id {
			return fmt.Errorf("election %d stands where election %d belongs", record.Election.Id, id)
		}
		if err := g.validateElection(anchors, record); err != nil {
			return fmt.Errorf("election %d: %w", id, err)
		}
		if record.Election.Phase != PHASE_ENDED {
			open++
		}
	}
	if open > openElectionsCeiling {
		return fmt.Errorf("there are %d open elections; the most is %d", open, openElectionsCeiling)
	}
	return nil
}

func (g *GenesisState) validateElection(anchors *anchors, record *ElectionRecord) error {
	if err := record.verify(anchors, listed(record.HolderBallots), listed(record.BlindSteps)); err != nil {
		return err
	}
	if record.Election.Deposit.Denom != g.Params.Denom {
		return ErrWrongDenom.Wrap("deposit")
	}
	if err := record.validateFeePaid(); err != nil {
		return err
	}
	if record.Snapshot != nil && record.Election.Phase != PHASE_ENDED && record.Snapshot.KeyId != g.committee().GetKeyId() {
		return errors.New("it is open under a key that has been replaced")
	}
	for _, power := range record.Powers {
		if !g.holdsSlot(power.Address, power.Slot) {
			return fmt.Errorf("power of slot %d: no such delegate", power.Slot)
		}
	}
	return nil
}

func (g *GenesisState) holdsSlot(address string, slot uint32) bool {
	return int64(slot) < int64(len(g.Delegates)) && g.Delegates[slot].Address == address
}

// committee is the present one, or nil.
func (g *GenesisState) committee() *Committee {
	if len(g.Committees) == 0 {
		return nil
	}
	return &g.Committees[len(g.Committees)-1]
}
