package engine

import (
	"errors"
	"slices"
	"strings"

	"github.com/kitevote/kite/x/kite/internal/holder"
)

// receiptFile is a receipt as the command line keeps it.
type receiptFile struct {
	Text string `json:"receipt"`
	Name string `json:"receipt_name"`
}

func receiptFileOf(receipt *holder.Receipt) (receiptFile, error) {
	name, err := holder.ReceiptName(receipt)
	return receiptFile{Text: string(receipt.Encode()), Name: name}, err
}

type checkRequest struct {
	Receipt    string             `json:"receipt"`
	Delegation *holder.Delegation `json:"delegation"`
	Delegates  delegates          `json:"delegates"`
	Election   holder.Election    `json:"election"`
	Ballot     *holder.Ballot     `json:"ballot"`
}

type checkReply struct {
	Choices []holder.ReceiptChoice `json:"choices"`
}

func checkReceipt(r checkRequest) (checkReply, error) {
	receipt, err := holder.ReadReceipt(strings.NewReader(r.Receipt))
	if err != nil {
		return checkReply{}, err
	}
	switch {
	case receipt.ElectionID != 0 && r.Ballot != nil:
		_, err = holder.CheckBallot(receipt, r.Election, *r.Ballot)
	case receipt.ElectionID == 0 && r.Delegation != nil:
		var slots []uint32
		slots, err = holder.CheckDelegation(receipt, *r.Delegation, r.Delegates.addressOf)
		for i, slot := range slots {
			receipt.Choices[i].Delegate = r.Delegates.addressOf(slot)
		}
	default:
		err = errors.New("the chain has no such delegation or private ballot as the receipt describes")
	}
	return checkReply{receipt.Choices}, err
}

type delegates []delegate

func (all delegates) addressOf(slot uint32) string {
	if at := slices.IndexFunc(all, func(d delegate) bool { return d.Slot == slot }); at >= 0 {
		return all[at].Address
	}
	return ""
}
