package threshold

import (
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

const decryptionLabel = "kite/threshold/decryption/v1"

// NewDecryptionShare returns a member's part in decrypting cells, readable only
// with the secret of reporterKey, which must have passed [VerifyKey]. With s the
// member's share and Y the reporter's key, the entry for a cell (C1, C2) is
//
//	(k·G, k·Y − s·C1)
//
// for a fresh k. The proof has 64 bytes, and 32 more for each cell.
func NewDecryptionShare(ctx transcript.Context, share elgamal.Scalar, reporterKey elgamal.Point, cells elgamal.Vector) (vector, proof []byte) {
	masks := curvelist.RandomScalars(len(cells))
	entries := make(elgamal.Vector, len(cells))
	for i, k := range masks {
		entries[i] = elgamal.Ciphertext{
			C1: elgamal.BaseMulSecret(k),
			C2: reporterKey.MulSecret(k).Sub(cells[i].C1.MulSecret(share)),
		}
	}
	claim := decryptionRelation(ctx, elgamal.BaseMulSecret(share), reporterKey, cells, entries)
	return entries.Bytes(), claim.prove(append(masks, share)...)
}

// VerifyDecryptionShare checks the output of NewDecryptionShare against the
// member's public share, and returns the entries for [Reencrypt].
func VerifyDecryptionShare(ctx transcript.Context, publicShare, reporterKey elgamal.Point, cells elgamal.Vector, vector, proof []byte) (elgamal.Vector, error) {
	parsed, err := parseProof(proof, len(cells)+1)
	if err != nil {
		return nil, err
	}
	entries, err := elgamal.ParseVector(vector, len(cells))
	if err != nil {
		return nil, fmt.Errorf("decryption share: %w", err)
	}
	if err := refuseIdentity("reporter's key", reporterKey); err != nil {
		return nil, err
	}
	if err := decryptionRelation(ctx, publicShare, reporterKey, cells, entries).verify(parsed); err != nil {
		return nil, fmt.Errorf("%w of the decryption share", err)
	}
	return entries, nil
}

// Reencrypt returns the plaintexts of cells under the reporter's key, given the
// verified shares of at least a threshold of members, with their indices.
func Reencrypt(cells elgamal.Vector, indices []uint32, shares []elgamal.Vector) (elgamal.Vector, error) {
	weights, err := lagrangeWeights(len(shares), indices)
	if err != nil {
		return nil, err
	}
	for i, share := range shares {
		if len(share) != len(cells) {
			return nil, fmt.Errorf("share of member %d: %w: %d cells, want %d", indices[i], elgamal.ErrLength, len(share), len(cells))
		}
	}
	reencrypted := make(elgamal.Vector, len(cells))
	column := make(elgamal.Vector, len(shares))
	for cell := range cells {
		for i := range shares {
			column[i] = shares[i][cell]
		}
		// The shares interpolate to (K·G, K·Y − secret·C1), and C2 − secret·C1 is m·G.
		reencrypted[cell] = column.Fold(weights).Add(elgamal.Ciphertext{C2: cells[cell].C2})
	}
	return reencrypted, nil
}

// decryptionRelation numbers its secrets as each cell's k, then the member's share.
func decryptionRelation(ctx transcript.Context, publicShare, reporterKey elgamal.Point, cells, entries elgamal.Vector) relation {
	share := len(cells)
	equations := []equation{discreteLog(publicShare, share, elgamal.Generator())}
	for k, entry := range entries {
		equations = append(equations,
			discreteLog(entry.C1, k, elgamal.Generator()),
			equation{image: entry.C2, terms: []term{{secret: k, base: reporterKey}, {secret: share, base: cells[k].C1.Neg()}}},
		)
	}
	return relation{
		transcript: transcript.New(decryptionLabel).Context(ctx).Bytes(reporterKey.Bytes()).Bytes(cells.Bytes()),
		secrets:    len(cells) + 1,
		equations:  equations,
	}
}
