package threshold

import (
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

const keyLabel = "kite/threshold/key/v1"

// ProveKey returns the public key of secret, and a proof that the context's
// sender knows the secret. It serves for transport keys and reporters' keys, but
// one secret must never be both: a complaint would help to decrypt a tally.
func ProveKey(ctx transcript.Context, secret elgamal.Scalar) (key, proof []byte) {
	public := elgamal.BaseMulSecret(secret)
	return public.Bytes(), keyRelation(ctx, public).prove(secret)
}

// VerifyKey checks the output of ProveKey. It refuses the identity.
func VerifyKey(ctx transcript.Context, key, proof []byte) (elgamal.Point, error) {
	parsed, err := parseProof(proof, 1)
	if err != nil {
		return elgamal.Point{}, err
	}
	public, err := parseKey("key", key)
	if err != nil {
		return elgamal.Point{}, err
	}
	if err := keyRelation(ctx, public).verify(parsed); err != nil {
		return elgamal.Point{}, fmt.Errorf("%w of the key's secret", err)
	}
	return public, nil
}

func keyRelation(ctx transcript.Context, public elgamal.Point) relation {
	return relation{
		transcript: transcript.New(keyLabel).Context(ctx),
		secrets:    1,
		equations:  []equation{discreteLog(public, 0, elgamal.Generator())},
	}
}

func parseKey(name string, b []byte) (elgamal.Point, error) {
	key, err := elgamal.ParsePoint(b)
	if err != nil {
		return elgamal.Point{}, fmt.Errorf("%s: %w", name, err)
	}
	return key, refuseIdentity(name, key)
}

// refuseIdentity turns away the key whose secret is 0: anyone can prove it, and
// it encrypts nothing.
func refuseIdentity(name string, key elgamal.Point) error {
	if key.IsIdentity() {
		return fmt.Errorf("%w: the %s is the identity", ErrInvalidProof, name)
	}
	return nil
}
