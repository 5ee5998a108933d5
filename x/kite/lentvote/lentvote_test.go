package lentvote

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

var (
	secret = elgamal.RandomScalar()
	key    = elgamal.BaseMulVarTime(secret)
	// The holder lends 5 to slot 0, which votes for option 0, 7 to slot 1, which votes for 1, and 2 to slot 3, which is absent.
	opening = fold.Opening{Salt: make([]byte, 32), Allocations: []fold.Allocation{{Position: 0, Weight: 5}, {Position: 1, Weight: 7}, {Position: 3, Weight: 2}}}
)

func encrypted(plain ...uint64) (v elgamal.Vector) {
	for _, m := range plain {
		v = append(v, elgamal.Encrypt(key, m, elgamal.RandomScalar()))
	}
	return v
}

func statement() Statement {
	context := transcript.Context{ChainID: "kite-1", Sender: "ann", Purpose: []byte("election 1")}
	return Statement{
		Weights: fold.Statement{Context: context, Set: []uint32{0, 1, 2, 3}, PublicKey: key, Unit: elgamal.Plain(1), Weight: 14, Entries: 4},
		Ballots: []elgamal.Vector{encrypted(1, 0, 0), encrypted(0, 1, 0), encrypted(0, 0, 1), nil},
		Cells:   3,
	}
}

func TestTheCellsHoldWhatTheWeightsVotedFor(t *testing.T) {
	for _, voters := range []int{3, 1, 0} {
		s := statement()
		clear(s.Ballots[voters:])
		p, err := Prove(testkeys.Proving(t, circuits.Fold), s, opening)
		require.NoError(t, err)
		require.Len(t, p.Sum, SumSize(4))
		cells, err := Verify(testkeys.Verifying(t, circuits.Fold), s, p)
		require.NoError(t, err)
		weights, err := Open(cells, secret, opening)
		require.NoError(t, err)
		require.Equal(t, map[int][]uint64{3: {5, 7, 0}, 1: {5, 0, 0}, 0: {0, 0, 0}}[voters], weights)
		_, err = Open(cells, elgamal.RandomScalar(), opening)
		require.Error(t, err)
	}
}

// With one randomness in two cells, their difference would be that of the ballots' cells, times the weight.
func TestNoTwoCellsShareRandomness(t *testing.T) {
	s, seen := statement(), map[string]bool{}
	// With no ballots, all of a cell's randomness is the holder's.
	clear(s.Ballots)
	for range 2 {
		p, err := Prove(testkeys.Proving(t, circuits.Fold), s, opening)
		require.NoError(t, err)
		for entry := range slices.Chunk(slices.Concat(p.Vector, p.Cells), elgamal.CiphertextSize) {
			seen[string(entry[:elgamal.PointSize])] = true
		}
		seen[string(p.Sum[:elgamal.PointSize])] = true
	}
	require.Len(t, seen, 2*(4+3+1))
}

func TestAForgerGetsNoOtherCells(t *testing.T) {
	s := statement()
	vector, randomness, folded, err := opening.Prove(testkeys.Proving(t, circuits.Fold), s.Weights)
	require.NoError(t, err)
	scalars := func(values ...int) (all []elgamal.Scalar) {
		for _, v := range values {
			all = append(all, elgamal.ScalarFromUint64(uint64(100+v)).Sub(elgamal.ScalarFromUint64(100)))
		}
		return all
	}
	honest := scalars(5, 7, 0, 2)
	// forge follows the protocol with a true fold proof, and with any weights in the cells, the commitment and the responses.
	type forgery struct {
		weighed, committed []elgamal.Scalar
		// shift is added to the cells, and adapt may change the weights once the coefficients are known.
		shift elgamal.Vector
		adapt func(relation) []elgamal.Scalar
	}
	forge := func(f forgery) error {
		w := witness{positions: [4]int{0, 1, 2, 3}, weights: [4]elgamal.Scalar(f.weighed), cellRandomness: curvelist.RandomScalars(3)}
		cells, blinding := s.weigh(w), elgamal.RandomScalar()
		for c := range f.shift {
			cells[c] = cells[c].Add(f.shift[c])
		}
		p := Proof{Vector: vector, Fold: folded, Cells: cells.Bytes()}
		commitment := elgamal.MultiMulVarTime(generators(5), append([]elgamal.Scalar{blinding}, f.committed...))
		r, responded := s.relate(p, commitment), f.committed
		if f.adapt != nil {
			responded = f.adapt(r)
		}
		p.Sum = r.prove(commitment, append(slices.Clone(responded), blinding, dot(r.rho, randomness), dot(r.beta, w.cellRandomness)))
		_, err := Verify(testkeys.Verifying(t, circuits.Fold), s, p)
		return err
	}
	require.NoError(t, forge(forgery{weighed: honest, committed: honest}))

	one, other := elgamal.Plain(1), encrypted(9)[0]
	for name, f := range map[string]forgery{
		"another delegate":                {weighed: scalars(0, 7, 5, 2), committed: scalars(0, 7, 5, 2)},
		"another delegate in the cells":   {weighed: scalars(0, 7, 5, 2), committed: honest},
		"other weights":                   {weighed: scalars(7, 5, 0, 2), committed: scalars(7, 5, 0, 2)},
		"errors that cancel across slots": {weighed: scalars(6, 7, -1, 2), committed: scalars(6, 7, -1, 2)},
		"errors that cancel across cells": {weighed: honest, committed: honest, shift: elgamal.Vector{one, elgamal.Ciphertext{}.Sub(one), {}}},
		"someone else's ciphertext":       {weighed: honest, committed: honest, shift: elgamal.Vector{{}, {}, other}},
		"another ballot's cells":          {weighed: honest, committed: honest, shift: s.Ballots[2]},
		// The absent slot's weight is in the second equation alone, and could make up for any error there.
		"weights chosen after the coefficients": {weighed: scalars(0, 7, 5, 2), committed: scalars(0, 7, 5, 2), adapt: func(r relation) []elgamal.Scalar {
			weights := scalars(0, 7, 5, 0)
			weights[3] = dot(r.rho, honest).Sub(dot(r.rho, weights)).Mul(r.rho[3].Inverse())
			return weights
		}},
	} {
		require.ErrorIs(t, forge(f), ErrFalseSum, name)
	}
}

