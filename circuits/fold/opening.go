package fold

import (
	"errors"
	"fmt"
	"slices"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"

	"github.com/kitevote/kite/circuits/internal/relation"
)

// Allocation puts a weight on one entry. A ranked ballot has one for each rank
// that it uses, in rank order, each of weight 1.
type Allocation struct {
	Position int
	Weight   uint64
}

// Opening is the secret behind a proof's commitment. It shows the choice to
// anyone who reads it.
type Opening struct {
	Salt        []byte
	Allocations []Allocation
}

// Commitment returns the commitment of the proof that o came with.
func (o Opening) Commitment() ([]byte, error) {
	c, err := o.claim()
	if err != nil {
		return nil, err
	}
	commitment := c.commitment()
	return commitment.Marshal(), nil
}

// claim is an Opening in the circuit's terms. Unused allocations are 0.
type claim struct {
	salt               fr.Element
	positions, weights [MaxAllocations]fr.Element
}

// The errors here and below name no position or weight, as those are the secret.
func (o Opening) claim() (c claim, err error) {
	if c.salt.SetBytesCanonical(o.Salt) != nil {
		return claim{}, fmt.Errorf("the salt is not a field element of %d bytes", fr.Bytes)
	}
	if len(o.Allocations) < 1 || len(o.Allocations) > MaxAllocations {
		return claim{}, fmt.Errorf("there must be 1 to %d allocations", MaxAllocations)
	}
	for k, a := range o.Allocations {
		if a.Position < 0 || a.Position >= MaxEntries || a.Weight > maxWeight {
			return claim{}, fmt.Errorf("an allocation needs a position from 0 to %d and a weight below 2^%d", MaxEntries-1, relation.WeightBits)
		}
		c.positions[k].SetUint64(uint64(a.Position))
		c.weights[k].SetUint64(a.Weight)
	}
	return c, nil
}

func (c claim) commitment() fr.Element {
	return relation.CommitToAllocations(c.salt, c.positions, c.weights)
}

// allows is the circuit's rule, natively, for allocations that make a claim.
func (s Statement) allows(allocations []Allocation) error {
	var sum uint64
	for _, a := range allocations {
		if a.Position >= s.Entries {
			return fmt.Errorf("an allocation lies past the vector's %d entries", s.Entries)
		}
		sum += a.Weight
	}
	if s.Ranks != 0 {
		return s.allowsRanking(allocations)
	}
	if sum != s.Weight {
		return fmt.Errorf("the allocations do not add up to the weight %d", s.Weight)
	}
	return nil
}

func (s Statement) allowsRanking(allocations []Allocation) error {
	var ranked []int
	for rank, a := range allocations {
		if a.Weight != 1 || a.Position/s.rankSize() != rank {
			return errors.New("a ranked ballot needs one allocation of weight 1 for each rank that it uses, in rank order")
		}
		option := a.Position % s.rankSize()
		if slices.Contains(ranked, option) {
			return errors.New("a ranked ballot may name an option only once")
		}
		ranked = append(ranked, option)
	}
	return nil
}
