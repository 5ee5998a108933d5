package testchain

import (
	"crypto/subtle"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/types"
)

// BadDealMsg is a deal that the chain accepts, but whose shares for the victims are wrong.
//
// The threshold package rightly has no way to make one, so this follows the format of a deal by itself.
func (c *Chain) BadDealMsg(dealer string, victims ...string) *types.MsgSubmitDeal {
	c.t.Helper()
	keygen := c.Keygen()
	bound, recipients := c.Prover(dealer).Deal(keygen.Round), must(keygen.Recipients())(c)
	coefficients := []elgamal.Scalar{c.secretToDeal(dealer)}
	for range keygen.Threshold - 1 {
		coefficients = append(coefficients, elgamal.RandomScalar())
	}
	ephemeral := elgamal.RandomScalar()
	d := types.Dealing{EphemeralKey: publicKey(ephemeral)}
	for _, coefficient := range coefficients {
		d.Commitments = append(d.Commitments, publicKey(coefficient)...)
	}
	for _, to := range recipients {
		var share elgamal.Scalar
		for _, coefficient := range slices.Backward(coefficients) {
			share = share.Mul(elgamal.ScalarFromUint64(uint64(to.Index))).Add(coefficient)
		}
		if slices.Contains(victims, keygen.Candidates[to.Index-1].Address) {
			share = elgamal.RandomScalar()
		}
		pad := transcript.New("kite/threshold/pad/v1").String(bound.Sender).Bytes(bound.Purpose).Bytes(d.EphemeralKey).
			Uint64(uint64(to.Index)).Bytes(to.TransportKey.Bytes()).Bytes(to.TransportKey.MulVarTime(ephemeral).Bytes()).Sum()
		subtle.XORBytes(pad[:], pad[:], share.Bytes())
		d.Shares = append(d.Shares, pad[:]...)
	}

	t := transcript.New("kite/threshold/deal/v1").Context(bound).Bytes(d.Commitments).Bytes(d.EphemeralKey).Bytes(d.Shares).
		Uint64(uint64(len(recipients)))
	for _, to := range recipients {
		t.Uint64(uint64(to.Index)).Bytes(to.TransportKey.Bytes())
	}
	d.Proof = proveKnowledge(t, coefficients[0], ephemeral)
	return &types.MsgSubmitDeal{Sender: dealer, Round: keygen.Round, Dealing: d}
}

// proveKnowledge is Schnorr's proof for each secret, under one challenge.
func proveKnowledge(t *transcript.Transcript, secrets ...elgamal.Scalar) []byte {
	nonces := make([]elgamal.Scalar, len(secrets))
	for i, secret := range secrets {
		nonces[i] = elgamal.RandomScalar()
		t.Bytes(publicKey(secret)).Bytes(publicKey(nonces[i])).Uint64(uint64(i)).Bytes(elgamal.Generator().Bytes())
	}
	challenge := elgamal.ScalarFromWide(t.Wide())
	proof := challenge.Bytes()
	for i, secret := range secrets {
		proof = append(proof, nonces[i].Add(challenge.Mul(secret)).Bytes()...)
	}
	return proof
}

func publicKey(secret elgamal.Scalar) []byte { return elgamal.BaseMulVarTime(secret).Bytes() }
