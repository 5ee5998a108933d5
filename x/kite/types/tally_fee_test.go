package types

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/threshold"
)

// blindElections has one of each kind, number of options and ranks.
func blindElections(p Params) []Election {
	elections := []Election{p.NewElection(&MsgCreateElection{})}
	options := []string{"first"}
	for len(options) < 32 {
		options = append(options, fmt.Sprint(len(options)))
		for ranks := uint32(1); validateOptions(options, ranks) == nil; ranks++ {
			elections = append(elections, p.NewElection(&MsgCreateElection{Options: options, Ranks: ranks}))
		}
	}
	return elections
}

func TestATallyFeeIsEnoughAtAnyTotalPower(t *testing.T) {
	p := DefaultParams("ukite").Strict()
	for _, e := range blindElections(p) {
		for _, members := range []uint32{1, threshold.MaxMembers} {
			for bits := 1; bits <= 48; bits++ {
				var pay int64
				for _, step := range (blind.Terms{Rules: e.Rules(), TotalPower: 1<<bits - 1}).Plan(members) {
					pay += int64(step.Moves) * p.TallyPay(e, e.BlindWorkGas(step)).Int64()
				}
				require.LessOrEqual(t, pay, p.TallyFee(e, members).Amount.Int64(), "%d options, %d ranks, %d bits", len(e.Options), e.Ranks, bits)
			}
		}
	}
}

// docs/governance.md gives these figures.
func TestTheStrictTallyFees(t *testing.T) {
	p := DefaultParams("ukite").Strict()
	elections := blindElections(p)
	require.InDelta(t, 1.4e6, p.TallyFee(elections[0], 3).Amount.Int64(), 0.05e6)
	require.InDelta(t, 161e6, p.TallyFee(elections[len(elections)-1], 17).Amount.Int64(), 0.5e6)
}
