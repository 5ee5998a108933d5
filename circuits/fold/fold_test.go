package fold

import (
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/internal/circuittest"
	"github.com/kitevote/kite/circuits/internal/relation"
	"github.com/kitevote/kite/circuits/internal/snark"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/testutil/testkeys"
)

var (
	secretKey = elgamal.ScalarFromUint64(0xC0FFEE)
	publicKey = elgamal.BaseMulVarTime(secretKey)
	context   = transcript.Context{ChainID: "kite-1", Sender: "holder", Purpose: []byte("election 1")}
)

func delegation(entries int, weight uint64) Statement {
	s := Statement{Context: context, PublicKey: publicKey, Unit: elgamal.Plain(1), Weight: weight, Entries: entries}
	for slot := range uint32(entries) {
		s.Set = append(s.Set, 2*slot)
	}
	return s
}

func ballot(options, ranks int, power uint64) Statement {
	unit := elgamal.Encrypt(publicKey, power, elgamal.RandomScalar())
	return Statement{Context: context, PublicKey: publicKey, Unit: unit, Weight: 1, Entries: options * max(ranks, 1), Ranks: ranks}
}

func requireHolds(t *testing.T, s Statement, unit uint64, allocations ...Allocation) {
	t.Helper()
	vector, proof, opening, err := Prove(testkeys.Proving(t, circuits.Fold), s, allocations)
	require.NoError(t, err)
	require.Len(t, proof.Groth16, 128)
	commitment, err := opening.Commitment()
	require.NoError(t, err)
	require.Equal(t, proof.Commitment, commitment)
	entries, err := Verify(testkeys.Verifying(t, circuits.Fold), s, vector, proof)
	require.NoError(t, err)
	want := make([]uint64, s.Entries)
	for _, a := range allocations {
		want[a.Position] += a.Weight * unit
	}
	for i, entry := range entries {
		require.True(t, entry.C2.Sub(entry.C1.MulVarTime(secretKey)).Equal(elgamal.Plain(want[i]).C2), "entry %d", i)
	}
}

func TestOneKeyServesEverySet(t *testing.T) {
	system, err := relation.FoldCircuit.System()
	require.NoError(t, err)
	require.Less(t, system.GetNbConstraints(), 8192)
	sizes := []int{1, 5, 20, 1024}
	if testing.Short() {
		sizes = []int{1, 1024}
	}
	for _, n := range sizes {
		requireHolds(t, delegation(n, 7), 1, Allocation{n - 1, 7})
	}
	requireHolds(t, delegation(5, maxWeight), 1, Allocation{4, 1}, Allocation{0, maxWeight - 3}, Allocation{2, 1}, Allocation{3, 1})
}

func TestBallotsCarryThePower(t *testing.T) {
	requireHolds(t, ballot(3, 0, 99), 99, Allocation{1, 1})
	requireHolds(t, ballot(32, 0, 0), 0, Allocation{31, 1})
	requireHolds(t, ballot(3, 3, 5), 5, Allocation{2, 1})
	requireHolds(t, ballot(8, 4, 5), 5, Allocation{7, 1}, Allocation{8, 1}, Allocation{16 + 3, 1}, Allocation{24 + 6, 1})
	for _, unit := range []elgamal.Ciphertext{{}, elgamal.Plain(1), {C1: publicKey, C2: publicKey.MulVarTime(secretKey)}} {
		s := ballot(2, 0, 0)
		s.Unit = unit
		vector, proof, _, err := Prove(testkeys.Proving(t, circuits.Fold), s, []Allocation{{0, 1}})
		require.NoError(t, err, "the identity and equal points are no special case")
		_, err = Verify(testkeys.Verifying(t, circuits.Fold), s, vector, proof)
		require.NoError(t, err)
	}
}

// pair is an allocation that may be negative.
type pair struct{ position, weight int64 }

