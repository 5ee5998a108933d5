package read

import (
	"fmt"
	"math/big"
	"strings"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/types"
)

// Threshold reads a share such as 60%, 0.6 or 3/5, in lowest terms. It is nil if nothing was typed.
func Threshold(typed string) (threshold *types.Fraction, err error) {
	if input.Trim(typed) == "" {
		return threshold, nil
	}
	share, err := readShare(typed)
	switch {
	case err != nil:
		return nil, fmt.Errorf("the threshold %.40q is not a share such as 60%% or 2/3", typed)
	case share.Sign() <= 0 || share.Num().Cmp(share.Denom()) >= 0:
		return nil, fmt.Errorf("the threshold %.40q must be above 0%% and below 100%%, such as 60%% or 2/3", typed)
	case share.Denom().Cmp(big.NewInt(blind.MaxWeight)) > 0:
		return nil, fmt.Errorf("the threshold %.40q is too fine; give a percentage with one decimal, or a fraction such as 2/3", typed)
	default:
		return &types.Fraction{Numerator: uint32(share.Num().Uint64()), Denominator: uint32(share.Denom().Uint64())}, nil
	}
}

func readShare(typed string) (*big.Rat, error) {
	above, below, isFraction := strings.Cut(typed, "/")
	if !isFraction {
		rate, err := input.Rate(typed)
		if err != nil {
			return nil, err
		}
		return new(big.Rat).SetFrac(rate.BigInt(), math.LegacyOneDec().BigInt()), nil
	}
	numerator, err := input.Whole[int64](above)
	if err != nil {
		return nil, err
	}
	denominator, err := input.Whole[int64](below)
	// A denominator of 0 gives a share that is out of range.
	return big.NewRat(numerator*min(denominator, 1), max(denominator, 1)), err
}
