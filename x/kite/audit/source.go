package audit

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// source is a file's text as a decoder takes it: in UTF-8, without its indentation, and only as far as it is allowed.
type source struct {
	file *io.LimitedReader
	text io.Reader
	// allowed is how much more the decoder may take, since it holds all of a value at once.
	allowed  int
	newlines int
	// indenting is true from a line's start to its first word. No string of JSON runs over a line's end.
	indenting bool
}

func newSource(from io.Reader) *source {
	file := &io.LimitedReader{R: from, N: MaxFileSize + 1}
	return &source{file: file, text: transform.NewReader(file, unicode.BOMOverride(unicode.UTF8.NewDecoder()))}
}

// Read fills p if it can. The decoder scans white space again after each read, so short ones would take quadratic time.
func (s *source) Read(p []byte) (kept int, err error) {
	if s.allowed == 0 {
		return 0, errPartTooLarge
	}
	p = p[:min(len(p), s.allowed)]
	for kept < len(p) && err == nil {
		var n int
		n, err = s.text.Read(p[kept:])
		kept += s.unindent(p[kept : kept+n])
	}
	s.allowed -= kept
	if s.file.N == 0 {
		return 0, errTooLarge
	}
	return kept, err
}

// unindent moves what it keeps to the front of text.
func (s *source) unindent(text []byte) (kept int) {
	for _, c := range text {
		if s.indenting && (c == ' ' || c == '\t') {
			continue
		}
		if s.indenting = c == '\n'; s.indenting {
			s.newlines++
		}
		text[kept] = c
		kept++
	}
	return kept
}

// explain words a decoder's error, with the line of a fault in the JSON.
func (s *source) explain(decoder *json.Decoder, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return notRecord(errors.New("unexpected end of the file"))
	}
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	if !isSyntax {
		return err
	}
	// The decoder has stopped at the fault, or at the start of the value that holds it.
	unread, _ := io.ReadAll(decoder.Buffered())
	again := json.NewDecoder(bytes.NewReader(unread)).Decode(new(json.RawMessage))
	if inner, ok := errors.AsType[*json.SyntaxError](again); ok && inner.Error() == syntax.Error() {
		unread = unread[inner.Offset-1:]
	}
	return notRecord(fmt.Errorf("line %d: %w", 1+s.newlines-bytes.Count(unread, []byte("\n")), err))
}
