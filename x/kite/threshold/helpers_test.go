package threshold

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

// TestMain fixes rapid's seed, and asks for fewer runs: each is a whole ceremony.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "20"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// badPoints has one encoding for each way in which elgamal refuses a point.
var badPoints = map[error][]byte{
	elgamal.ErrNotInSubgroup: make([]byte, elgamal.PointSize),
	elgamal.ErrNotOnCurve:    append([]byte{2}, make([]byte, elgamal.PointSize-1)...),
	elgamal.ErrNotCanonical:  bytes.Repeat([]byte{0xff}, elgamal.PointSize),
}

func contextOf(member uint32) transcript.Context {
	return transcript.Context{ChainID: "kite-1", Sender: fmt.Sprint("member", member), Purpose: []byte("round 1")}
}

// otherContexts differ from ctx in one field each.
func otherContexts(ctx transcript.Context) map[string]transcript.Context {
	chain, sender, purpose := ctx, ctx, ctx
	chain.ChainID, sender.Sender, purpose.Purpose = "kite-2", "stranger", []byte("round 2")
	return map[string]transcript.Context{"chain": chain, "sender": sender, "purpose": purpose}
}

func seededScalar(name string, i int) elgamal.Scalar {
	return elgamal.ScalarFromWide(transcript.New(name).Uint64(uint64(i)).Wide())
}

func transportSecret(index uint32) elgamal.Scalar { return seededScalar("transport", int(index)) }

func recipients(n int) []Recipient {
	to := make([]Recipient, n)
	for i := range to {
		index := uint32(i + 1)
		to[i] = Recipient{Index: index, TransportKey: elgamal.BaseMulVarTime(transportSecret(index))}
	}
	return to
}

// overwritten returns a copy of b with its i-th 32 bytes replaced.
func overwritten(b []byte, i int, with []byte) []byte {
	b = slices.Clone(b)
	copy(b[i*32:], with)
	return b
}

func flipped(b []byte, i int) []byte {
	b = slices.Clone(b)
	b[i] ^= 1
	return b
}

// dealer is member 1 dealing 2 of 3, with its secrets at hand so that it can cheat.
type dealer struct {
	ctx       transcript.Context
	to        []Recipient
	f         polynomial
	ephemeral elgamal.Scalar
	deal      Deal
}

func newDealer() dealer {
	d := dealer{
		ctx: contextOf(1), to: recipients(3),
		f: polynomial{seededScalar("f", 0), seededScalar("f", 1)}, ephemeral: seededScalar("ephemeral", 0),
	}
	d.deal = sealDeal(d.ctx, d.f, d.ephemeral, d.to)
	return d
}

// reproved gives a changed deal the best proof that the dealer can make.
func (d dealer) reproved(t testing.TB, deal Deal) Deal {
	t.Helper()
	constant, err := elgamal.ParsePoint(deal.Commitments[:elgamal.PointSize])
	require.NoError(t, err)
	ephemeralKey, err := elgamal.ParsePoint(deal.EphemeralKey)
	require.NoError(t, err)
	deal.Proof = deal.relation(d.ctx, d.to, constant, ephemeralKey).prove(d.f[0], d.ephemeral)
	return deal
}

// sending returns a valid deal in which member 2's share decrypts to plaintext.
func (d dealer) sending(t testing.TB, plaintext []byte) Deal {
	t.Helper()
	deal, victim := d.deal, d.to[1]
	deal.Shares = overwritten(deal.Shares, 1, deal.applyPad(d.ctx, victim, victim.TransportKey.MulVarTime(d.ephemeral), plaintext))
	return d.reproved(t, deal)
}

func encryptAll(key elgamal.Point, totals ...uint64) elgamal.Vector {
	cells := make(elgamal.Vector, len(totals))
	for i, total := range totals {
		cells[i] = elgamal.Encrypt(key, total, seededScalar("cell", i))
	}
	return cells
}
