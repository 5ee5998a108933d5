package threshold

import (
	"errors"
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
)

const dealLabel = "kite/threshold/deal/v1"

// The secrets of a deal's proof.
const (
	constantSecret = iota
	ephemeralSecret
	dealSecrets
)

// Recipient is a member that a deal gives a share to.
type Recipient struct {
	Index        uint32
	TransportKey elgamal.Point
}

// Deal is one dealer's public message in a round of key generation or resharing.
type Deal struct {
	// Commitments are exactly t points.
	Commitments []byte
	// EphemeralKey is the dealer's half of a Diffie-Hellman key with each recipient.
	EphemeralKey []byte
	// Shares are encrypted, 32 bytes each, in the order of the recipients.
	Shares []byte
	// Proof shows knowledge of the constant term, so that it cannot cancel other
	// dealers' terms, and of the ephemeral secret, so that a complaint cannot open
	// another dealer's share. It covers the whole deal and its recipients.
	Proof []byte
}

// NewDeal shares secret among the recipients, so that any threshold of them hold
// it. The secret is random for a new key, and the dealer's share for a resharing.
func NewDeal(ctx transcript.Context, secret elgamal.Scalar, threshold int, to []Recipient) (Deal, error) {
	if err := checkCommittee(threshold, to); err != nil {
		return Deal{}, err
	}
	if secret.IsZero() {
		return Deal{}, errors.New("the secret to deal is 0: draw a random one, or load the member's share")
	}
	f := append(polynomial{secret}, curvelist.RandomScalars(threshold-1)...)
	return sealDeal(ctx, f, elgamal.RandomScalar(), to), nil
}

// VerifyDeal checks all that can be checked without a transport secret, and
// returns the commitments. Whether the shares match them is left to complaints.
func VerifyDeal(ctx transcript.Context, d Deal, threshold int, to []Recipient) (Commitments, error) {
	if err := checkCommittee(threshold, to); err != nil {
		return nil, err
	}
	if err := d.checkLengths(to); err != nil {
		return nil, err
	}
	proof, err := parseProof(d.Proof, dealSecrets)
	if err != nil {
		return nil, err
	}
	commitments, err := ParseCommitments(d.Commitments, threshold)
	if err != nil {
		return nil, err
	}
	if err := refuseIdentity("constant term", commitments.Constant()); err != nil {
		return nil, err
	}
	ephemeralKey, err := d.ephemeralKey()
	if err != nil {
		return nil, err
	}
	if err := d.relation(ctx, to, commitments.Constant(), ephemeralKey).verify(proof); err != nil {
		return nil, fmt.Errorf("%w of the deal's constant term and ephemeral key", err)
	}
	return commitments, nil
}

func sealDeal(ctx transcript.Context, f polynomial, ephemeral elgamal.Scalar, to []Recipient) Deal {
	commitments, ephemeralKey := f.commit(), elgamal.BaseMulSecret(ephemeral)
	d := Deal{Commitments: commitments.Bytes(), EphemeralKey: ephemeralKey.Bytes()}
	for _, recipient := range to {
		sharedKey := recipient.TransportKey.MulSecret(ephemeral)
		d.Shares = append(d.Shares, d.applyPad(ctx, recipient, sharedKey, f.at(recipient.Index).Bytes())...)
	}
	d.Proof = d.relation(ctx, to, commitments.Constant(), ephemeralKey).prove(f[0], ephemeral)
	return d
}

func (d Deal) relation(ctx transcript.Context, to []Recipient, constant, ephemeralKey elgamal.Point) relation {
	t := d.transcript(dealLabel, ctx).Uint64(uint64(len(to)))
	for _, recipient := range to {
		t.Uint64(uint64(recipient.Index)).Bytes(recipient.TransportKey.Bytes())
	}
	return relation{transcript: t, secrets: dealSecrets, equations: []equation{
		discreteLog(constant, constantSecret, elgamal.Generator()),
		discreteLog(ephemeralKey, ephemeralSecret, elgamal.Generator()),
	}}
}

func (d Deal) transcript(label string, ctx transcript.Context) *transcript.Transcript {
	return transcript.New(label).Context(ctx).Bytes(d.Commitments).Bytes(d.EphemeralKey).Bytes(d.Shares)
}

func (d Deal) ephemeralKey() (elgamal.Point, error) {
	return parseKey("ephemeral key", d.EphemeralKey)
}

func (d Deal) checkLengths(to []Recipient) error {
	if err := checkLength("ephemeral key", d.EphemeralKey, elgamal.PointSize); err != nil {
		return err
	}
	return checkLength("shares", d.Shares, len(to)*elgamal.ScalarSize)
}

func checkCommittee(threshold int, to []Recipient) error {
	if err := checkRecipients(to); err != nil {
		return err
	}
	if threshold < 1 || threshold > len(to) {
		return fmt.Errorf("%w: threshold %d, want 1 to %d", ErrCommittee, threshold, len(to))
	}
	return nil
}

func checkRecipients(to []Recipient) error {
	if err := checkCount(len(to)); err != nil {
		return err
	}
	indices := make([]uint32, len(to))
	for i, recipient := range to {
		if recipient.TransportKey.IsIdentity() {
			return fmt.Errorf("%w: member %d has no transport key", ErrCommittee, recipient.Index)
		}
		indices[i] = recipient.Index
	}
	return checkIndices(indices)
}
