package tally

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/twistededwards"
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
	secret   = elgamal.RandomScalar()
	approval = Rules{Kind: Approval, Options: 3, Disclosure: DisclosePercent}
)

func statement(r Rules, totals ...uint64) Statement {
	s := Statement{Context: transcript.Context{ChainID: "kite-1", Sender: "reporter"}, ReporterKey: elgamal.BaseMulVarTime(secret), Rules: r}
	plain := make(elgamal.Vector, len(totals))
	for i, total := range totals {
		plain[i] = elgamal.Plain(total)
	}
	s.Cells, _ = relation.Randomize(plain, s.ReporterKey)
	return s
}

// claim assigns a result to cells that hold the totals.
func claim(r Rules, result Result, totals ...uint64) *relation.Tally {
	inputs, _ := statement(r, totals...).assignment(result, secret, r.values(totals))
	return inputs
}

func TestDecide(t *testing.T) {
	ranked := Rules{Kind: Ranked, Options: 3, Ranks: 2}
	for name, test := range map[string]struct {
		rules  Rules
		totals []uint64
		want   Result
	}{
		"passed, rounded down":  {approval, []uint64{2, 1, 0}, Result{Outcome: Passed, BasisPoints: []uint32{6600, 3300, 0}}},
		"level is rejected":     {approval, []uint64{1, 1, 6}, Result{Outcome: Rejected, BasisPoints: []uint32{1200, 1200, 7500}}},
		"nobody voted":          {approval, []uint64{0, 0, 0}, Result{Outcome: Rejected, BasisPoints: []uint32{0, 0, 0}}},
		"no is outside quorum":  {Rules{Options: 3, Quorum: 5, Disclosure: DiscloseTotals}, []uint64{3, 90, 1}, Result{Outcome: NoQuorum}},
		"quorum met exactly":    {Rules{Options: 3, Quorum: 5}, []uint64{3, 0, 2}, Result{Outcome: Passed}},
		"a plurality":           {Rules{Kind: Plurality, Options: 3, Quorum: 9}, []uint64{2, 4, 3}, Result{Outcome: Winner, Winner: 1}},
		"a tie":                 {Rules{Kind: Plurality, Options: 3}, []uint64{4, 1, 4}, Result{Outcome: Tie}},
		"a majority over Borda": {ranked, []uint64{6, 5, 0, 0, 6, 5}, Result{Outcome: Winner}},
		"Borda":                 {ranked, []uint64{5, 4, 1, 0, 6, 4}, Result{Outcome: Winner, Winner: 1}},
		"basis points and totals": {
			Rules{Kind: Plurality, Options: 2, Disclosure: DiscloseTotals, PercentDecimals: 2}, []uint64{1, 2},
			Result{Outcome: Winner, Winner: 1, BasisPoints: []uint32{3333, 6666}, Totals: []uint64{1, 2}},
		},
	} {
		result, err := Decide(test.rules, test.totals)
		require.NoError(t, err)
		require.Equal(t, test.want, result, name)
		require.NoError(t, circuittest.Solve(t, relation.TallyCircuit, claim(test.rules, result, test.totals...)), name)
	}
}

func TestCircuitAcceptsOnlyWhatDecideGives(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	edges := []uint64{0, 0, 1, 1, 2, 3, 1000, totalLimit - 1}
	for range 80 {
		r := Rules{Kind: Kind(random.IntN(3)), Options: 3, Quorum: edges[random.IntN(7)], Disclosure: Disclosure(random.IntN(3)), PercentDecimals: random.IntN(3)}
		if r.Kind == Ranked {
			r.Ranks = 2 + random.IntN(3)
		}
		if least := max(r.Ranks, 2); r.Kind != Approval {
			r.Options = []int{least, MaxCells / r.rankCount(), least + 1}[random.IntN(3)]
		}
		totals := make([]uint64, r.Cells())
		for i := range totals {
			totals[i] = edges[random.IntN(len(edges))]
		}
		result, err := Decide(r, totals)
		require.NoError(t, err)
		require.NoError(t, circuittest.Solve(t, relation.TallyCircuit, claim(r, result, totals...)), "%+v %v", r, totals)

		lie := result
		if lie.Outcome = (result.Outcome+Outcome(random.IntN(4)))%NoQuorum + 1; random.IntN(2) == 0 {
			lie.Outcome, lie.Winner = result.Outcome, (result.Winner+1)%r.Options
		}
		require.Error(t, circuittest.Solve(t, relation.TallyCircuit, claim(r, lie, totals...)), "%+v %v as %+v", r, totals, lie)
	}
}

