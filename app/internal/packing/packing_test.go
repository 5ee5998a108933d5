package packing

import (
	"bytes"
	"math/big"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	blockGas = 100_000_000
	// mille is a thousandth of a block.
	mille = blockGas / 1000
)

// tx is signed by each letter of signers, and declares that many thousandths of a block.
func tx(name, signers string, gas uint64, fee int64, lane Lane) Tx {
	return Tx{
		Bytes: []byte(name), Size: 10, Gas: gas * mille, Fee: big.NewInt(fee),
		Signers: bytes.Split([]byte(signers), nil), Lane: lane, Users: []string{signers},
	}
}

func (tx Tx) onBehalfOf(users ...string) Tx {
	tx.Users = users
	return tx
}

func TestPack(t *testing.T) {
	const lane = BallotLane
	for name, test := range map[string]struct {
		txs  []Tx
		want string
	}{
		"by price, however small":      {[]Tx{tx("a", "A", 400, 1, 0), tx("b", "B", 300, 1, 0), tx("c", "C", 300, 2, 0)}, "c b a"},
		"equal prices by age":          {[]Tx{tx("a", "Z", 100, 0, 0), tx("b", "A", 200, 0, 0)}, "a b"},
		"one too large is passed over": {[]Tx{tx("a", "A", 600, 9, 0), tx("b", "B", 600, 8, 0), tx("c", "C", 100, 0, 0)}, "a c"},
		"a signer's order holds":       {[]Tx{tx("a", "A", 100, 0, 0), tx("b", "AB", 100, 9, 0), tx("c", "B", 100, 9, 0), tx("d", "D", 100, 1, 0)}, "d a b c"},
		"nothing follows a gap":        {[]Tx{tx("a", "A", 900, 9, 0), tx("b", "B", 200, 0, 0), tx("c", "B", 50, 9, 0)}, "a"},
		"a lane beats any price":       {[]Tx{tx("a", "A", 1000, 1e9, 0), tx("b", "B", 100, 0, lane)}, "b"},
		"a lane fills by price":        {[]Tx{tx("a", "A", 800, 1e9, 0), tx("b", "B", 100, 1, lane), tx("c", "C", 100, 2, lane), tx("d", "D", 100, 3, lane)}, "d c a"},
		"but the smallest first":       {[]Tx{tx("a", "A", 850, 1e9, 0), tx("b", "B", 100, 9, lane), tx("c", "C", 100, 9, lane), tx("d", "D", 2, 0, lane)}, "d b a"},
		"one in a lane for a signer":   {[]Tx{tx("a", "A", 900, 1e9, 0), tx("b", "B", 100, 0, lane), tx("c", "B", 100, 0, lane)}, "b a"},
		"one for a granter":            {[]Tx{tx("a", "A", 900, 1e9, 0), tx("b", "B", 100, 0, lane), tx("c", "C", 100, 0, lane).onBehalfOf("B")}, "b a"},
		"a grantee serves several":     {[]Tx{tx("a", "A", 900, 1e9, 0), tx("b", "B", 100, 0, lane), tx("c", "B", 100, 0, lane).onBehalfOf("C")}, "b c"},
		"no lane for too much gas":     {[]Tx{tx("a", "A", 1000, 1e9, 0), tx("b", "B", 101, 0, lane)}, "a"},
		"bytes run out": {
			[]Tx{tx("a", "A", 1, 0, 0), tx("b", "B", 1, 0, 0), tx("c", "C", 1, 0, 0), tx("d", "D", 1, 0, 0), tx("e", "E", 1, 0, 0)}, "a b c d",
		},
	} {
		require.Equal(t, test.want, string(bytes.Join(Pack(test.txs, blockGas, 45), []byte(" "))), name)
	}
}

func TestLanesThatAreNotUsedCostNothing(t *testing.T) {
	delegations := slices.Repeat([]Tx{tx("", "A", 38, 1, NoLane)}, 30)
	require.Len(t, Pack(delegations, blockGas, 1<<20), 26)
}

// mempool is CometBFT's side of a Gate.
type mempool struct {
	*Gate
	txs  []Tx
	sent int
}

func (m *mempool) offer(tx Tx) bool {
	m.sent++
	tx.Bytes = append(slices.Clip(tx.Bytes), strconv.Itoa(m.sent)...)
	if m.Admit(tx, blockGas) != nil {
		return false
	}
	m.txs = append(m.txs, tx)
	return true
}

