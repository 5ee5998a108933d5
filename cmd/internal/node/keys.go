package node

import (
	"context"

	"github.com/kitevote/kite/circuits"
)

// NewTestKeys makes every circuit's keys alone, so whoever ran it could forge proofs. ctx can stop it between circuits.
func NewTestKeys(ctx context.Context) ([]circuits.KeyPair, error) {
	var pairs []circuits.KeyPair
	for _, name := range circuits.Names() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pair, err := circuits.TestSetup(name)
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}