func TestFalseResultsHaveNoProof(t *testing.T) {
	outcomeOnly, open := Rules{Kind: Approval, Options: 3}, Rules{Kind: Approval, Options: 3, Disclosure: DiscloseTotals}
	withValues := func(r Rules, result Result, totals []uint64, edit func(*relation.Values)) *relation.Tally {
		values := r.values(totals)
		edit(&values)
		inputs, _ := statement(r, totals...).assignment(result, secret, values)
		return inputs
	}
	order := twistededwards.GetEdwardsCurve().Order
	// The coefficient of an unused cell is zeroed, so that nothing but the rule on padding stands in the way.
	padded := withValues(Rules{Kind: Plurality, Options: 2, Quorum: 50}, Result{Outcome: Winner, Winner: 5}, []uint64{2, 1}, func(v *relation.Values) { v[5].SetUint64(99) })
	padded.Coefficients[5] = 0
	wrongSecret := claim(outcomeOnly, Result{Outcome: Passed}, 2, 1, 0)
	wrongSecret.ReporterKey = claim(outcomeOnly, Result{}, 0, 0, 0).Folded2
	uncommitted := claim(outcomeOnly, Result{Outcome: Passed}, 2, 1, 0)
	uncommitted.Salt = 1

	for name, assignment := range map[string]*relation.Tally{
		"the other outcome":   claim(outcomeOnly, Result{Outcome: Passed}, 1, 2, 0),
		"quorum denied":       claim(outcomeOnly, Result{Outcome: NoQuorum}, 2, 1, 0),
		"quorum pretended":    claim(Rules{Options: 3, Quorum: 3}, Result{Outcome: Passed}, 2, 1, 0),
		"rounded up":          claim(approval, Result{Outcome: Passed, BasisPoints: []uint32{6700, 3300, 0}}, 2, 1, 0),
		"rounded too far":     claim(approval, Result{Outcome: Passed, BasisPoints: []uint32{6500, 3300, 0}}, 2, 1, 0),
		"a share of nothing":  claim(approval, Result{Outcome: Rejected, BasisPoints: []uint32{10000, 0, 0}}, 0, 0, 0),
		"other totals shown":  claim(open, Result{Outcome: Passed, BasisPoints: []uint32{6600, 3300, 0}, Totals: []uint64{4, 2, 0}}, 2, 1, 0),
		"other totals hidden": withValues(outcomeOnly, Result{Outcome: Passed}, []uint64{1, 2, 0}, func(v *relation.Values) { v[0].SetUint64(3) }),
		"a total that wraps around the group order": withValues(outcomeOnly, Result{Outcome: Passed}, []uint64{1, 2, 0},
			func(v *relation.Values) { v[0].SetBigInt(new(big.Int).Add(&order, big.NewInt(1))) }),
		"a total of 2^48":         claim(outcomeOnly, Result{Outcome: Rejected}, 1, 2, totalLimit),
		"a used padding cell":     padded,
		"another reporter's key":  wrongSecret,
		"totals not committed to": uncommitted,
	} {
		t.Run(name, func(t *testing.T) { circuittest.Reject(t, relation.TallyCircuit, assignment) })
	}
}

func TestEveryPublicInputIsBound(t *testing.T) {
	circuittest.BindsEveryInput(t, relation.TallyCircuit, (*snark.Prover)(testkeys.Proving(t, circuits.Tally)),
		(*snark.Verifier)(testkeys.Verifying(t, circuits.Tally)), claim(approval, Result{Outcome: Passed, BasisPoints: []uint32{6600, 3300, 0}}, 2, 1, 0))
}

func TestProofHoldsOnlyForItsStatementAndResult(t *testing.T) {
	s, key := statement(approval, 2, 1, 0), testkeys.Verifying(t, circuits.Tally)
	_, _, err := Prove(testkeys.Proving(t, circuits.Tally), s, secret, []uint64{1, 2, 0})
	require.ErrorIs(t, err, snark.ErrUnsatisfied)
	result, proof, err := Prove(testkeys.Proving(t, circuits.Tally), s, secret, []uint64{2, 1, 0})
	require.NoError(t, err)
	require.NoError(t, Verify(key, s, result, proof))
	for name, change := range map[string]func(*Statement, *Result){
		"sender":             func(s *Statement, _ *Result) { s.Context.Sender = "thief" },
		"chain":              func(s *Statement, _ *Result) { s.Context.ChainID = "kite-2" },
		"election":           func(s *Statement, _ *Result) { s.Context.Purpose = []byte{2} },
		"cells":              func(s *Statement, _ *Result) { s.Cells = statement(approval, 2, 1, 0).Cells },
		"quorum":             func(s *Statement, _ *Result) { s.Rules.Quorum = 1 },
		"outcome":            func(_ *Statement, r *Result) { r.Outcome = Rejected },
		"a finer figure":     func(_ *Statement, r *Result) { r.BasisPoints[0]++ },
		"too many figures":   func(_ *Statement, r *Result) { r.BasisPoints = make([]uint32, 99) },
		"undisclosed totals": func(_ *Statement, r *Result) { r.Totals = []uint64{0, 0, 0} },
	} {
		s, result := s, result
		result.BasisPoints = slices.Clone(result.BasisPoints)
		change(&s, &result)
		require.ErrorIs(t, Verify(key, s, result, proof), circuits.ErrInvalidProof, name)
	}
}

func TestRulesStayWithinTheCircuit(t *testing.T) {
	for _, r := range []Rules{
		{Kind: 3, Options: 3}, {Kind: Plurality, Options: 1}, {Kind: Plurality, Options: 33}, {Kind: Approval, Options: 2},
		{Kind: Plurality, Options: 3, Ranks: 2}, {Kind: Ranked, Options: 6, Ranks: 5}, {Kind: Ranked, Options: 11, Ranks: 3},
		{Options: 3, Quorum: totalLimit + 1}, {Options: 3, Disclosure: 3}, {Options: 3, PercentDecimals: 3},
	} {
		require.Error(t, r.Validate(), "%+v", r)
	}
}