func TestAProofHoldsForItsOwnStatementAlone(t *testing.T) {
	s := statement()
	p, err := Prove(testkeys.Proving(t, circuits.Fold), s, opening)
	require.NoError(t, err)
	sum, err := parseSum(p.Sum, 4)
	require.NoError(t, err)
	vector, err := elgamal.ParseVector(p.Vector, 4)
	require.NoError(t, err)
	cells, err := elgamal.ParseVector(p.Cells, 3)
	require.NoError(t, err)
	require.True(t, s.sumHolds(p, sum, vector, cells))
	for name, edit := range map[string]func(*Statement){
		"holder":   func(s *Statement) { s.Weights.Context.Sender = "ben" },
		"election": func(s *Statement) { s.Weights.Context.Purpose = []byte("election 2") },
		"chain":    func(s *Statement) { s.Weights.Context.ChainID = "kite-2" },
		"set":      func(s *Statement) { s.Weights.Set = []uint32{0, 1, 2, 4} },
		"ballot":   func(s *Statement) { s.Ballots[2] = encrypted(0, 0, 1) },
		"voters":   func(s *Statement) { s.Ballots[2], s.Ballots[3] = nil, s.Ballots[2] },
	} {
		other := s
		other.Ballots = slices.Clone(s.Ballots)
		edit(&other)
		// The fold proof is bound to most of these too, and must not be what refuses them.
		require.False(t, other.sumHolds(p, sum, vector, cells), name)
	}
	s.Ballots[0] = s.Ballots[0][:2]
	_, err = Verify(testkeys.Verifying(t, circuits.Fold), s, p)
	require.ErrorContains(t, err, "a ballot has 2 cells")
}

func TestGeneratorsAreInTheGroupAndNeverChange(t *testing.T) {
	seen := map[string]bool{}
	for _, g := range generators(64) {
		_, err := elgamal.ParsePoint(g.Bytes())
		require.NoError(t, err)
		seen[string(g.Bytes())] = true
	}
	require.Len(t, seen, 64)
	require.Equal(t, "67b4e550206472cda68a7bd8813d3e85c0fb85f901533df1073e5cbf87ddf91f", fmt.Sprintf("%x", sha256.Sum256(curvelist.Bytes(generators(64)))))
}

func TestAReadersSecretFollowsItsReceiptAndElection(t *testing.T) {
	context, other := statement().Weights.Context, opening
	other.Salt = append(make([]byte, 31), 1)
	first := ReaderSecret(context, opening)
	require.True(t, first.Equal(ReaderSecret(context, opening)))
	require.False(t, first.Equal(ReaderSecret(context, other)))
	context.Purpose = []byte("election 2")
	require.False(t, first.Equal(ReaderSecret(context, opening)))
}

func FuzzVerify(f *testing.F) {
	s, verifying := statement(), testkeys.Verifying(f, circuits.Fold)
	p, err := Prove(testkeys.Proving(f, circuits.Fold), s, opening)
	require.NoError(f, err)
	f.Add(p.Cells, p.Sum)
	f.Fuzz(func(t *testing.T, cells, sum []byte) {
		if decoded, err := Verify(verifying, s, Proof{p.Vector, p.Fold, cells, sum}); err == nil {
			weights, err := Open(decoded, secret, opening)
			require.NoError(t, err)
			require.Equal(t, []uint64{5, 7, 0}, weights)
		}
	})
}
