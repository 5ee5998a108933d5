package threshold

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

// submission is a decryption share by a committee of one, with all that it is checked against.
type submission struct {
	ctx                      transcript.Context
	share                    elgamal.Scalar
	publicShare, reporterKey elgamal.Point
	cells                    elgamal.Vector
	vector, proof            []byte
}

func newSubmission(totals ...uint64) submission {
	s := submission{ctx: contextOf(1), share: seededScalar("share", 0), reporterKey: elgamal.BaseMulVarTime(seededScalar("reporter", 0))}
	s.publicShare = elgamal.BaseMulVarTime(s.share)
	s.cells = encryptAll(s.publicShare, totals...)
	s.redo()
	return s
}

func (s *submission) redo() {
	s.vector, s.proof = NewDecryptionShare(s.ctx, s.share, s.reporterKey, s.cells)
}

func (s *submission) verify() (elgamal.Vector, error) {
	return VerifyDecryptionShare(s.ctx, s.publicShare, s.reporterKey, s.cells, s.vector, s.proof)
}

func TestVerifyDecryptionShareRefuses(t *testing.T) {
	g := elgamal.Generator()
	refused := func(name string, want error, change func(*submission)) {
		t.Run(name, func(t *testing.T) {
			s := newSubmission(5, 7)
			change(&s)
			_, err := s.verify()
			require.ErrorIs(t, err, want)
		})
	}
	for name, other := range otherContexts(contextOf(1)) {
		refused("another "+name, ErrInvalidProof, func(s *submission) { s.ctx = other })
	}
	for want, point := range badPoints {
		refused(want.Error(), want, func(s *submission) { s.vector = overwritten(s.vector, 3, point) })
	}
	refused("another member", ErrInvalidProof, func(s *submission) { s.publicShare = g })
	refused("another reporter", ErrInvalidProof, func(s *submission) { s.reporterKey = g })
	refused("another C1", ErrInvalidProof, func(s *submission) { s.cells[1].C1 = g })
	refused("another C2", ErrInvalidProof, func(s *submission) { s.cells[1].C2 = g })
	refused("swapped entries", ErrInvalidProof, func(s *submission) { s.vector = slices.Concat(s.vector[64:], s.vector[:64]) })
	refused("in the clear", ErrInvalidProof, func(s *submission) { s.reporterKey = elgamal.Point{}; s.redo() })
	refused("an entry missing", elgamal.ErrLength, func(s *submission) { s.vector = s.vector[64:] })
	refused("a response missing", elgamal.ErrLength, func(s *submission) { s.proof = s.proof[32:] })
	refused("sizes before points", elgamal.ErrLength, func(s *submission) { s.proof, s.vector = nil, make([]byte, 128) })
}

// The member proves each lie as well as it can, with all of its secrets.
func TestDishonestDecryptionShareCannotBeProven(t *testing.T) {
	g, one := elgamal.Generator(), elgamal.ScalarFromUint64(1)
	for name, tc := range map[string]struct {
		shareError elgamal.Scalar
		entryError elgamal.Ciphertext
		want       error
	}{
		"honest":                  {},
		"another share":           {shareError: one, want: ErrInvalidProof},
		"a vote added":            {entryError: elgamal.Plain(1), want: ErrInvalidProof},
		"a different k each part": {entryError: elgamal.Ciphertext{C1: g}, want: ErrInvalidProof},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSubmission(5, 7)
			masks, share := curvelist.RandomScalars(2), s.share.Add(tc.shareError)
			entries := make(elgamal.Vector, 2)
			for i, k := range masks {
				entries[i] = elgamal.Encrypt(s.reporterKey, 0, k).Sub(elgamal.Ciphertext{C2: s.cells[i].C1.MulVarTime(share)})
			}
			entries[1] = entries[1].Add(tc.entryError)
			s.vector = entries.Bytes()
			s.proof = decryptionRelation(s.ctx, s.publicShare, s.reporterKey, s.cells, entries).prove(append(masks, share)...)
			_, err := s.verify()
			require.ErrorIs(t, err, tc.want)
		})
	}
}

func TestOnlyTheReporterReadsTheTotals(t *testing.T) {
	totals := []uint64{5, 7, 0}
	s := newSubmission(totals...)
	masks := make(map[string]bool)
	for range 2 {
		s.redo()
		entries, err := s.verify()
		require.NoError(t, err)
		cells, err := Reencrypt(s.cells, []uint32{1}, []elgamal.Vector{entries})
		require.NoError(t, err)
		require.True(t, decryptsTo(cells, seededScalar("reporter", 0), totals))

		// A k used twice would show the difference between two totals.
		for i, cell := range cells {
			masks[string(cell.C1.Bytes())] = true
			for _, public := range []elgamal.Point{cell.C2, cell.C2.Sub(cells[(i+1)%3].C2)} {
				_, err = elgamal.DiscreteLogs(t.Context(), []elgamal.Point{public}, 1000, nil)
				require.ErrorIs(t, err, elgamal.ErrOutOfRange)
			}
		}
	}
	require.Len(t, masks, 2*len(totals))
}
