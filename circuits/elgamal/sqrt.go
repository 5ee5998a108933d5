package elgamal

import "github.com/consensys/gnark-crypto/ecc/bn254/fr"

// sqrtRatio returns a square root of u/v, if there is one. v must not be 0.
func sqrtRatio(u, v *fr.Element) (root fr.Element, ok bool) {
	ok = root.Sqrt(new(fr.Element).Div(u, v)) != nil
	return root, ok
}
