package lentvote

import (
	"errors"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/transcript"
)

// ReaderSecret is that of the key to which the committee encrypts a holder's cells. It differs in each context, and
// follows from the delegation's salt, so whoever has the receipt can open the answer, and nothing else need be kept.
func ReaderSecret(ctx transcript.Context, opening fold.Opening) elgamal.Scalar {
	return elgamal.ScalarFromWide(transcript.New("kite/lent-vote/reader/v1").Context(ctx).Bytes(opening.Salt).Wide())
}

// Open returns the weight in each cell, given the cells under the reader's key. Each is the sum of some of
// the holder's four weights, so it tries all sixteen.
func Open(cells elgamal.Vector, secret elgamal.Scalar, opening fold.Opening) ([]uint64, error) {
	var padded [fold.MaxAllocations]fold.Allocation
	copy(padded[:], opening.Allocations)
	sums := []uint64{0}
	for _, allocation := range padded {
		for _, sum := range sums {
			sums = append(sums, sum+allocation.Weight)
		}
	}
	candidates := make(map[string]uint64, len(sums))
	for _, sum := range sums {
		candidates[string(elgamal.BaseMulSecret(elgamal.ScalarFromUint64(sum)).Bytes())] = sum
	}
	weights := make([]uint64, len(cells))
	for c, plain := range cells.Decrypt(secret) {
		var found bool
		if weights[c], found = candidates[string(plain.Bytes())]; !found {
			return nil, errors.New("the committee's answer does not open with this receipt")
		}
	}
	return weights, nil
}
