package types

import (
	"strings"
	"unicode/utf8"

	"github.com/cosmos/cosmos-sdk/types/bech32"
)

// The rules here name their characters outright. The unicode package's tables change between Go
// releases, and validators built with different ones must still agree.

// FoldName lowers ASCII letters. Names and options that fold alike are the same.
func FoldName(s string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, s)
}

// ValidateTopic accepts a topic's name, or the empty one that stands for the general delegation.
func ValidateTopic(topic string) error {
	if len(topic) > MaxTopicLength || strings.Trim(topic, "abcdefghijklmnopqrstuvwxyz0123456789-_") != "" {
		return ErrInvalidTopic.Wrapf("use at most %d of a-z, 0-9, - and _", MaxTopicLength)
	}
	return nil
}

func validateProfile(name, statement string) error {
	if err := validateLine("name", name, MaxNameLength); err != nil {
		return err
	}
	if _, _, err := bech32.DecodeAndConvert(name); err == nil {
		return ErrInvalidText.Wrap("a name may not be an address; choose another")
	}
	return validateText("statement", statement, MaxStatementLength)
}

// validateLine is for text that is shown in tables and typed as an argument.
func validateLine(field, s string, limit int) error {
	if err := validateText(field, s, limit); err != nil {
		return err
	}
	if strings.ContainsAny(s, "\t\r\n\u2028\u2029") || strings.Trim(s, " ") != s {
		return ErrInvalidText.Wrapf("the %s must be one line, with no tab and no space at either end", field)
	}
	return nil
}

func validateText(field, s string, limit int) error {
	if len(s) > limit {
		return ErrInvalidText.Wrapf("the %s has %d bytes; shorten it to %d", field, len(s), limit)
	}
	if !utf8.ValidString(s) {
		return ErrInvalidText.Wrapf("the %s is not UTF-8; convert it", field)
	}
	for offset, r := range s {
		if steersDisplay(r) {
			return ErrInvalidText.Wrapf("the %s has the control character %U at byte %d; remove it", field, r, offset)
		}
	}
	return nil
}

// steersDisplay is true of control codes, and of the overrides that reorder the text around them.
func steersDisplay(r rune) bool {
	switch r {
	case '\t', '\n', '\r':
		return false
	}
	return r < 0x20 || 0x7f <= r && r <= 0x9f || 0x202a <= r && r <= 0x202e || 0x2066 <= r && r <= 0x2069
}
