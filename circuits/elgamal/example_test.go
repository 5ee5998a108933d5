package elgamal_test

import (
	"context"
	"fmt"

	"github.com/kitevote/kite/circuits/elgamal"
)

// Two encrypted amounts are added, and only their sum is decrypted.
func Example() {
	secret := elgamal.RandomScalar()
	key := elgamal.BaseMulSecret(secret)

	sum := elgamal.Encrypt(key, 1200, elgamal.RandomScalar()).Add(elgamal.Encrypt(key, 34, elgamal.RandomScalar()))

	totals, err := elgamal.DiscreteLogs(context.Background(), []elgamal.Point{sum.Decrypt(secret)}, 1_000_000, nil)
	fmt.Println(totals, err)
	// Output: [1234] <nil>
}
