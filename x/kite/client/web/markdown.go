package web

import (
	"bytes"
	"html/template"
	"reflect"
	"slices"

	"github.com/microcosm-cc/bluemonday"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/util"

	"github.com/kitevote/kite/x/kite/client/internal/display"
)

// Without its two parsers for HTML, goldmark shows tags as the text that they are.
var markdown = goldmark.New(
	goldmark.WithParser(parser.NewParser(
		parser.WithBlockParsers(without(parser.DefaultBlockParsers(), parser.NewHTMLBlockParser())...),
		parser.WithInlineParsers(without(parser.DefaultInlineParsers(), parser.NewRawHTMLParser())...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...),
	)),
	goldmark.WithExtensions(extension.Table, extension.Strikethrough),
)

func without(parsers []util.PrioritizedValue, unwanted any) []util.PrioritizedValue {
	return slices.DeleteFunc(parsers, func(p util.PrioritizedValue) bool { return reflect.TypeOf(p.Value) == reflect.TypeOf(unwanted) })
}

// sanitizer allows no image, which would tell its host who reads, and no link into this page, which would carry the token.
var sanitizer = bluemonday.NewPolicy().
	AllowElements("p", "br", "hr", "h1", "h2", "h3", "h4", "h5", "h6", "em", "strong", "del", "code", "pre", "blockquote",
		"ul", "ol", "li", "table", "thead", "tbody", "tr", "th", "td").
	AllowAttrs("href").OnElements("a").
	AllowURLSchemes("https", "http").RequireNoReferrerOnLinks(true).AddTargetBlankToFullyQualifiedLinks(true)

func renderMarkdown(text string) (template.HTML, error) {
	var html bytes.Buffer
	err := markdown.Convert([]byte(display.Prose(text)), &html)
	return template.HTML(sanitizer.SanitizeBytes(html.Bytes())), err //nolint:gosec // sanitised on this line
}
