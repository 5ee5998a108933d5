package elgamal

// Ciphertext is Enc(m; r) = (r·G, r·PK + m·G). The zero value is Enc(0; 0).
type Ciphertext struct {
	C1, C2 Point
}

// Encrypt returns Enc(m; r). It treats both m and r as secrets.
func Encrypt(publicKey Point, m uint64, r Scalar) Ciphertext {
	return Ciphertext{
		C1: BaseMulSecret(r),
		C2: publicKey.MulSecret(r).Add(BaseMulSecret(ScalarFromUint64(m))),
	}
}

// Plain returns Enc(m; 0), which hides nothing and is valid under every key.
func Plain(m uint64) Ciphertext {
	return Ciphertext{C2: BaseMulVarTime(ScalarFromUint64(m))}
}

// ParseCiphertext decodes C1 and C2, each with the checks of [ParsePoint].
func ParseCiphertext(b []byte) (Ciphertext, error) {
	v, err := ParseVector(b, 1)
	if err != nil {
		return Ciphertext{}, err
	}
	return v[0], nil
}

// Bytes returns the encoding that ParseCiphertext reads.
func (c Ciphertext) Bytes() []byte { return Vector{c}.Bytes() }

// Add returns an encryption of the sum of the two plaintexts.
func (c Ciphertext) Add(d Ciphertext) Ciphertext {
	return Ciphertext{C1: c.C1.Add(d.C1), C2: c.C2.Add(d.C2)}
}

// Sub returns an encryption of the difference of the two plaintexts.
func (c Ciphertext) Sub(d Ciphertext) Ciphertext {
	return Ciphertext{C1: c.C1.Sub(d.C1), C2: c.C2.Sub(d.C2)}
}

// Equal reports whether c and d have the same plaintext and the same randomness.
func (c Ciphertext) Equal(d Ciphertext) bool { return c.C1.Equal(d.C1) && c.C2.Equal(d.C2) }

// IsZero reports whether c is Enc(0; 0). It cannot tell other encryptions of 0.
func (c Ciphertext) IsZero() bool { return c.C1.IsIdentity() && c.C2.IsIdentity() }

// Decrypt returns m·G, from which [DiscreteLogs] finds m.
func (c Ciphertext) Decrypt(secret Scalar) Point { return c.C2.Sub(c.C1.MulSecret(secret)) }
