package input

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/kitevote/kite/x/kite/types"
)

const (
	maxSuggestions = 3
	// maxTypedLength keeps a pasted page from being compared with every name.
	maxTypedLength = 128
)

// Suggest returns the few candidates that typed is closest to, if it is close to any.
func Suggest(typed string, candidates []string) []string {
	if typed == "" || len(typed) > maxTypedLength {
		return nil
	}
	typed = strings.ToLower(typed)
	allowed := min(2, (len(typed)+1)/2)
	var closest []string
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(typed, lower)
		if strings.HasPrefix(lower, typed) {
			distance = min(distance, 1)
		}
		if distance < allowed {
			allowed, closest = distance, nil
		}
		if distance == allowed && len(closest) < maxSuggestions {
			closest = append(closest, candidate)
		}
	}
	return closest
}

// Hint asks whether one of the suggestions was meant, or else says otherwise.
func Hint(typed string, candidates []string, otherwise string) string {
	if suggestions := Suggest(typed, candidates); len(suggestions) > 0 {
		return "did you mean " + quoted(suggestions, " or ") + "?"
	}
	return otherwise
}

func quoted(names []string, separator string) string {
	out := make([]string, len(names))
	for i, name := range names {
		out[i] = strconv.Quote(name)
	}
	return strings.Join(out, separator)
}

// Trim drops the plain white space around a name. A no-break space stays, since it makes another name on chain.
func Trim(typed string) string { return strings.Trim(typed, " \t\r\n") }

// One returns the place of the name that typed means, whatever its letter case. what says what the names are.
func One(typed string, names []string, what string) (int, error) {
	typed = Trim(typed)
	if i := slices.Index(names, typed); i >= 0 {
		return i, nil
	}
	var alike []string
	for _, name := range names {
		if strings.EqualFold(name, typed) {
			alike = append(alike, name)
		}
	}
	switch len(alike) {
	case 0:
		return 0, fmt.Errorf("there is no %s %.100q; %s", what, typed, Hint(typed, names, "choose from "+quoted(names, ", ")))
	case 1:
		return slices.Index(names, alike[0]), nil
	default:
		return 0, fmt.Errorf("%q could be %s; type it exactly", typed, quoted(alike, " or "))
	}
}

// Disclosure reads the name of one, such as "percent".
func Disclosure(typed string) (types.Disclosure, error) {
	const prefix = "disclosure_"
	values := slices.Sorted(maps.Keys(types.Disclosure_name))[1:]
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = strings.TrimPrefix(strings.ToLower(types.Disclosure_name[value]), prefix)
	}
	i, err := One(strings.TrimPrefix(strings.ToLower(typed), prefix), names, "disclosure")
	return types.Disclosure(values[i]), err
}
