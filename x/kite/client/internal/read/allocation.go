package read

import (
	"slices"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// Row is one choice, as it was typed.
type Row struct{ Delegate, Amount string }

// Choice is a row once it is read. It converts to the client's Choice.
type Choice struct {
	Delegate string
	Amount   sdk.Coin
	Percent  uint32
}

var errTwoAlls = types.ErrInvalidAmount.Wrap(`only one delegate can get "all", which is what the others leave; give the others amounts`)

// Choices reads an allocation: percentages if it lends stake, and else amounts, of at most what all returns.
func Choices(tokens display.Token, staked bool, rows []Row, all func() (math.Int, error)) ([]Choice, error) {
	if staked {
		return readShares(rows)
	}
	return readAmounts(tokens, rows, all)
}

func readShares(rows []Row) ([]Choice, error) {
	const whole = 100
	choices, rest, named := make([]Choice, len(rows)), -1, uint32(0)
	for i, row := range rows {
		choices[i].Delegate = row.Delegate
		if input.IsAll(row.Amount) {
			if rest >= 0 {
				return nil, errTwoAlls
			}
			rest = i
			continue
		}
		points, err := input.Percentage(row.Amount)
		if err != nil || points%whole != 0 {
			return nil, types.ErrInvalidAmount.Wrapf(`%.40q is not a whole percentage of your stake, such as "40%%"`, row.Amount)
		}
		choices[i].Percent = points / whole
		named += choices[i].Percent
	}
	if rest >= 0 {
		choices[rest].Percent = whole - min(named, whole)
	}
	return choices, nil
}

// readAmounts takes "all" for one of the amounts. It stands for what the others leave of what all returns.
func readAmounts(tokens display.Token, rows []Row, all func() (math.Int, error)) (choices []Choice, err error) {
	rest, named := slices.IndexFunc(rows, func(row Row) bool { return input.IsAll(row.Amount) }), math.ZeroInt()
	choices = make([]Choice, len(rows))
	for i, row := range rows {
		switch choices[i].Delegate = row.Delegate; {
		case i == rest:
			continue
		case input.IsAll(row.Amount):
			return nil, errTwoAlls
		case input.IsPercentage(row.Amount):
			return nil, input.Advise(types.ErrInvalidAmount.Wrapf("%.40q is a percentage, which is for lending stake", row.Amount), "add --staked, or give an amount")
		}
		if choices[i].Amount, err = Amount(tokens, row.Amount); err != nil {
			return nil, err
		}
		if named, err = named.SafeAdd(choices[i].Amount.Amount); err != nil {
			return nil, types.ErrInvalidAmount.Wrap("the amounts add up to more than there can be")
		}
	}
	if rest >= 0 {
		choices[rest].Amount, err = AmountOrAll(tokens, rows[rest].Amount, func() (math.Int, error) {
			whole, err := all()
			if err != nil {
				return whole, err
			}
			return whole.Sub(named), nil
		})
	}
	return choices, err
}
