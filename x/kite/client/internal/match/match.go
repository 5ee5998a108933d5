// Package match finds what a person meant by a typed name, or else suggests it.
package match

import (
	"fmt"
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

// One returns the place of the name that typed means, whatever its letter case. what says what the names are.
func One(typed string, names []string, what string) (int, error) {
	typed = strings.TrimSpace(typed)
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

// Options turns the names on a ballot, best first, into valid option numbers.
func Options(election types.Election, typed []string) ([]uint32, error) {
	var choices []uint32
	for _, name := range typed {
		i, err := One(name, election.Options, "option")
		if err != nil {
			return nil, types.ErrInvalidChoice.Wrap(err.Error())
		}
		choices = append(choices, uint32(i))
	}
	return choices, election.ValidateChoices(choices)
}

// Disclosure reads "outcome", "percent" or "totals". Nothing typed leaves it to the chain.
func Disclosure(typed string) (types.Disclosure, error) {
	if typed == "" {
		return types.DISCLOSURE_UNSPECIFIED, nil
	}
	values := []types.Disclosure{types.DISCLOSURE_OUTCOME, types.DISCLOSURE_PERCENT, types.DISCLOSURE_TOTALS}
	i, err := One(strings.TrimPrefix(strings.ToLower(typed), "disclosure_"), []string{"outcome", "percent", "totals"}, "disclosure")
	return values[i], err
}

// Topic reads a topic's name, which is lower case on chain.
func Topic(typed string) (string, error) {
	topic := types.FoldName(strings.TrimSpace(typed))
	return topic, types.ValidateTopic(topic)
}

// List reads names that commas part. Nothing typed is no names.
func List(typed string) []string {
	if strings.TrimSpace(typed) == "" {
		return nil
	}
	names := strings.Split(typed, ",")
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
	}
	return names
}
