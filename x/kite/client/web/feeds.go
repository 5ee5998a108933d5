package web

import (
	"encoding/xml"
	"io"
	"net/url"
	"strings"
	"time"
	"unicode/utf8"
)

type (
	atomFeed struct {
		XMLName xml.Name    `xml:"http://www.w3.org/2005/Atom feed"`
		ID      string      `xml:"id"`
		Title   string      `xml:"title"`
		Author  string      `xml:"author>name"`
		Updated string      `xml:"updated"`
		Links   []atomLink  `xml:"link"`
		Entries []atomEntry `xml:"entry"`
	}
	atomLink struct {
		Rel  string `xml:"rel,attr"`
		Href string `xml:"href,attr"`
	}
	// atomEntry names no type for its title and summary, which makes them plain text.
	atomEntry struct {
		ID      string   `xml:"id"`
		Title   string   `xml:"title"`
		Updated string   `xml:"updated"`
		Link    atomLink `xml:"link"`
		Summary string   `xml:"summary,omitempty"`
	}
)

// urn names something on this chain, whichever host serves it.
func (v *visit) urn(id string) string { return "urn:kite:" + url.QueryEscape(v.Chain) + ":" + id }

func sendFeed(v *visit) error {
	n, err := v.news()
	if err != nil {
		return err
	}
	stamp := func(t time.Time) string { return t.UTC().Format(time.RFC3339) }
	feed := atomFeed{
		ID: v.urn("feed"), Title: v.Name() + ": elections and ballots", Author: v.Name(), Updated: stamp(time.Unix(0, 0)),
		Links: []atomLink{{"self", v.Origin() + "/feed.atom"}, {"alternate", v.Origin() + "/elections"}},
	}
	for _, m := range n.events {
		feed.Entries = append(feed.Entries, atomEntry{v.urn(m.id), m.title, stamp(m.at), atomLink{"alternate", v.Origin() + m.path}, strings.TrimSpace(m.text)})
		feed.Updated = max(feed.Updated, stamp(m.at))
	}
	v.writer.Header().Set("Content-Type", "application/atom+xml; charset=utf-8")
	_, _ = io.WriteString(v.writer, xml.Header)
	_ = xml.NewEncoder(v.writer).Encode(feed) // It fails only if the reader has gone.
	return nil
}

var calendarText = strings.NewReplacer(`\`, `\\`, ";", `\;`, ",", `\,`, "\n", `\n`, "\r", "")

// calendar is an iCalendar file, as RFC 5545 describes.
type calendar struct{ strings.Builder }

// add folds a line at 75 bytes, and never inside a character.
func (c *calendar) add(lines ...string) {
	const width = 75
	for _, line := range lines {
		for len(line) > width {
			cut := width
			for cut > width-utf8.UTFMax && !utf8.RuneStart(line[cut]) {
				cut--
			}
			_, _ = c.WriteString(line[:cut] + "\r\n")
			line = " " + line[cut:]
		}
		_, _ = c.WriteString(line + "\r\n")
	}
}

func sendCalendar(v *visit) error {
	n, err := v.news()
	if err != nil {
		return err
	}
	stamp := func(t time.Time) string { return t.UTC().Format("20060102T150405Z") }
	var c calendar
	c.add("BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Kite//Deadlines//EN", "X-WR-CALNAME:"+calendarText.Replace(v.Name()), "REFRESH-INTERVAL;VALUE=DURATION:PT1H")
	for _, m := range n.deadlines {
		c.add("BEGIN:VEVENT", "UID:"+v.urn(m.id), "DTSTAMP:"+stamp(m.known), "DTSTART:"+stamp(m.at), "TRANSP:TRANSPARENT",
			"SUMMARY:"+calendarText.Replace(m.title), "DESCRIPTION:"+calendarText.Replace(m.text), "URL:"+v.Origin()+m.path, "END:VEVENT")
	}
	c.add("END:VCALENDAR")
	v.writer.Header().Set("Content-Type", "text/calendar; charset=utf-8")
	_, _ = io.WriteString(v.writer, c.String())
	return nil
}
