package packing

import (
	"bytes"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
)

// tx is signed by each letter of signers.
func tx(name, signers string, gas uint64, fee int64, lane int) Tx {
	return Tx{Bytes: []byte(name), Size: 10, Gas: gas, Fee: big.NewInt(fee), Signers: bytes.Split([]byte(signers), nil), Lane: lane}
}

func TestPack(t *testing.T) {
	lanes := []Lane{1: {Percent: 20, TxPercent: 10}}
	for name, test := range map[string]struct {
		txs  []Tx
		want string
	}{
		"by price, however small":      {[]Tx{tx("a", "A", 400, 1, 0), tx("b", "B", 300, 1, 0), tx("c", "C", 300, 2, 0)}, "c b a"},
		"equal prices by age":          {[]Tx{tx("a", "Z", 100, 0, 0), tx("b", "A", 200, 0, 0)}, "a b"},
		"one too large is passed over": {[]Tx{tx("a", "A", 600, 9, 0), tx("b", "B", 600, 8, 0), tx("c", "C", 100, 0, 0)}, "a c"},
		"a signer's order holds":       {[]Tx{tx("a", "A", 100, 0, 0), tx("b", "AB", 100, 9, 0), tx("c", "B", 100, 9, 0), tx("d", "D", 100, 1, 0)}, "d a b c"},
		"nothing follows a gap":        {[]Tx{tx("a", "A", 900, 9, 0), tx("b", "B", 200, 0, 0), tx("c", "B", 50, 9, 0)}, "a"},
		"a lane beats any price":       {[]Tx{tx("a", "A", 1000, 1e9, 0), tx("b", "B", 100, 0, 1)}, "b"},
		"a lane fills by price":        {[]Tx{tx("a", "A", 800, 1e9, 0), tx("b", "B", 100, 1, 1), tx("c", "C", 100, 2, 1), tx("d", "D", 100, 3, 1)}, "d c a"},
		"one in a lane for a signer":   {[]Tx{tx("a", "A", 900, 1e9, 0), tx("b", "B", 100, 0, 1), tx("c", "B", 100, 0, 1)}, "b a"},
		"no lane for too much gas":     {[]Tx{tx("a", "A", 1000, 1e9, 0), tx("b", "B", 101, 0, 1)}, "a"},
		"bytes run out": {
			[]Tx{tx("a", "A", 1, 0, 0), tx("b", "B", 1, 0, 0), tx("c", "C", 1, 0, 0), tx("d", "D", 1, 0, 0), tx("e", "E", 1, 0, 0)}, "a b c d",
		},
	} {
		require.Equal(t, test.want, string(bytes.Join(Pack(test.txs, lanes, 1000, 45), []byte(" "))), name)
	}
}
