// Package match finds which of an election's options, topics and disclosures a person meant.
package match

import (
	"slices"
	"strings"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

// Options turns the names on a ballot, best first, into valid option numbers.
func Options(election types.Election, typed []string) ([]uint32, error) {
	var choices []uint32
	for len(typed) > 0 {
		name, pieces := rejoin(election.Options, typed)
		i, err := input.One(name, election.Options, "option")
		if err != nil {
			return nil, types.ErrInvalidChoice.Wrap(err.Error())
		}
		choices, typed = append(choices, uint32(i)), typed[pieces:]
	}
	return choices, election.ValidateChoices(choices)
}

// rejoin returns the first name, and how many pieces it has: List cuts "Oslo, Norway" in two unless it is quoted.
func rejoin(options, typed []string) (name string, pieces int) {
	if _, err := input.One(typed[0], options, "option"); err != nil {
		for _, option := range options {
			parts := List(option)
			if len(parts) > max(pieces, 1) && len(parts) <= len(typed) && slices.EqualFunc(parts, typed[:len(parts)], strings.EqualFold) {
				name, pieces = option, len(parts)
			}
		}
	}
	if pieces == 0 {
		return typed[0], 1
	}
	return name, pieces
}

// Disclosure reads the name of one. Nothing typed leaves it to the chain.
func Disclosure(typed string) (types.Disclosure, error) {
	if typed == "" {
		return types.DISCLOSURE_UNSPECIFIED, nil
	}
	return input.Disclosure(typed)
}

// Topic reads a topic's name, which is lower case on chain.
func Topic(typed string) (string, error) {
	topic := types.FoldName(strings.TrimSpace(typed))
	return topic, types.ValidateTopic(topic)
}

// List reads the names on a ballot, which commas part.
func List(typed string) []string { return input.Split(typed) }
