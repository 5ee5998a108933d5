package holder

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const sealOwner = "cosmos1qqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqnrql8a"

var sealSignature = bytes.Repeat([]byte{7}, signatureSize)

func slotName(slot uint32) string { return fmt.Sprint("delegate", slot) }

func sealedDelegation(tb testing.TB, choices ...ReceiptChoice) (*Receipt, Delegation) {
	d := Delegation{ID: []byte{1}, Topic: "grants", Set: []uint32{2, 4, 6, 8}}
	r := &Receipt{Version: 1, ChainID: "kite-1", Owner: sealOwner, DelegationID: "01", Topic: d.Topic, Salt: strings.Repeat("05", saltSize), Choices: choices}
	for i, choice := range choices {
		choices[i].Delegate = slotName(d.Set[choice.Position])
	}
	var err error
	d.Origin.ChainID = r.ChainID
	d.Proof.Commitment, err = r.commitment()
	require.NoError(tb, err)
	d.SealedReceipt, err = Seal(r, sealSignature, sealSignature)
	require.NoError(tb, err)
	return r, d
}

func TestASealHasOneSizeAndGivesTheReceiptBack(t *testing.T) {
	choices := []ReceiptChoice{{Position: 3, Weight: 1<<48 - 4}, {Position: 0, Weight: 1}, {Position: 2, Weight: 1}, {Position: 1, Weight: 1}}
	for n := range choices {
		r, d := sealedDelegation(t, choices[:n+1]...)
		require.Len(t, d.SealedReceipt, SealSize)
		opened, err := Unseal(sealOwner, d, sealSignature, slotName)
		require.NoError(t, err)
		require.Equal(t, r, opened)
		_, again := sealedDelegation(t, choices[:n+1]...)
		require.NotEqual(t, d.SealedReceipt, again.SealedReceipt)
	}
}

func TestAStoredSealStillOpens(t *testing.T) {
	r, d := sealedDelegation(t, ReceiptChoice{Position: 1, Weight: 9})
	var err error
	d.SealedReceipt, err = hex.DecodeString("0120d7f0b5ada25988c4f727e1425e352da71023e2143cae878ffda74e39eee58c6d1d3379bf54198bfc276366" +
		"bf8ab5ece74ab9400fba7ca67fbbd88465183a9984a8068f79b61d3370278af6b881572387086d12e5b5d7e79421e981cc794a705862b825")
	require.NoError(t, err)
	opened, err := Unseal(sealOwner, d, sealSignature, slotName)
	require.NoError(t, err)
	require.Equal(t, r, opened)
	require.Equal(t, "Kite, version 1: unlock the private choice of delegates of ann on the chain kite-1. "+
		"Whoever gets this signature can read every choice that this account has sealed, or ever will. "+
		"It cannot move tokens. Sign it only for a page or program that you trust.", Prover{ChainID: "kite-1", Sender: "ann"}.SealText())
}

func TestASealOpensOnlyWholeAndForItsOwner(t *testing.T) {
	r, d := sealedDelegation(t, ReceiptChoice{Position: 1, Weight: 9})
	closed := func(d Delegation, signature []byte) {
		_, err := Unseal(sealOwner, d, signature, slotName)
		require.ErrorIs(t, err, ErrSealClosed)
	}
	other := bytes.Repeat([]byte{8}, signatureSize)
	closed(d, other)
	for i := range d.SealedReceipt {
		damaged := d
		damaged.SealedReceipt = slices.Clone(d.SealedReceipt)
		damaged.SealedReceipt[i] ^= 1
		closed(damaged, sealSignature)
	}
	_, moved := sealedDelegation(t, ReceiptChoice{Position: 2, Weight: 9})
	moved.SealedReceipt = d.SealedReceipt
	closed(moved, sealSignature)
	d.Set = d.Set[:1]
	closed(d, sealSignature)

	_, err := Seal(r, sealSignature, other)
	require.ErrorIs(t, err, ErrSignaturesVary)
	_, err = Seal(r, nil, nil)
	require.ErrorContains(t, err, "has 0 bytes")
}

func FuzzUnseal(f *testing.F) {
	r, d := sealedDelegation(f, ReceiptChoice{Position: 1, Weight: 9})
	f.Add(d.SealedReceipt)
	f.Fuzz(func(t *testing.T, seal []byte) {
		d.SealedReceipt = seal
		if opened, err := Unseal(sealOwner, d, sealSignature, slotName); err == nil {
			require.Equal(t, r, opened)
		}
	})
}
