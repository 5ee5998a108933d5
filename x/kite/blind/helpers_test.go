package blind

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/tally"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

var (
	approval = tally.Rules{Kind: tally.Approval, Options: 3}
	twoWay   = tally.Rules{Kind: tally.Plurality, Options: 2}
)

// game is a tally with a committee whose secrets the test knows.
type game struct {
	Tally
	t testing.TB
	// polynomial shares the key, which is its constant term.
	polynomial []elgamal.Scalar
}

func newGame(tb testing.TB, needed uint32, rules tally.Rules, totalPower uint64, totals ...uint64) *game {
	tb.Helper()
	g := &game{t: tb, polynomial: curvelist.RandomScalars(int(needed))}
	key, cells := elgamal.BaseMulVarTime(g.polynomial[0]), make(elgamal.Vector, len(totals))
	for i, total := range totals {
		// An option that no public ballot names keeps Enc(0; 0).
		if total > 0 {
			cells[i] = elgamal.Encrypt(key, total, elgamal.RandomScalar())
		}
	}
	first, err := Start(Terms{Election: 1, Rules: rules, TotalPower: totalPower, Key: key, Cells: cells.Bytes()})
	require.NoError(tb, err)
	g.Tally = first.InEpoch(1, needed)
	return g
}

func (g *game) fork(tb testing.TB) *game {
	return &game{Tally: g.Tally, t: tb, polynomial: g.polynomial}
}

func (g *game) shareOf(index uint32) (share elgamal.Scalar) {
	for _, coefficient := range slices.Backward(g.polynomial) {
		share = share.Mul(elgamal.ScalarFromUint64(uint64(index))).Add(coefficient)
	}
	return share
}

func (g *game) member(index uint32) Member {
	return Member{Index: index, PublicShare: elgamal.BaseMulVarTime(g.shareOf(index))}
}

func contextOf(index uint32) transcript.Context {
	return transcript.Context{ChainID: "kite-test", Sender: fmt.Sprint("member", index)}
}

// next is a member that may act. The indices leave gaps, and differ from step to step.
func (g *game) next() uint32 { return uint32(g.Step) + 2*uint32(len(g.Acted)) }

func (g *game) decoded() decoded {
	g.t.Helper()
	d, err := g.load(elgamal.ParseTrustedVector)
	require.NoError(g.t, err)
	return d
}

// move is the next member's honest move.
func (g *game) move() Move {
	g.t.Helper()
	if g.Step == Solve {
		return g.Solution(g.sums())
	}
	move, err := g.Contribute(contextOf(g.next()), g.shareOf(g.next()))
	require.NoError(g.t, err)
	return move
}

func (g *game) apply(move Move) error {
	next, err := g.Apply(contextOf(g.next()), g.member(g.next()), move)
	if err == nil {
		g.Tally = next
	}
	return err
}

func (g *game) step() {
	g.t.Helper()
	require.NoError(g.t, g.apply(g.move()))
}

func (g *game) reach(step Step) *game {
	g.t.Helper()
	for g.Step != step {
		g.step()
	}
	return g
}

func (g *game) finish() tally.Result {
	g.t.Helper()
	for !g.Done() {
		g.step()
	}
	return g.Result
}

// plain makes the next honest move, after edit has had the secrets, and leaves out
// its proof. Proofs are most of the work, so this lets a test play many tallies.
func (g *game) plain(editMask func(*maskSecrets), editStir func(*stirSecrets)) {
	g.t.Helper()
	d, move := g.decoded(), g.newMove()
	switch g.Step {
	case Mask:
		secrets := d.drawMask()
		if editMask != nil {
			editMask(&secrets)
		}
		move.Data = d.masked(secrets).Bytes()
	case Stir:
		secrets := d.drawStir()
		if editStir != nil {
			editStir(&secrets)
		}
		move.Data = d.stirred(secrets).Bytes()
	case Solve:
		move.Sums = g.sums()
	default:
		for _, target := range d.toOpen() {
			move.Data = append(move.Data, target.C1.MulVarTime(g.shareOf(g.next())).Bytes()...)
		}
	}
	var err error
	g.Tally, err = d.advance(g.next(), move)
	require.NoError(g.t, err)
}

func (g *game) open(c elgamal.Ciphertext) elgamal.Point {
	return c.C2.Sub(c.C1.MulVarTime(g.polynomial[0]))
}

// sums takes the masks off before it searches.
func (g *game) sums() []uint64 {
	g.t.Helper()
	points, bound, err := g.MaskedSums()
	require.NoError(g.t, err)
	d, sums := g.decoded(), make([]uint64, len(points))
	for i := range points {
		for place, bit := range d.work[i*d.maskBits:][:d.maskBits] {
			if !g.open(bit).IsIdentity() {
				sums[i] += 1 << place
			}
		}
		sums[i] += g.log(points[i].Sub(elgamal.Plain(sums[i]).C2), d.valueBits)
		require.LessOrEqual(g.t, sums[i], bound)
	}
	return sums
}

// log finds a number below 2^(bits+1). The tests' wide ones lie next to a small multiple of 2^47.
func (g *game) log(point elgamal.Point, bits int) uint64 {
	g.t.Helper()
	const grid, near = 1 << 47, 64
	if bits < 47 {
		logs, err := elgamal.DiscreteLogs(context.Background(), []elgamal.Point{point}, 2<<bits, nil)
		require.NoError(g.t, err)
		return logs[0]
	}
	for centre := uint64(0); centre <= 2<<bits; centre += grid {
		shifted := point.Sub(elgamal.Plain(centre).C2).Add(elgamal.Plain(near).C2)
		if logs, err := elgamal.DiscreteLogs(context.Background(), []elgamal.Point{shifted}, 2*near, nil); err == nil {
			return centre + logs[0] - near
		}
	}
	require.FailNow(g.t, "the value is not next to a multiple of 2^47")
	return 0
}