// forge encrypts any plaintexts, commits to any claim, and takes its public inputs as the verifier would.
// With no plaintexts, the vector is the one that the claim describes.
func forge(s Statement, claimed []pair, plaintexts ...int64) *relation.Fold {
	c := claim{salt: snark.NewSalt()}
	described := make([]int64, s.Entries)
	for k, p := range claimed {
		c.positions[k].SetInt64(p.position)
		c.weights[k].SetInt64(p.weight)
		if p.position >= 0 && p.position < int64(s.Entries) {
			described[p.position] += p.weight
		}
	}
	if plaintexts == nil {
		plaintexts = described
	}
	plain := make(elgamal.Vector, s.Entries)
	for i, m := range plaintexts {
		plain[i] = s.units(elgamal.ScalarFromBigInt(big.NewInt(m)))
	}
	vector, randomness := relation.Randomize(plain, s.PublicKey)
	inputs, rho := s.publicInputs(c.commitment(), vector.Bytes())
	assignFolded(inputs, vector.Fold(rho))
	c.assign(inputs, relation.FoldScalars(rho, randomness))
	return inputs
}

func TestFalseStatementsHaveNoProof(t *testing.T) {
	ten, ranked := delegation(4, 10), ballot(3, 3, 5)
	require.NoError(t, circuittest.Solve(t, relation.FoldCircuit, forge(ten, []pair{{0, 4}, {3, 6}})), "forge must be able to tell the truth")
	require.NoError(t, circuittest.Solve(t, relation.FoldCircuit, forge(ranked, []pair{{2, 1}, {3, 1}})))

	// The vector and the weights agree here, but the commitment that fixed the challenge was to other weights.
	swapped := forge(ten, []pair{{0, 4}, {3, 6}}, 6, 0, 0, 4)
	swapped.Weights[0], swapped.Weights[1] = 6, 4

	for name, assignment := range map[string]*relation.Fold{
		"+x and -x, unclaimed":        forge(ten, []pair{{0, 10}}, 10, 5, -5, 0),
		"+x and -x, claimed":          forge(ten, []pair{{0, 15}, {1, -5}}),
		"too much power, unclaimed":   forge(ten, []pair{{0, 10}}, 11, 0, 0, 0),
		"too much power, claimed":     forge(ten, []pair{{0, 11}}),
		"too little power, unclaimed": forge(ten, []pair{{0, 10}}, 9, 0, 0, 0),
		"too little power, claimed":   forge(ten, []pair{{0, 9}}),
		"power elsewhere":             forge(ten, []pair{{0, 10}}, 0, 10, 0, 0),
		"an index past the end":       forge(ten, []pair{{4, 10}}),
		"an idle index past the end":  forge(ten, []pair{{0, 10}, {4, 0}}),
		"a negative index":            forge(ten, []pair{{0, 10}, {-1, 0}}),
		"weights not committed to":    swapped,
		"two votes":                   forge(ballot(3, 0, 5), []pair{{0, 1}, {1, 1}}),
		"no vote":                     forge(ballot(3, 0, 5), nil),
		"an option ranked twice":      forge(ranked, []pair{{1, 1}, {4, 1}}),
		"twice, two ranks apart":      forge(ranked, []pair{{1, 1}, {3, 1}, {7, 1}}),
		"a gap in the ranks":          forge(ranked, []pair{{1, 1}, {0, 0}, {6, 1}}),
		"no first rank":               forge(ranked, []pair{{0, 0}, {3, 1}}),
		"nothing ranked":              forge(ranked, nil),
		"two first ranks":             forge(ranked, []pair{{0, 1}, {1, 1}}),
		"a first rank too late":       forge(ranked, []pair{{3, 1}}),
		"a double rank":               forge(ranked, []pair{{0, 1}, {4, 2}}),
	} {
		t.Run(name, func(t *testing.T) { circuittest.Reject(t, relation.FoldCircuit, assignment) })
	}
}

func TestNativeRuleAgreesWithTheCircuit(t *testing.T) {
	random, allowed := rand.New(rand.NewPCG(1, 2)), 0
	for range 150 {
		s := []Statement{delegation(3, 2), ballot(3, 0, 9), ballot(3, 2, 9), ballot(4, 4, 9)}[random.IntN(4)]
		var (
			allocations []Allocation
			pairs       []pair
		)
		for k := range 1 + random.IntN(3) {
			a := Allocation{Position: random.IntN(5) + k*s.rankSize(), Weight: 1 + random.Uint64N(6)/5}
			allocations, pairs = append(allocations, a), append(pairs, pair{int64(a.Position), int64(a.Weight)})
		}
		native := s.allows(allocations) == nil
		require.Equal(t, native, circuittest.Solve(t, relation.FoldCircuit, forge(s, pairs)) == nil, "%v in %d entries, %d ranks", allocations, s.Entries, s.Ranks)
		if native {
			allowed++
		}
	}
	require.Greater(t, allowed, 20)
}

