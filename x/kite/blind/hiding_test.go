package blind

import (
	"fmt"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
)

func (s shape) hidingBits() int { return s.maskBits - s.valueBits - 1 }

// leakOdds is the n of "1 in n": the sum of 2^−κ over the comparisons of the longest tally.
func leakOdds(terms Terms) int {
	const whole = 1 << mostHidingBits
	chance := 0
	for _, batch := range terms.batches() {
		if s := terms.shapeOf(batch.stage, batch.field); s.size > 0 {
			chance += s.size * (whole >> s.hidingBits())
		}
	}
	return whole / chance
}

// worstOdds tries every election of a kind, with a quorum.
func worstOdds(kind tally.Kind, totalPower uint64) int {
	worst := 1 << mostHidingBits
	for options := range tally.MaxCells + 1 {
		for ranks := range tally.MaxRanks + 1 {
			if rules := (tally.Rules{Kind: kind, Options: options, Ranks: ranks, Quorum: 1}); rules.Validate() == nil {
				worst = min(worst, leakOdds(Terms{Rules: rules, TotalPower: totalPower}))
			}
		}
	}
	return worst
}

// inTheManual rounds odds down to two digits.
func inTheManual(odds int) string {
	scale := 1
	for odds/scale >= 100 {
		scale *= 10
	}
	text := strconv.Itoa(odds / scale * scale)
	if thousands := len(text) - 3; thousands > 0 {
		text = text[:thousands] + "," + text[thousands:]
	}
	return "1 in " + text
}

func TestTheManualBoundsWhatEveryElectionLeaks(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/blind-tally.md")
	require.NoError(t, err)
	table := ""
	for _, bits := range []int{25, 28, 31, 34, elgamal.MaxPlaintextBits} {
		most := uint64(1)<<bits - 1
		table += fmt.Sprintf("| below 2^%d | %d |", bits, Terms{TotalPower: most}.shapeOf(Approval, 0).hidingBits())
		for _, kind := range []tally.Kind{tally.Approval, tally.Plurality, tally.Ranked} {
			table += " " + inTheManual(worstOdds(kind, most)) + " |"
		}
		table += "\n"
	}
	require.Contains(t, string(manual), table)
}
