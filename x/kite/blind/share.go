package blind

import (
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/internal/curvelist"
	"github.com/kitevote/kite/x/kite/threshold"
)

// toOpen returns the only ciphertexts that members ever give shares of.
func (d decoded) toOpen() elgamal.Vector {
	switch {
	case d.Stage == Winner:
		return d.field[optionAt:][:1]
	case d.Step == Read:
		return d.work
	default:
		return d.maskedSums()
	}
}

// share posts the member's share times each first point.
func (d decoded) share(ctx transcript.Context, share elgamal.Scalar) Move {
	targets, move := d.toOpen(), d.newMove()
	points := make([]elgamal.Point, len(targets))
	for i, target := range targets {
		points[i] = target.C1.MulSecret(share)
	}
	move.Data = curvelist.Bytes(points)
	bound := bind(ctx, move)
	move.Proof = shareClaim(bound, elgamal.BaseMulSecret(share), targets, points).prove(bound, []elgamal.Scalar{share})
	return move
}

func (d decoded) verifyShare(bound binding, publicShare elgamal.Point, move Move) error {
	points, err := curvelist.ParsePoints("point", move.Data, d.shareLength(), elgamal.ParsePoint)
	if err != nil {
		return err
	}
	return shareClaim(bound, publicShare, d.toOpen(), points).verify(bound, move.Proof)
}

// shareClaim says that one factor takes G to the public share, and a random fold
// of the first points to the same fold of the posted ones.
func shareClaim(bound binding, publicShare elgamal.Point, targets elgamal.Vector, points []elgamal.Point) scaling {
	weights, firsts := bound.powers(len(targets)-1), make([]elgamal.Point, len(targets))
	for i, target := range targets {
		firsts[i] = target.C1
	}
	return scaling{
		in:  elgamal.Vector{{C1: elgamal.Generator(), C2: elgamal.MultiMulVarTime(firsts, weights)}},
		out: elgamal.Vector{{C1: publicShare, C2: elgamal.MultiMulVarTime(points, weights)}},
	}
}

// combineShares returns each plaintext times the generator, once the step has all its shares.
func (d decoded) combineShares() ([]elgamal.Point, error) {
	targets := d.toOpen()
	shares := make([][]elgamal.Point, len(d.Shares))
	for i, encoded := range d.Shares {
		var err error
		if shares[i], err = curvelist.ParsePoints("point", encoded, len(targets), elgamal.ParseTrustedPoint); err != nil {
			return nil, fmt.Errorf("%w: %w", errState, err)
		}
	}
	opened, err := threshold.Interpolate(d.Acted, shares)
	if err != nil {
		return nil, err
	}
	for i, target := range targets {
		opened[i] = target.C2.Sub(opened[i])
	}
	return opened, nil
}
