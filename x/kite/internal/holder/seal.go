package holder

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits/fold"
)

// A seal is a version byte, then AES-256-GCM with a random nonce, over the salt and four allocations.
// Unused allocations are zero, so every seal has one size. It is bound to the delegation's commitment.
const (
	sealVersion    = 1
	saltSize       = 32
	allocationSize = 2 + 8
	signatureSize  = 64

	// SealSize is the length of a sealed receipt, with GCM's nonce and tag.
	SealSize = 1 + 12 + saltSize + fold.MaxAllocations*allocationSize + 16
)

// Errors of sealed receipts.
var (
	ErrSignaturesVary = errors.New("your wallet signs the same text differently each time, so it could never open a sealed receipt")
	ErrSealClosed     = errors.New("the sealed receipt does not open: it is damaged, or another account or kind of wallet made it")
)

// SealText is what the account signs, as ADR-036 describes, to make the key of its seals. It is a stored format:
// any change would close every seal.
func (p Prover) SealText() string {
	return fmt.Sprintf("Kite, version 1: unlock the private choice of delegates of %s on the chain %s. "+
		"Whoever gets this signature can read every choice that this account has sealed, or ever will. "+
		"It cannot move tokens. Sign it only for a page or program that you trust.", p.Sender, p.ChainID)
}

func sealCipher(signature []byte) (cipher.AEAD, error) {
	if len(signature) != signatureSize {
		return nil, fmt.Errorf("your wallet's signature has %d bytes, and a seal needs %d", len(signature), signatureSize)
	}
	key, err := hkdf.Key(sha256.New, signature, nil, "kite/seal/v1", 32)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// Seal encrypts a delegation's receipt. It takes two signatures of SealText, since not every wallet repeats its own.
func Seal(r *Receipt, signature, again []byte) ([]byte, error) {
	if !bytes.Equal(signature, again) {
		return nil, ErrSignaturesVary
	}
	commitment, err := r.commitment()
	if err != nil {
		return nil, err
	}
	aead, err := sealCipher(signature)
	if err != nil {
		return nil, err
	}
	plain, err := hex.DecodeString(r.Salt)
	if err != nil {
		return nil, err
	}
	var padded [fold.MaxAllocations]ReceiptChoice
	copy(padded[:], r.Choices)
	for _, choice := range padded {
		plain = binary.BigEndian.AppendUint16(plain, uint16(choice.Position))
		plain = binary.BigEndian.AppendUint64(plain, choice.Weight)
	}
	return aead.Seal([]byte{sealVersion}, nil, plain, commitment), nil //nolint:gosec // this cipher draws its own nonce
}

// Unseal returns the receipt of the owner's delegation, checked as by [CheckDelegation]. The signature is of
// the SealText for the chain on which the delegation was made.
func Unseal(owner string, d Delegation, signature []byte, addressOf func(slot uint32) string) (*Receipt, error) {
	if len(d.SealedReceipt) != SealSize || d.SealedReceipt[0] != sealVersion {
		return nil, ErrSealClosed
	}
	aead, err := sealCipher(signature)
	if err != nil {
		return nil, err
	}
	plain, err := aead.Open(nil, nil, d.SealedReceipt[1:], d.Proof.Commitment)
	if err != nil {
		return nil, ErrSealClosed
	}
	r := &Receipt{
		Version: receiptVersion, ChainID: d.Origin.ChainID, Owner: owner,
		DelegationID: hex.EncodeToString(d.ID), Topic: d.Topic, Salt: hex.EncodeToString(plain[:saltSize]),
	}
	for rest := plain[saltSize:]; len(rest) > 0; rest = rest[allocationSize:] {
		choice := ReceiptChoice{Position: int(binary.BigEndian.Uint16(rest)), Weight: binary.BigEndian.Uint64(rest[2:])}
		if choice.Weight != 0 && choice.Position < len(d.Set) {
			choice.Delegate = addressOf(d.Set[choice.Position])
			r.Choices = append(r.Choices, choice)
		}
	}
	if _, err := CheckDelegation(r, d, addressOf); err != nil {
		return nil, ErrSealClosed
	}
	return r, nil
}
