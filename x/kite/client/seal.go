package client

import (
	"encoding/json"
	"fmt"
	"sync"

	"github.com/cosmos/cosmos-sdk/types/tx/signing"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// signSealText signs as ADR-036 describes, so that a wallet with the same key gives the same signature.
func (c *Client) signSealText(chainID string) ([]byte, error) {
	keyName, err := c.keyName()
	if err != nil {
		return nil, err
	}
	type object = map[string]any
	text := holder.Prover{ChainID: chainID, Sender: c.Address()}.SealText()
	// Maps are written with sorted keys, as amino JSON must be.
	doc, err := json.Marshal(object{
		"account_number": "0", "chain_id": "", "fee": object{"amount": []any{}, "gas": "0"}, "memo": "", "sequence": "0",
		"msgs": []object{{"type": "sign/MsgSignData", "value": object{"data": []byte(text), "signer": c.Address()}}},
	})
	if err != nil {
		return nil, err
	}
	c.progress("Signing the text that unlocks your sealed receipts")
	signature, _, err := c.clientCtx.Keyring.Sign(keyName, doc, signing.SignMode_SIGN_MODE_LEGACY_AMINO_JSON)
	if err != nil {
		return nil, fmt.Errorf("signing with the key %q: %w", keyName, err)
	}
	return signature, nil
}

// sealSignature asks the key at most once, even if it refuses: a page that refreshes itself must not pester a device.
func (c *Client) sealSignature(chainID string) ([]byte, error) {
	sign, _ := c.sealSignatures.LoadOrStore(chainID, sync.OnceValues(func() ([]byte, error) { return c.signSealText(chainID) }))
	return sign.(func() ([]byte, error))() //nolint:forcetypeassert // nothing else is stored
}

func (c *Client) seal(receipt *holder.Receipt) (seal []byte, err error) {
	var signatures [2][]byte
	for i := 0; i < len(signatures) && err == nil; i++ {
		signatures[i], err = c.signSealText(receipt.ChainID)
	}
	if err == nil {
		seal, err = holder.Seal(receipt, signatures[0], signatures[1])
	}
	if err != nil {
		return nil, input.Advise(err, "leave out --recoverable, and keep a copy of the receipt")
	}
	return seal, nil
}

// unseal opens a delegation's sealed receipt, and keeps it.
func (c *Client) unseal(delegation types.Delegation, all []types.Delegate) (*holder.Receipt, error) {
	signature, err := c.sealSignature(delegation.Origin.ChainId)
	if err != nil {
		return nil, fmt.Errorf("%w here, and the sealed one needs your key: %s", ErrNoReceipt, input.WithoutAdvice(err))
	}
	bySlot := delegatesBySlot(all)
	receipt, err := holder.Unseal(c.Address(), heldDelegation(delegation), signature, func(slot uint32) string { return bySlot[slot].Address })
	if err != nil {
		return nil, fmt.Errorf("%w here, and %w", ErrNoReceipt, err)
	}
	return receipt, c.saveReceipt(receiptOf(receipt))
}
