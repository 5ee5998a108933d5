package web

import (
	"fmt"
	"html/template"
	"regexp"
	"strings"
	"time"

	"github.com/kitevote/kite/x/kite/client/internal/display"
)

var (
	// webAddress leaves out the punctuation that ends a sentence. Its host ends at an @, which would hide the real one.
	webAddress = regexp.MustCompile(`https?://[A-Za-z0-9][A-Za-z0-9.:-]*[A-Za-z0-9](?:/(?:[!#-'*-;=?-Z_a-z~]*[A-Za-z0-9/=_])?)?`)
	shownDate  = regexp.MustCompile(`(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d) UTC`)
)

// linked is plain text in which each web address is a link, and shows where it leads.
func linked(text string) template.HTML {
	var html strings.Builder
	text = display.Prose(text)
	done := 0
	for _, at := range webAddress.FindAllStringIndex(text, -1) {
		fmt.Fprintf(&html, `%s<a href="%s" rel="noreferrer noopener nofollow" target="_blank">%[2]s</a>`,
			template.HTMLEscapeString(text[done:at[0]]), template.HTMLEscapeString(text[at[0]:at[1]]))
		done = at[1]
	}
	return template.HTML(html.String() + template.HTMLEscapeString(text[done:])) //nolint:gosec // every piece is escaped
}

// timed marks the moments in the page's own words, which the browser then shows in its time zone.
func timed(text string) template.HTML {
	return template.HTML(shownDate.ReplaceAllString(template.HTMLEscapeString(text), `<time datetime="${1}T${2}Z">$0</time>`)) //nolint:gosec // escaped first
}

// day is timed for a moment of which only the date matters.
func day(t time.Time) template.HTML {
	t = t.UTC()
	return template.HTML(fmt.Sprintf(`<time datetime="%s" data-day>%s</time>`, t.Format(time.RFC3339), t.Format(time.DateOnly))) //nolint:gosec // only numbers
}
