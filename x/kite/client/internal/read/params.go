package read

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// ParamKind says what the text of one of the module's params stands for.
type ParamKind int

// The kinds of param. An amount is in the base unit, and a power in power units.
const (
	OtherParam ParamKind = iota
	AmountParam
	PowerParam
	BasisPointsParam
	DurationParam
	TimeParam
	AddressParam
	FractionParam
	disclosureParam
	switchParam
	numberParam
)

// KindOfParam returns the kind of the param that Params.Values calls name.
func KindOfParam(name string) ParamKind {
	switch name {
	case "power_unit", "min_delegate_stake", "deposit":
		return AmountParam
	case "quorum", "place_fee", "seat_price", "storage_fee", "tally_price", "noise.sensitivity":
		return PowerParam
	case "quorum_basis_points":
		return BasisPointsParam
	case "guardian":
		return AddressParam
	case "guardian_expiry":
		return TimeParam
	case "supermajority":
		return FractionParam
	case "max_disclosure":
		return disclosureParam
	}
	for _, zero := range (types.Params{}).Values() {
		if zero.Name == name {
			return map[string]ParamKind{"0s": DurationParam, "false": switchParam, "0": numberParam}[zero.Value]
		}
	}
	return OtherParam
}

// Settings reads NAME=VALUE for the module's params, with values such as 10kite, 7d and 4%.
type Settings struct {
	Units input.Units
	// Account reads an address or a key's name.
	Account func(typed string) (sdk.AccAddress, error)
}

// Apply returns params with the settings, which it also returns in the chain's form. The result may be out of range.
func (s Settings) Apply(params types.Params, settings []string) (types.Params, []types.ParamChange, error) {
	var names []string
	for _, value := range params.Values() {
		names = append(names, value.Name)
	}
	changes := make([]types.ParamChange, len(settings))
	for i, setting := range settings {
		name, value, found := strings.Cut(setting, "=")
		if !found {
			return params, nil, fmt.Errorf("%.100q: write NAME=VALUE", setting)
		}
		name = strings.ToLower(strings.ReplaceAll(input.Trim(name), "-", "_"))
		if !slices.Contains(names, name) {
			return params, nil, fmt.Errorf("there is no param %.100q; %s", name, input.Hint(name, names, "choose from "+strings.Join(names, ", ")))
		}
		// As a share of the power, the quorum is a param of its own.
		if name == "quorum" && input.IsPercentage(value) {
			name = "quorum_basis_points"
		}
		changes[i] = types.ParamChange{Name: name, Value: value}
	}
	// Amounts go first, since a power is counted in the power unit.
	for _, amounts := range []bool{true, false} {
		var read []types.ParamChange
		for i, change := range changes {
			if amounts != (KindOfParam(change.Name) == AmountParam) {
				continue
			}
			value, err := s.value(params, change)
			if err != nil {
				return params, nil, fmt.Errorf("%s: %w", change.Name, err)
			}
			changes[i].Value = value
			read = append(read, changes[i])
		}
		var err error
		if params, err = params.With(read...); err != nil {
			return params, nil, err
		}
	}
	return params, changes, nil
}

func (s Settings) value(params types.Params, change types.ParamChange) (string, error) {
	typed, kind := strings.TrimSpace(change.Value), KindOfParam(change.Name)
	// A bare number is what the params query prints: base units, or power units.
	if n, err := input.Integer(typed); err == nil && (kind == AmountParam || kind == PowerParam) {
		return n.String(), nil
	}
	if (kind == AddressParam || kind == TimeParam || kind == FractionParam) && (typed == "" || strings.EqualFold(typed, "none")) {
		return "", nil
	}
	switch kind {
	case AmountParam:
		return input.Text(s.Units.Amount)(typed)
	case PowerParam:
		return s.power(params, typed)
	case BasisPointsParam:
		points, err := input.BasisPoints(typed)
		return fmt.Sprint(points), err
	case DurationParam:
		return input.Text(input.Duration)(typed)
	case TimeParam:
		moment, err := input.Time(typed, time.Now())
		return moment.Format(time.RFC3339Nano), err
	case AddressParam:
		return input.Text(s.Account)(typed)
	case FractionParam:
		share, err := Threshold(typed)
		return share.Text(), err
	case disclosureParam:
		disclosure, err := input.Enum[types.Disclosure](typed, types.Disclosure_name, "disclosure")
		return disclosure.Word(), err
	case switchParam:
		on, err := input.Bool(typed)
		return strconv.FormatBool(on), err
	case numberParam:
		return input.Text(input.Integer)(typed)
	default:
		return typed, nil
	}
}

func (s Settings) power(params types.Params, typed string) (string, error) {
	amount, err := s.Units.Amount(typed)
	if err != nil || amount.IsZero() {
		return "0", err
	}
	if !params.PowerUnit.IsPositive() {
		return "", errors.New("power_unit must be positive")
	}
	power, err := params.Power(params.Coin(amount))
	return fmt.Sprint(power), err
}

// StrictChanges are those that bring valid params up to the strict profile.
func StrictChanges(params types.Params) []types.ParamChange {
	present := params.Values()
	return slices.DeleteFunc(params.Strict().Values(), func(value types.ParamChange) bool { return slices.Contains(present, value) })
}

// CheckChange refuses params that no chain takes, and blames the one that changed. It only warns of those that
// cannot follow the present ones, since another proposal may run first.
func CheckChange(present, next types.Params) (warning string, err error) {
	refusal := present.ValidateChange(next)
	if refusal == nil || next.Validate() != nil {
		return "", refusal
	}
	return "the chain would refuse this now: " + display.Error(refusal).Error(), nil
}

// LeastMembers is how many of a new committee must take part, by default: the threshold and at least one spare.
func LeastMembers(params types.Params, threshold uint32, members []string) uint32 {
	return min(threshold+max(params.SpareMembers, 1), uint32(len(members)))
}
