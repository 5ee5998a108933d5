package web

import (
	"errors"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client"
)

// These are for the local page. A public page's receipts never leave the browser.

func downloadReceipt(v *visit) (err error) {
	var receipt *client.Receipt
	if id, none := input.Whole[uint64](v.Value("election")); none == nil {
		receipt, err = v.BallotReceipt(v.ctx, id)
	} else {
		receipt, err = v.DelegationReceipt(v.ctx, v.Value("topic"))
	}
	if err != nil {
		return err
	}
	v.writer.Header().Set("Content-Type", "application/json")
	v.writer.Header().Set("Content-Disposition", "attachment; filename=receipt.json")
	_, _ = v.writer.Write(receipt.Encode())
	return nil
}

func importReceipt(v *visit) error {
	file, _, err := v.request.FormFile("receipt")
	if err != nil {
		return errors.New("that is no receipt: go back, and choose its file")
	}
	defer file.Close()
	receipt, err := client.ReadReceipt(file)
	if err == nil {
		_, err = v.ImportReceipt(v.ctx, receipt)
	}
	if err == nil {
		v.redirect(v.Base + "power")
	}
	return err
}
