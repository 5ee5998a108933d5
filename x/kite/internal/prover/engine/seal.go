package engine

import (
	"strings"

	"github.com/kitevote/kite/x/kite/internal/holder"
)

func sealText(account holder.Prover) (string, error) { return account.SealText(), nil }

type sealRequest struct {
	Receipt    string    `json:"receipt"`
	Signatures [2][]byte `json:"signatures"`
}

func seal(r sealRequest) ([]byte, error) {
	receipt, err := holder.ReadReceipt(strings.NewReader(r.Receipt))
	if err != nil {
		return nil, err
	}
	return holder.Seal(receipt, r.Signatures[0], r.Signatures[1])
}

type unsealRequest struct {
	Sender     string            `json:"sender"`
	Delegation holder.Delegation `json:"delegation"`
	Delegates  delegates         `json:"delegates"`
	Signature  []byte            `json:"signature"`
}

func unseal(r unsealRequest) (receiptFile, error) {
	receipt, err := holder.Unseal(r.Sender, r.Delegation, r.Signature, r.Delegates.addressOf)
	if err != nil {
		return receiptFile{}, err
	}
	return receiptFileOf(receipt)
}
