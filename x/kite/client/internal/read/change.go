package read

import (
	"slices"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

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
