// Package display words the chain's facts for people, alike in the terminal and on the page.
//
// Line and Block make anyone's text safe for a terminal. They do not escape HTML.
package display

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Line spells out, as Go would in a string, each character that is invisible or that steers a terminal.
func Line(s string) string {
	var out strings.Builder
	for i, r := range s {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(s[i:], string(utf8.RuneError)):
			fmt.Fprintf(&out, `\x%02x`, s[i])
		case unicode.IsGraphic(r):
			out.WriteRune(r)
		default:
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}

// Block is Line for text of several lines. It starts each with prefix, so that none can pass for ours.
func Block(s, prefix string) string {
	lines := strings.Split(strings.TrimRight(strings.ReplaceAll(s, "\r\n", "\n"), "\n"), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(prefix+Line(strings.ReplaceAll(line, "\t", "    ")), " ")
	}
	return strings.Join(lines, "\n")
}

// Brief is Line for a cell of a table: white space is collapsed, and the text cut to about that many characters.
func Brief(s string, most int) string {
	runes := []rune(strings.Join(strings.Fields(s), " "))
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
	return Line(name + " (" + address + ")")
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
	var parts []string
	for _, unit := range []struct {
		size time.Duration
		name string
	}{{24 * time.Hour, "d"}, {time.Hour, "h"}, {time.Minute, "m"}, {time.Second, "s"}} {
		if n := d / unit.size; n > 0 && len(parts) < 2 {
			parts = append(parts, fmt.Sprintf("%d%s", n, unit.name))
			d %= unit.size
		}
	}
	return strings.Join(parts, " ")
}

// Time gives a moment in UTC, and how far it is from now.
func Time(t, now time.Time) string {
	stamp := t.UTC().Format("2006-01-02 15:04:05 MST")
	switch ahead := t.Sub(now).Round(time.Second); {
	case ahead > 0:
		return fmt.Sprintf("%s (in %s)", stamp, Duration(ahead))
	case ahead < 0:
		return fmt.Sprintf("%s (%s ago)", stamp, Duration(now.Sub(t).Round(time.Second)))
	default:
		return stamp + " (now)"
	}
}
