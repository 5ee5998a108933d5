package holder

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func sampleReceipt() *Receipt {
	return &Receipt{
		Version: receiptVersion, ChainID: "kite-1", Owner: address("holder"), DelegationID: strings.Repeat("ab", 32), Salt: strings.Repeat("01", 32),
		Choices: []ReceiptChoice{{Delegate: address("delegate"), Position: 3, Weight: 50}},
	}
}

func TestReadReceipt(t *testing.T) {
	saved := "\ufeff" + strings.ReplaceAll(string(sampleReceipt().Encode()), "\n", "\r\n")
	read, err := ReadReceipt(strings.NewReader(saved))
	require.NoError(t, err)
	require.Equal(t, sampleReceipt(), read)

	for want, edit := range map[string]func(*Receipt){
		"upgrade it":           func(r *Receipt) { r.Version++ },
		"not a receipt":        func(r *Receipt) { r.Version = 0 },
		"not an address":       func(r *Receipt) { r.Owner = "../../elsewhere" },
		"either a delegation":  func(r *Receipt) { r.ElectionID = 1 },
		"0 choices":            func(r *Receipt) { r.Choices = nil },
		"a weight above 0":     func(r *Receipt) { r.Choices = append(r.Choices, ReceiptChoice{Delegate: "framed"}) },
		"not a field element":  func(r *Receipt) { r.Salt = strings.Repeat("ff", 32) },
		"larger than the 64 K": func(r *Receipt) { r.Topic = strings.Repeat("a", maxReceiptSize) },
	} {
		receipt := sampleReceipt()
		edit(receipt)
		_, err := ReadReceipt(bytes.NewReader(receipt.Encode()))
		require.ErrorContains(t, err, want)
	}
}

func FuzzReceipt(f *testing.F) {
	f.Add(sampleReceipt().Encode())
	f.Add([]byte("\xff\xfe{\x00}\x00"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if receipt, err := ReadReceipt(bytes.NewReader(file)); err == nil {
			again, err := ReadReceipt(bytes.NewReader(receipt.Encode()))
			require.NoError(t, err)
			require.Equal(t, receipt, again)
		}
	})
}
