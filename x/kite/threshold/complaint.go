package threshold

import (
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

const (
	complaintLabel = "kite/threshold/complaint/v1"
	complaintSize  = elgamal.PointSize + 2*elgamal.ScalarSize
)

// NewComplaint reveals the Diffie-Hellman key between a deal and one recipient,
// with a proof that it is the right one. The transport secret stays hidden.
//
// Call it only for a deal that passed [VerifyDeal]. That dealer has proven that it
// knows this key already; an unproven ephemeral key could be another dealer's.
func NewComplaint(ctx transcript.Context, d Deal, transportSecret elgamal.Scalar) ([]byte, error) {
	ephemeralKey, err := d.ephemeralKey()
	if err != nil {
		return nil, err
	}
	transportKey, sharedKey := elgamal.BaseMulSecret(transportSecret), ephemeralKey.MulSecret(transportSecret)
	proof := complaintRelation(ctx, d, transportKey, ephemeralKey, sharedKey).prove(transportSecret)
	return append(sharedKey.Bytes(), proof...), nil
}

// VerifyComplaint judges member index's complaint, made under ctx, about a deal
// made under dealer. It returns nil if the dealer cheated, and [ErrFalseComplaint]
// if the complaint opens a good share.
func VerifyComplaint(ctx, dealer transcript.Context, d Deal, to []Recipient, index uint32, complaint []byte) error {
	if err := checkLength("complaint", complaint, complaintSize); err != nil {
		return err
	}
	proof, err := parseProof(complaint[elgamal.PointSize:], 1)
	if err != nil {
		return err
	}
	sealed, err := findShare(dealer, d, to, index)
	if err != nil {
		return err
	}
	sharedKey, err := parseKey("shared key", complaint[:elgamal.PointSize])
	if err != nil {
		return err
	}
	if err := complaintRelation(ctx, d, sealed.recipient.TransportKey, sealed.ephemeralKey, sharedKey).verify(proof); err != nil {
		return fmt.Errorf("%w of the complaint's shared key", err)
	}
	if _, good := sealed.open(sharedKey, elgamal.BaseMulVarTime); good {
		return ErrFalseComplaint
	}
	return nil
}

func complaintRelation(ctx transcript.Context, d Deal, transportKey, ephemeralKey, sharedKey elgamal.Point) relation {
	return relation{transcript: d.transcript(complaintLabel, ctx), secrets: 1, equations: []equation{
		discreteLog(transportKey, 0, elgamal.Generator()),
		discreteLog(sharedKey, 0, ephemeralKey),
	}}
}
