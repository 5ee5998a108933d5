// Package display writes one value for people, alike in the terminal and on the page: a text, a time, an amount,
// a name, an election's status or an error. It asks no node. Sentences about what follows from a value are in explain.
//
// Line, Name and Block make anyone's text safe for a terminal. They do not escape HTML.
package display

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

const (
	byteOrderMark = "\ufeff"
	softHyphen    = '\u00ad'
	// blackFlag and the tags after it spell the flag of a region, such as Wales.
	blackFlag, firstTag, lastTag = '\U0001f3f4', '\U000e0020', '\U000e007f'
	// blankBraille is a symbol that leaves no ink.
	blankBraille = '\u2800'
)

// Line spells out, as Go would in a string, each character that steers a terminal, and each invisible one
// that is no part of how the text is written.
func Line(s string) string { return spellOut(s, func(_, _ rune) bool { return false }) }

// Name is Line for text that tells one thing from another, such as a delegate's name or an option. It also
// spells out what only looks like a space or like nothing.
func Name(s string) string {
	return spellOut(s, func(before, r rune) bool {
		return r > unicode.MaxASCII && (Blank(r) || before <= unicode.MaxASCII && Invisible(r))
	})
}

// Blank reports whether r shows as a space.
func Blank(r rune) bool { return unicode.IsSpace(r) || r == blankBraille }

// Invisible reports whether r shows as nothing by itself.
func Invisible(r rune) bool {
	return unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

func spellOut(s string, also func(before, r rune) bool) string {
	var (
		out strings.Builder
		// before is the last character, or 0 if it was spelled out.
		before rune
	)
	for i, r := range s {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(s[i:], string(utf8.RuneError)):
			fmt.Fprintf(&out, `\x%02x`, s[i])
			before = 0
		case (unicode.IsGraphic(r) || shapes(before, r)) && !also(before, r):
			out.WriteRune(r)
			before = r
		default:
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
			before = 0
		}
	}
	return out.String()
}

// shapes reports whether an invisible character has work to do after the one before it: joining emoji or
// Persian letters, parting Thai words, or setting the direction of the punctuation that follows.
func shapes(before, r rune) bool {
	switch r {
	case '\u200b', '\u200c', '\u200d', '\u2060', '\u200e', '\u200f', '\u061c':
		return before > unicode.MaxASCII && unicode.IsGraphic(before)
	case softHyphen:
		return unicode.IsLetter(before)
	default:
		return firstTag <= r && r <= lastTag && (before == blackFlag || firstTag <= before && before < lastTag)
	}
}

var lineEnd = regexp.MustCompile(`\r+(\n|$)`)

// Prose takes off what an editor put on a text: a byte-order mark, and the line ends of other systems.
// It does not make the text safe.
func Prose(s string) string {
	s = strings.TrimLeft(s, byteOrderMark)
	if !strings.Contains(s, "\n") {
		return strings.ReplaceAll(s, "\r", "\n")
	}
	return lineEnd.ReplaceAllString(s, "\n")
}

// Title is Line for a text that may have come from a file.
func Title(s string) string { return Line(strings.TrimLeft(s, byteOrderMark)) }

// Block is Line for prose of several lines. It starts each with prefix, so that none can pass for ours.
func Block(s, prefix string) string {
	lines := strings.Split(strings.TrimRight(Prose(s), "\n"), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(prefix+Line(strings.ReplaceAll(line, "\t", "    ")), " ")
	}
	return strings.Join(lines, "\n")
}

// Brief is Title for a cell of a table: white space is collapsed, and the text cut to about that many characters.
func Brief(s string, most int) string {
	runes := []rune(strings.Join(strings.Fields(Prose(s)), " "))
	if len(runes) > most {
		runes = append(runes[:most-1], '…')
	}
	return Line(string(runes))
}

// Account names an account. The address is always there, since names can look alike.
func Account(name, address string) string {
	if name == "" {
		return Line(address)
	}
	return Name(name) + " (" + Line(address) + ")"
}

// Names lists options, or the like, with separator between.
func Names(names []string, separator string) string {
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = Name(name)
	}
	return strings.Join(shown, separator)
}

// DelegationName tells a topic's delegation from the general one.
func DelegationName(topic string) string {
	if topic == "" {
		return "general delegation"
	}
	return "delegation for the topic " + Line(topic)
}

// Count is "1 noun" or "n nouns".
func Count[N ~int | ~uint32 | ~uint64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(fmt.Sprint(n)) + " " + noun
}

// Grouped puts commas between the thousands of a whole number.
func Grouped(digits string) string {
	first := len(digits) - len(strings.TrimPrefix(digits, "-"))
	for i := len(digits) - 3; i > first; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Duration keeps the two largest units, as in "2d 5h" or "3m 20s".
func Duration(d time.Duration) string {
	if d < time.Second {
		return d.Round(time.Millisecond).String()
	}
	parts := strings.Fields(ExactDuration(d.Truncate(time.Second)))
	return strings.Join(parts[:min(len(parts), 2)], " ")
}

// ExactDuration keeps every unit, so that two different durations never read the same.
func ExactDuration(d time.Duration) string {
	var parts []string
	for _, unit := range []struct {
		size time.Duration
		name string
	}{{24 * time.Hour, "d"}, {time.Hour, "h"}, {time.Minute, "m"}} {
		if n := d / unit.size; n > 0 {
			parts = append(parts, fmt.Sprintf("%d%s", n, unit.name))
			d %= unit.size
		}
	}
	if d != 0 || len(parts) == 0 {
		parts = append(parts, d.String())
	}
	return strings.Join(parts, " ")
}

// Date gives a moment in UTC.
func Date(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 MST") }

// Time gives a moment in UTC, and how far it is from now.
func Time(t, now time.Time) string {
	stamp := Date(t)
	switch ahead := t.Sub(now).Round(time.Second); {
	case ahead > 0:
		return fmt.Sprintf("%s (in %s)", stamp, Duration(ahead))
	case ahead < 0:
		return fmt.Sprintf("%s (%s ago)", stamp, Duration(now.Sub(t).Round(time.Second)))
	default:
		return stamp + " (now)"
	}
}
