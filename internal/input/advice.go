package input

import (
	"regexp"
	"strings"
)

type advisedError struct {
	error
	advice string
}

func (a advisedError) Error() string { return a.error.Error() + "; " + a.advice }
func (a advisedError) Unwrap() error { return a.error }
func (a advisedError) Cause() error  { return a.error }

// Advise adds to err a way out that only the command line has, such as a flag.
func Advise(err error, advice string) error {
	if err == nil || advice == "" {
		return err
	}
	return advisedError{err, advice}
}

// WithoutAdvice is err's text without what Advise added at any depth, for a reader who has no command line.
func WithoutAdvice(err error) string { return dropAdvice(err.Error(), err) }

func dropAdvice(text string, err error) string {
	switch e := err.(type) { //nolint:errorlint // this is the walk that errors.As would stop at the first match
	case advisedError:
		return dropAdvice(strings.Replace(text, "; "+e.advice, "", 1), e.error)
	case interface{ Unwrap() error }:
		return dropAdvice(text, e.Unwrap())
	case interface{ Unwrap() []error }:
		for _, inner := range e.Unwrap() {
			text = dropAdvice(text, inner)
		}
	}
	return text
}

type rewordedError struct {
	error
	text string
}

func (r rewordedError) Error() string { return r.text }
func (r rewordedError) Unwrap() error { return r.error }

// sourceLine is what the SDK's errors add to their text when fmt.Errorf wraps them.
var sourceLine = regexp.MustCompile(` \[\S+\.go:\d+\]`)

// Explain is err with its amounts in the display unit.
func (u Units) Explain(err error) error {
	if err == nil {
		return nil
	}
	return rewordedError{err, u.Reword(sourceLine.ReplaceAllString(err.Error(), ""))}
}
