package threshold

import (
	"crypto/subtle"
	"fmt"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

const padLabel = "kite/threshold/pad/v1"

// OpenShare decrypts member index's share of a deal that passed [VerifyDeal]
// under the context dealer. The error is [ErrBadShare] exactly when a complaint
// would be upheld; the wrong transport secret is a different error.
func OpenShare(dealer transcript.Context, d Deal, to []Recipient, index uint32, transportSecret elgamal.Scalar) (elgamal.Scalar, error) {
	sealed, err := findShare(dealer, d, to, index)
	if err != nil {
		return elgamal.Scalar{}, err
	}
	if !elgamal.BaseMulSecret(transportSecret).Equal(sealed.recipient.TransportKey) {
		return elgamal.Scalar{}, fmt.Errorf("%w: the transport secret is not that of member %d", ErrCommittee, index)
	}
	share, ok := sealed.open(sealed.ephemeralKey.MulSecret(transportSecret), elgamal.BaseMulSecret)
	if !ok {
		return elgamal.Scalar{}, ErrBadShare
	}
	return share, nil
}

// sealedShare is one recipient's part of a deal. The recipient and the judge of
// a complaint open it with the same code, so they cannot disagree.
type sealedShare struct {
	dealer       transcript.Context
	deal         Deal
	recipient    Recipient
	ciphertext   []byte
	ephemeralKey elgamal.Point
	commitments  Commitments
}

func findShare(dealer transcript.Context, d Deal, to []Recipient, index uint32) (sealedShare, error) {
	if err := checkRecipients(to); err != nil {
		return sealedShare{}, err
	}
	position := slices.IndexFunc(to, func(r Recipient) bool { return r.Index == index })
	if position < 0 {
		return sealedShare{}, fmt.Errorf("%w: member %d is not a recipient", ErrCommittee, index)
	}
	if err := d.checkLengths(to); err != nil {
		return sealedShare{}, err
	}
	commitments, err := ParseCommitments(d.Commitments, len(d.Commitments)/elgamal.PointSize)
	if err != nil {
		return sealedShare{}, err
	}
	ephemeralKey, err := d.ephemeralKey()
	if err != nil {
		return sealedShare{}, err
	}
	return sealedShare{
		dealer: dealer, deal: d, recipient: to[position],
		ciphertext:   d.Shares[position*elgamal.ScalarSize:][:elgamal.ScalarSize],
		ephemeralKey: ephemeralKey, commitments: commitments,
	}, nil
}

// open decrypts the share and reports whether it is good. Bytes that are no
// canonical scalar are a bad share like any other.
func (s sealedShare) open(sharedKey elgamal.Point, baseMul func(elgamal.Scalar) elgamal.Point) (elgamal.Scalar, bool) {
	share, err := elgamal.ParseScalar(s.deal.applyPad(s.dealer, s.recipient, sharedKey, s.ciphertext))
	return share, err == nil && baseMul(share).Equal(s.commitments.PublicShare(s.recipient.Index))
}

// applyPad encrypts or decrypts a share. The commitments authenticate it. The pad
// leaves out the chain id, since a chain may be renamed in the middle of a round.
func (d Deal) applyPad(dealer transcript.Context, to Recipient, sharedKey elgamal.Point, share []byte) []byte {
	pad := transcript.New(padLabel).String(dealer.Sender).Bytes(dealer.Purpose).Bytes(d.EphemeralKey).
		Uint64(uint64(to.Index)).Bytes(to.TransportKey.Bytes()).Bytes(sharedKey.Bytes()).Sum()
	subtle.XORBytes(pad[:], pad[:], share)
	return pad[:]
}