func TestEveryPublicInputIsBound(t *testing.T) {
	circuittest.BindsEveryInput(t, relation.FoldCircuit, (*snark.Prover)(testkeys.Proving(t, circuits.Fold)),
		(*snark.Verifier)(testkeys.Verifying(t, circuits.Fold)), forge(delegation(4, 10), []pair{{1, 10}}))
}

func TestProofCannotBeReplayed(t *testing.T) {
	s, key := delegation(200, 10), testkeys.Verifying(t, circuits.Fold)
	vector, proof, _, err := Prove(testkeys.Proving(t, circuits.Fold), s, []Allocation{{1, 10}})
	require.NoError(t, err)
	for name, change := range map[string]func(*Statement){
		"sender":   func(s *Statement) { s.Context.Sender = "thief" },
		"chain":    func(s *Statement) { s.Context.ChainID = "kite-2" },
		"election": func(s *Statement) { s.Context.Purpose = []byte("election 2") },
		"set":      func(s *Statement) { s.Set = slices.Clone(s.Set); s.Set[1]++ },
		"key":      func(s *Statement) { s.PublicKey = elgamal.Generator() },
		"unit":     func(s *Statement) { s.Unit = elgamal.Plain(2) },
		"weight":   func(s *Statement) { s.Weight++ },
	} {
		other := s
		change(&other)
		_, err := Verify(key, other, vector, proof)
		require.ErrorIs(t, err, circuits.ErrInvalidProof, name)
	}
	_, err = Verify(key, s, slices.Concat(vector[64:128], vector[:64], vector[128:]), proof)
	require.ErrorIs(t, err, circuits.ErrInvalidProof, "entries swapped")
	_, err = Verify(testkeys.Verifying(t, circuits.Noise), s, vector, proof)
	require.ErrorContains(t, err, "needs the fold verifying key")

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 7} {
		runtime.GOMAXPROCS(threads)
		_, err = Verify(key, s, vector, proof)
		require.NoError(t, err, "with %d threads", threads)
	}
}

func TestProverRefusesWithoutNamingTheChoice(t *testing.T) {
	identityKey := delegation(3, 77)
	identityKey.PublicKey = elgamal.Point{}
	for want, test := range map[string]struct {
		s           Statement
		allocations []Allocation
	}{
		"do not add up":    {delegation(3, 5), []Allocation{{1, 77}}},
		"past the vector":  {delegation(3, 5), []Allocation{{77, 5}}},
		"1 to 4":           {delegation(9, 5), slices.Repeat([]Allocation{{1, 1}}, 5)},
		"only once":        {ballot(3, 2, 5), []Allocation{{1, 1}, {4, 1}}},
		"1 to 4096":        {delegation(MaxEntries+1, 5), []Allocation{{1, 5}}},
		"the weight must":  {delegation(3, 0), []Allocation{{1, 0}}},
		"hides nothing":    {identityKey, []Allocation{{1, 77}}},
		"has 2 to 4 ranks": {ballot(5, 5, 5), []Allocation{{1, 1}}},
	} {
		_, _, _, err := Prove(testkeys.Proving(t, circuits.Fold), test.s, test.allocations)
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), "77")
	}
}

func FuzzProof(f *testing.F) {
	s, key := delegation(2, 10), testkeys.Verifying(f, circuits.Fold)
	vector, proof, _, err := Prove(testkeys.Proving(f, circuits.Fold), s, []Allocation{{1, 10}})
	require.NoError(f, err)
	// A proof of another statement, since each fuzzing process makes its own.
	s.Weight++
	f.Add(vector, proof.Commitment, proof.Groth16)
	f.Add(vector, fr.Modulus().Bytes(), append(slices.Clone(proof.Groth16), 0))
	f.Add(make([]byte, 128), make([]byte, 32), slices.Repeat([]byte{0x40}, 128))
	f.Fuzz(func(t *testing.T, vector, commitment, points []byte) {
		_, err := Verify(key, s, vector, circuits.Proof{Commitment: commitment, Groth16: points})
		require.Error(t, err)
	})
}
