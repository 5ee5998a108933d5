package types

import (
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/threshold"
)

// anchors are the checked keys that stored proofs are verified against.
type anchors struct {
	verifyingKeys map[versionedCircuit]*circuits.VerifyingKey
	committees    map[uint64]Committee
	committeeKeys map[uint64]elgamal.Point
}

type versionedCircuit struct {
	version uint64
	name    circuits.Name
}

func newAnchors(keys []CircuitKeys, committees []Committee) (*anchors, error) {
	a := &anchors{
		verifyingKeys: map[versionedCircuit]*circuits.VerifyingKey{},
		committees:    map[uint64]Committee{},
		committeeKeys: map[uint64]elgamal.Point{},
	}
	for _, set := range keys {
		if err := a.addKeys(set); err != nil {
			return nil, fmt.Errorf("circuit keys %d: %w", set.Version, err)
		}
	}
	for _, committee := range committees {
		if err := a.addCommittee(committee); err != nil {
			return nil, fmt.Errorf("committee %d: %w", committee.Epoch, err)
		}
	}
	return a, nil
}

func (a *anchors) addKeys(set CircuitKeys) error {
	if err := set.validateSizes(); err != nil {
		return err
	}
	for _, key := range set.Keys {
		id := versionedCircuit{set.Version, circuits.Name(key.Circuit)}
		if a.verifyingKeys[id] != nil {
			return errors.New("repeated")
		}
		var err error
		if a.verifyingKeys[id], err = circuits.ParseVerifyingKey(id.name, key.VerifyingKey); err != nil {
			return fmt.Errorf("the %s verifying key: %w", id.name, err)
		}
	}
	return nil
}

func (a *anchors) addCommittee(c Committee) error {
	if _, repeated := a.committees[c.Epoch]; repeated {
		return errors.New("repeated")
	}
	key, err := c.verify()
	if err != nil {
		return err
	}
	if earlier, ok := a.committeeKeys[c.KeyId]; ok && !earlier.Equal(key) {
		return errors.New("it changes the public key but not the key id")
	}
	a.committees[c.Epoch], a.committeeKeys[c.KeyId] = c, key
	return nil
}

// verify checks that the public shares are a sharing of the public key, and returns that key.
func (c Committee) verify() (elgamal.Point, error) {
	addresses := make([]string, len(c.Members))
	for i, member := range c.Members {
		addresses[i] = member.Address
	}
	if err := validateMembers(c.Threshold, addresses); err != nil {
		return elgamal.Point{}, err
	}
	key, err := elgamal.ParsePoint(c.PublicKey)
	if err != nil || key.IsIdentity() {
		return key, errors.New("its public key is not a valid point")
	}
	shares := make([]threshold.Commitments, len(c.Members))
	indices := make([]uint32, len(c.Members))
	for i, member := range c.Members {
		share, err := elgamal.ParsePoint(member.PublicShare)
		if err != nil || member.Index > threshold.MaxMembers || member.Index <= indices[max(i-1, 0)] {
			return key, fmt.Errorf("member %d has a bad public share, or an index out of order", member.Index)
		}
		shares[i], indices[i] = threshold.Commitments{share}, member.Index
	}
	// Neighbouring runs of t shares that both give the key agree at t points, so all lie on one polynomial.
	t := int(c.Threshold)
	for first := 0; first+t <= len(shares); first++ {
		constant, err := threshold.CombineCommitments(shares[first:first+t], indices[first:first+t])
		if err != nil || !constant.Constant().Equal(key) {
			return key, errors.New("its public shares do not give its public key")
		}
	}
	return key, nil
}

func (a *anchors) verifyingKey(version uint64, name circuits.Name) (*circuits.VerifyingKey, error) {
	if key := a.verifyingKeys[versionedCircuit{version, name}]; key != nil {
		return key, nil
	}
	return nil, fmt.Errorf("there are no circuit keys of version %d", version)
}

func (a *anchors) committee(epoch uint64) (Committee, error) {
	if committee, ok := a.committees[epoch]; ok {
		return committee, nil
	}
	return Committee{}, fmt.Errorf("there is no committee of epoch %d", epoch)
}

func (a *anchors) committeeKey(keyID uint64) (elgamal.Point, error) {
	if key, ok := a.committeeKeys[keyID]; ok {
		return key, nil
	}
	return elgamal.Point{}, fmt.Errorf("there is no committee key %d", keyID)
}
