package display

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mtibben/confusables"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/kitevote/kite/x/kite/types"
)

// Lookalikes holds delegates by the skeletons of their names (Unicode Technical Standard 39).
// The chain refuses only names that differ in the case of ASCII letters, since Unicode's tables change and
// validators must agree. So it falls to clients to point out the rest.
type Lookalikes map[string][]*types.Delegate

// NewLookalikes indexes delegates.
func NewLookalikes(delegates []types.Delegate) Lookalikes {
	index := Lookalikes{}
	for i := range delegates {
		for _, skeleton := range skeletons(delegates[i].Name) {
			index[skeleton] = append(index[skeleton], &delegates[i])
		}
	}
	return index
}

// skeletons gives a name two, since no order of the steps finds every pair: "I" looks like "l" only before
// case is folded, and "M" like "rn" only after.
func skeletons(name string) []string {
	if name == "" {
		return nil
	}
	visible := strings.Map(func(r rune) rune {
		switch {
		case Blank(r):
			return ' '
		case Invisible(r):
			return -1
		default:
			return r
		}
	}, name)
	visible = strings.Join(strings.Fields(visible), " ")
	folded := func(s string) string { return confusables.Skeleton(cases.Fold().String(norm.NFKC.String(s))) }
	return slices.Compact([]string{folded(visible), folded(confusables.Skeleton(visible))})
}

// Twin returns a delegate, at another address, whose name looks like this one. It returns nil if there is none.
func (x Lookalikes) Twin(name, address string) *types.Delegate {
	for _, skeleton := range skeletons(name) {
		for _, other := range x[skeleton] {
			if other.Address != address {
				return other
			}
		}
	}
	return nil
}

// Warning is empty unless the name has a twin.
func (x Lookalikes) Warning(name, address string) string {
	twin := x.Twin(name, address)
	if twin == nil {
		return ""
	}
	return fmt.Sprintf("the name of %s looks like that of another delegate, %s; only the address tells them apart",
		Account(name, address), Account(twin.Name, twin.Address))
}

// Flagged is a delegate's name for a list, with a mark if it has a twin.
func (x Lookalikes) Flagged(d types.Delegate) string {
	if x.Twin(d.Name, d.Address) != nil {
		return Name(d.Name) + " [look-alike]"
	}
	return Name(d.Name)
}
