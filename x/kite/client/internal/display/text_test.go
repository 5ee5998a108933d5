package display

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestTextIsShownAsWritten(t *testing.T) {
	for name, text := range map[string]string{
		"a joined emoji":       "Pay the \U0001f9d1\u200d\U0001f680 team",
		"a joiner after a VS":  "\u2764\ufe0f\u200d\U0001f525",
		"Persian":              "\u0645\u06cc\u200c\u062e\u0648\u0627\u0647\u0645",
		"Hebrew with its mark": "\u05e9\u05dc\u05d5\u05dd\u200f!",
		"the flag of Wales":    "\U0001f3f4\U000e0067\U000e0062\U000e0077\U000e006c\U000e0073\U000e007f",
		"a soft hyphen":        "Haus\u00adhalt",
		"a no-break space":     "5\u00a0KITE",
	} {
		require.Equal(t, text, Line(text), name)
		require.Equal(t, text, Title("\ufeff"+text), name)
		require.Equal(t, "| "+text, Block(text, "| "), name)
	}
}

func TestWhatHasNoWorkToDoIsSpelledOut(t *testing.T) {
	for text, want := range map[string]string{
		"ye\u200ds":          `ye\u200ds`,
		"\u200dyes":          `\u200dyes`,
		"é\u200d\u200d":      "é\u200d" + `\u200d`,
		"a\U000e0067":        `a\U000e0067`,
		"v2\ufeff":           `v2\ufeff`,
		"é\u202e\x1b[2J\xff": `é\u202e\x1b[2J\xff`,
	} {
		require.Equal(t, want, Line(text))
	}
}

func TestANameHidesNothing(t *testing.T) {
	for name, want := range map[string]string{
		"Grants\u00a0":               `Grants\u00a0`,
		"Grants\u3164":               `Grants\u3164`,
		"Grants\u2800":               `Grants\u2800`,
		"Gra\u00adnts\ufe0f":         `Gra\u00adnts\ufe0f`,
		"Zoë Grants":                 "Zoë Grants",
		"\U0001f9d1\u200d\U0001f680": "\U0001f9d1\u200d\U0001f680",
	} {
		require.Equal(t, want, Name(name))
		require.Equal(t, want, Line(Name(name)), "a page passes it through Line again")
	}
}

func TestAnEditorsMarksAreNotShown(t *testing.T) {
	// A shell's $(cat FILE) takes the last \n, and leaves the \r before it.
	for _, saved := range []string{"\ufeff# Budget\r\n\r\nTwo parts.\r\n", "\ufeff# Budget\r\n\r\nTwo parts.\r", "# Budget\r\rTwo parts.\r", "# Budget\r\r\n\r\r\nTwo parts."} {
		require.Equal(t, "| # Budget\n|\n| Two parts.", Block(saved, "| "), "%q", saved)
		require.Equal(t, "# Budget Two parts.", Brief(saved, 60))
	}
}

func TestDurations(t *testing.T) {
	const long = 49*time.Hour + 1500*time.Millisecond
	require.Equal(t, "2d 1h", Duration(long))
	require.Equal(t, "2d 1h 1.5s", ExactDuration(long))
	require.Equal(t, "3m 20s", Duration(200*time.Second+time.Millisecond))
	require.Equal(t, "0s", ExactDuration(0))
}
