// Package read turns what people give us into the module's values: amounts, allocations, options, params, proposal
// files and transaction flags. The terminal and the page share it, so a text means the same in both. It asks no node.
//
// Plain numbers, times, lists and accounts, which need nothing of the module, are in the project's package input.
package read

import (
	"strings"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

// Options turns the names on a ballot, best first, into valid option numbers.
func Options(election types.Election, typed []string) ([]uint32, error) {
	var choices []uint32
	for _, name := range typed {
		i, err := input.One(name, election.Options, "option")
		if err != nil {
			return nil, types.ErrInvalidChoice.Wrap(err.Error())
		}
		choices = append(choices, uint32(i))
	}
	return choices, election.ValidateChoices(choices)
}

// Disclosure reads the name of one. Nothing typed leaves it to the chain.
func Disclosure(typed string) (types.Disclosure, error) {
	if typed == "" {
		return types.DISCLOSURE_UNSPECIFIED, nil
	}
	return input.Enum[types.Disclosure](typed, types.Disclosure_name, "disclosure")
}

// Topic reads a topic's name, which is lower case on chain.
func Topic(typed string) (string, error) {
	topic := types.FoldName(strings.TrimSpace(typed))
	return topic, types.ValidateTopic(topic)
}
