package input

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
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

// Enum reads the name of a proto enum's value other than zero, such as "percent" for DISCLOSURE_PERCENT.
// names is the enum's generated table, and what its prefix in lower case.
func Enum[E ~int32](typed string, names map[int32]string, what string) (E, error) {
	values := slices.Sorted(maps.Keys(names))[1:]
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = strings.TrimPrefix(strings.ToLower(names[value]), what+"_")
	}
	i, err := One(strings.TrimPrefix(strings.ToLower(typed), what+"_"), words, what)
	return E(values[i]), err
}

// StrictProfile is the name of the params for a real network.
const StrictProfile = "strict"

// Profile checks a profile's name.
func Profile(typed string) (string, error) {
	_, err := One(typed, []string{StrictProfile}, "profile")
	return StrictProfile, err
}