// flood returns how many copies got in.
func (m *mempool) flood(tx Tx) (count int) {
	for m.offer(tx) {
		count++
	}
	return count
}

// block includes the oldest few.
func (m *mempool) block(count int) {
	var included [][]byte
	for _, tx := range m.txs[:count] {
		included = append(included, tx.Bytes)
	}
	m.NextBlock(included)
	m.txs = slices.DeleteFunc(m.txs[count:], func(tx Tx) bool { return m.Recheck(tx.Bytes, func() bool { return true }) != nil })
}

func TestNoJunkTakesAnothersRoom(t *testing.T) {
	m := &mempool{Gate: NewGate(100, 1000)}
	require.Equal(t, 3, m.flood(tx("huge", "A", 751, 1e6, NoLane)))
	require.Equal(t, 9, m.flood(tx("large", "B", 750, 1e6, NoLane)))
	require.Zero(t, m.flood(tx("behind the huge", "A", 1, 1e6, NoLane)))
	require.Equal(t, 63, m.flood(tx("small", "C", 100, 1e6, NoLane)))
	require.Zero(t, m.flood(tx("behind the small", "C", 1, 0, BallotLane)))
	require.Zero(t, m.flood(tx("too large for its lane", "D", 101, 0, BallotLane)))
	for lane := NoLane + 1; lane < laneCount; lane++ {
		for _, user := range []string{"W", "X", "Y", "Z"} {
			require.Equal(t, 1, m.flood(tx("urgent", user, 1, 0, lane)))
		}
		require.Zero(t, m.flood(tx("one too many", "V", 1, 0, lane)))
	}
	for signer, gas := range map[string]uint64{"E": 1, "F": 500, "G": 1000} {
		require.NotZero(t, m.flood(tx("outbidding", signer, gas, 1e12, NoLane)))
	}
	require.Len(t, m.txs, 100, "CometBFT must never be the one to refuse")
}

func TestWhatMayTimeOutUnpaidTakesLittleRoom(t *testing.T) {
	for _, lane := range []Lane{NoLane, HolderLane} {
		m := &mempool{Gate: NewGate(100, 1000)}
		fleeting := tx("fleeting", "A", 1, 1e9, lane)
		fleeting.Fleeting = true
		require.Equal(t, 3, m.flood(fleeting))
		require.Zero(t, m.flood(tx("behind it", "A", 1, 1e9, NoLane)))
	}
}

func TestABetterPriceEvictsTheCheapest(t *testing.T) {
	m := &mempool{Gate: NewGate(100, 1000)}
	require.True(t, m.offer(tx("head", "A", 1, 100, NoLane)))
	require.Equal(t, 62, m.flood(tx("dear, but stuck", "A", 1, 1e9, NoLane)))
	require.False(t, m.offer(tx("a tenth more", "B", 1, 110, NoLane)))
	require.True(t, m.offer(tx("better", "B", 1, 111, NoLane)))
	want := slices.Delete(slices.Clone(m.txs), 62, 63)
	m.block(0)
	require.Equal(t, want, m.txs)

	m.block(2)
	require.Equal(t, 2, m.flood(tx("cheap", "C", 1, 0, NoLane)), "a block makes room")
}

func TestBytesTakePlacesToo(t *testing.T) {
	const largest = 1 << 20
	m := &mempool{Gate: NewGate(LeastPlaces, LeastLargestTxs*largest)}
	for signer, gas := range map[string]uint64{"A": 100, "B": 500, "C": 1000} {
		heavy := tx("heavy", signer, gas, 1, NoLane)
		heavy.Size = largest
		require.NotZero(t, m.flood(heavy))
	}
	require.Less(t, len(m.txs), LeastLargestTxs)
}

func TestNothingWaitsForEver(t *testing.T) {
	for gas, blocks := range map[uint64]int{1000: hugePatience, 1: patience} {
		m := &mempool{Gate: NewGate(100, 1000)}
		require.True(t, m.offer(tx("passed over", "A", gas, 1, NoLane)))
		for range blocks {
			require.Len(t, m.txs, 1)
			m.block(0)
		}
		require.Empty(t, m.txs)
	}
}
