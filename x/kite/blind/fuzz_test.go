package blind

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
)

// positions returns each state of a small election with its honest move.
func positions(f *testing.F) (states []*game, moves []Move) {
	f.Helper()
	for g := newGame(f, 1, twoWay, 1, 0, 1); !g.Done(); {
		states, moves = append(states, g.fork(f)), append(moves, g.move())
		require.NoError(f, g.apply(moves[len(moves)-1]))
	}
	return states, moves
}

// FuzzMove writes over part of an honest move, which each of the fuzzer's processes makes anew.
func FuzzMove(f *testing.F) {
	states, moves := positions(f)
	for i := range moves {
		f.Add(uint8(i), uint16(0), []byte{}, uint8(0))
		f.Add(uint8(i), uint16(32), bytes.Repeat([]byte{0xff}, 32), uint8(0))
		f.Add(uint8(i), uint16(0), elgamal.Point{}.Bytes(), uint8(1))
	}
	f.Fuzz(func(t *testing.T, at uint8, offset uint16, patch []byte, cut uint8) {
		g, move := states[int(at)%len(states)].fork(t), moves[int(at)%len(moves)]
		honest := slices.Concat(move.Data, move.Proof)
		if g.Step == Solve {
			honest = binary.BigEndian.AppendUint64(nil, move.Sums[0])
		}
		changed := slices.Clone(honest)
		copy(changed[int(offset)%len(changed):], patch)
		if g.Step == Solve {
			move.Sums, cut = []uint64{binary.BigEndian.Uint64(changed)}, 0
		} else {
			split := len(move.Data) - int(cut)%len(move.Data)
			cut, move.Data, move.Proof = uint8(len(move.Data)-split), changed[:split], changed[split:]
		}
		require.Equal(t, cut == 0 && bytes.Equal(changed, honest), g.apply(move) == nil)
	})
}

// FuzzState plays a node that sends a member any state at all.
func FuzzState(f *testing.F) {
	states, moves := positions(f)
	for i, g := range states {
		f.Add(uint8(i), uint8(g.Stage), uint8(g.Step), uint8(len(g.Acted)), g.TotalPower, g.Field, g.Sides, g.Work, bytes.Join(g.Shares, nil))
	}
	f.Fuzz(func(t *testing.T, at, stage, step, acted uint8, power uint64, field, sides, work, share []byte) {
		g, move := states[int(at)%len(states)].fork(t), moves[int(at)%len(moves)]
		g.Stage, g.Step, g.TotalPower, g.Field, g.Sides, g.Work = Stage(stage), Step(step), power, field, sides, work
		if g.Acted = []uint32{30, 31, 32}[:acted%4]; len(share) > 0 {
			g.Shares = [][]byte{share}
		}
		_, _, _ = g.MaskedSums()
		if made, err := g.Contribute(contextOf(g.next()), g.shareOf(g.next())); err == nil {
			require.NoError(t, g.Check(g.next(), made))
			require.EqualValues(t, len(made.Data)+len(made.Proof), g.Cost().Bytes)
			move = made
		}
		_ = g.apply(move)
	})
}
