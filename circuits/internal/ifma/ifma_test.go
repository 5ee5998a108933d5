package ifma

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	"github.com/stretchr/testify/require"
)

var (
	q     = fr.Modulus()
	limit = new(big.Int).Lsh(big.NewInt(1), limbs*limbBits)
)

func needIFMA(t testing.TB) {
	if !Available() {
		t.Skip("this processor has no AVX-512 IFMA")
	}
}

func (v *Vector) setInteger(lane int, n *big.Int) {
	for limb := range limbs {
		v[limb][lane] = new(big.Int).And(new(big.Int).Rsh(n, uint(limb*limbBits)), big.NewInt(limbMask)).Uint64()
	}
}

func (v *Vector) integer(t testing.TB, lane int) *big.Int {
	n := new(big.Int)
	for limb := limbs - 1; limb >= 0; limb-- {
		if v[limb][lane] > limbMask {
			t.Fatalf("limb %d of lane %d has over 52 bits", limb, lane)
		}
		n.Lsh(n, limbBits).Add(n, new(big.Int).SetUint64(v[limb][lane]))
	}
	return n
}

// requireExact checks each method against plain integers, and with them its stated bound.
func requireExact(t testing.TB, lane int, x, y *big.Int) {
	var a, b, got Vector
	a.setInteger(lane, x)
	b.setInteger(lane, y)
	require := func(operation string, want *big.Int) {
		var expected Vector
		if expected.setInteger(lane, want); got != expected {
			t.Fatalf("%s of %x and %x in lane %d is %x, not %x", operation, x, y, lane, got.integer(t, lane), want)
		}
	}

	// Montgomery's product is (x·y + m·q)/2²⁶⁰, for the m below 2²⁶⁰ that makes it whole.
	product := new(big.Int).Mul(x, y)
	m := new(big.Int).Mul(product, new(big.Int).ModInverse(q, limit))
	m.Neg(m).Mod(m, limit)
	if product.Add(product, m.Mul(m, q)).Div(product, limit); product.Cmp(limit) < 0 {
		got.Mul(&a, &b)
		require("the product", product)
		got = a
		got.Mul(&got, &b)
		require("the product in place of a", product)
		got = b
		got.Mul(&a, &got)
		require("the product in place of b", product)
	}
	if sum := new(big.Int).Add(x, y); sum.Cmp(limit) < 0 {
		got = b
		got.Add(&a, &got)
		require("the sum", sum)
	}

	var stored, want [Lanes]fr.Element
	a.Store(stored[:])
	want[lane].Div(new(fr.Element).SetBigInt(x), new(fr.Element).SetBigInt(limit))
	a.Reduce()
	reduced := a.integer(t, lane)
	if stored != want || reduced.Cmp(new(big.Int).Lsh(q, 1)) >= 0 || reduced.Sub(reduced, x).Mod(reduced, q).Sign() != 0 {
		t.Fatalf("%x in lane %d is stored or reduced wrongly", x, lane)
	}
}

// edges are the integers around each limb's end, and around multiples of q.
func edges() (integers []*big.Int) {
	var centres []*big.Int
	for _, bit := range []uint{0, 51, 52, 64, 104, 128, 156, 192, 208, 254, 256, 259, 260} {
		centres = append(centres, new(big.Int).Lsh(big.NewInt(1), bit))
	}
	for _, times := range []int64{1, 2, 16, 42, 84} {
		centres = append(centres, new(big.Int).Mul(q, big.NewInt(times)))
	}
	for _, centre := range centres {
		for offset := range int64(3) {
			if n := new(big.Int).Add(centre, big.NewInt(offset-1)); n.Cmp(limit) < 0 {
				integers = append(integers, n)
			}
		}
	}
	return integers
}

func TestArithmeticIsExactAtTheEdges(t *testing.T) {
	needIFMA(t)
	for i, x := range edges() {
		for j, y := range edges() {
			requireExact(t, (i+j)%Lanes, x, y)
		}
	}
}

func TestArithmeticIsExactWhereLimbsAreEmptyOrFull(t *testing.T) {
	needIFMA(t)
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() *big.Int {
		var v Vector
		for limb := range limbs {
			v[limb][0] = []uint64{0, 1, limbMask, field[limb], random.Uint64() & limbMask, random.Uint64() & limbMask}[random.IntN(6)]
		}
		return v.integer(t, 0)
	}
	for i := range 5000 {
		requireExact(t, i%Lanes, draw(), draw())
	}
}

func TestElementsComeBackAsTheyWentIn(t *testing.T) {
	needIFMA(t)
	var elements []fr.Element
	for _, n := range edges() {
		// The second has the edge in its words, which are in Montgomery's form.
		e := new(fr.Element).SetBigInt(n)
		elements = append(elements, *e, e.Bits())
	}
	var v Vector
	for from := range elements {
		part := elements[from:min(from+Lanes, len(elements))]
		var want, got [Lanes]fr.Element
		copy(want[:], part)
		v.Load(part)
		v.Store(got[:])
		require.Equal(t, want, got)

		repeated := Repeat(&part[0])
		require.Negative(t, repeated.integer(t, 0).Cmp(q))
		repeated.Store(got[:])
		require.Equal(t, [2]fr.Element{part[0], part[0]}, [2]fr.Element{got[0], got[Lanes-1]})
	}
}

func TestThereIsRoomFor84TimesTheModulus(t *testing.T) {
	require.EqualValues(t, 84, new(big.Int).Div(limit, q).Int64())
}

func FuzzArithmetic(f *testing.F) {
	needIFMA(f)
	for i, n := range edges() {
		f.Add(uint8(i), n.Bytes(), q.Bytes())
	}
	f.Fuzz(func(t *testing.T, lane uint8, a, b []byte) {
		x, y := new(big.Int).SetBytes(a), new(big.Int).SetBytes(b)
		requireExact(t, int(lane)%Lanes, x.Mod(x, limit), y.Mod(y, limit))
	})
}

func BenchmarkMul(b *testing.B) {
	needIFMA(b)
	v := sixteenth
	for b.Loop() {
		v.Mul(&v, &v)
	}
}
