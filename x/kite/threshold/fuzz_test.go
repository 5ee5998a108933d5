package threshold

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
)

// Fuzzing cannot forge a proof, so whatever is accepted must be the seed's
// statement. Proofs are random, and differ between the fuzzer's processes.

func FuzzVerifyKey(f *testing.F) {
	seed, proof := ProveKey(contextOf(1), transportSecret(1))
	f.Add(seed, proof)
	for _, point := range badPoints {
		f.Add(point, proof)
	}
	f.Fuzz(func(t *testing.T, key, proof []byte) {
		if public, err := VerifyKey(contextOf(1), key, proof); err == nil {
			require.Equal(t, seed, key)
			require.Equal(t, seed, public.Bytes())
		}
	})
}

func FuzzDeal(f *testing.F) {
	d := newDealer()
	seed := d.deal
	f.Add(seed.Commitments, seed.EphemeralKey, seed.Shares, seed.Proof, 2)
	f.Add(seed.Commitments, seed.EphemeralKey, flipped(seed.Shares, 40), seed.Proof, 2)
	f.Add([]byte{}, []byte{}, []byte{}, []byte{}, -1)
	for _, point := range badPoints {
		f.Add(point, point, seed.Shares, seed.Proof, 1)
	}
	f.Fuzz(func(t *testing.T, commitments, ephemeralKey, shares, proof []byte, threshold int) {
		deal := Deal{Commitments: commitments, EphemeralKey: ephemeralKey, Shares: shares, Proof: proof}
		if _, err := VerifyDeal(d.ctx, deal, threshold, d.to); err == nil {
			require.Equal(t, Deal{seed.Commitments, seed.EphemeralKey, seed.Shares, proof}, deal)
		}
		if stored, err := ParseTrustedCommitments(commitments, threshold); err == nil {
			require.Equal(t, commitments, stored.Bytes())
		}
		// The member and the chain must reach the same verdict on any deal.
		_, opened := OpenShare(d.ctx, deal, d.to, 2, transportSecret(2))
		if complaint, err := NewComplaint(contextOf(2), deal, transportSecret(2)); err == nil {
			verdict := VerifyComplaint(contextOf(2), d.ctx, deal, d.to, 2, complaint)
			require.Equal(t, errors.Is(opened, ErrBadShare), verdict == nil)
			require.Equal(t, opened == nil, errors.Is(verdict, ErrFalseComplaint))
		}
	})
}

func FuzzVerifyComplaint(f *testing.F) {
	d := newDealer()
	seed := complain(f, d.deal, 2)
	f.Add(seed, uint32(2))
	f.Add(seed, uint32(0))
	for _, point := range badPoints {
		f.Add(overwritten(seed, 0, point), uint32(2))
	}
	f.Fuzz(func(t *testing.T, complaint []byte, index uint32) {
		require.Error(t, VerifyComplaint(contextOf(2), d.ctx, d.deal, d.to, index, complaint), "the dealer is honest")
	})
}

func FuzzVerifyDecryptionShare(f *testing.F) {
	seed := newSubmission(5, 7)
	f.Add(seed.vector, seed.proof)
	for _, point := range badPoints {
		f.Add(overwritten(seed.vector, 1, point), seed.proof)
	}
	f.Fuzz(func(t *testing.T, vector, proof []byte) {
		s := seed
		s.vector, s.proof = vector, proof
		if entries, err := s.verify(); err == nil {
			cells, err := Reencrypt(s.cells, []uint32{1}, []elgamal.Vector{entries})
			require.NoError(t, err)
			require.True(t, decryptsTo(cells, seededScalar("reporter", 0), []uint64{5, 7}))
		}
	})
}
