package input

import (
	"strings"

	"github.com/spf13/pflag"
)

// readFlag is a flag's value that gets what was typed in the form that it cannot misread.
type readFlag struct {
	pflag.Value
	read func(string) (string, error)
}

func (f readFlag) Set(typed string) error {
	canonical, err := f.read(typed)
	if err != nil {
		return err
	}
	return f.Value.Set(canonical)
}

// Through has a flag take what read makes of the typed text.
func Through(flag *pflag.Flag, read func(typed string) (string, error)) {
	flag.Value = readFlag{flag.Value, read}
}

// Flags has each flag for a whole number or a duration read as this package does.
func Flags(set *pflag.FlagSet) {
	set.VisitAll(func(flag *pflag.Flag) {
		if _, done := flag.Value.(readFlag); done {
			return
		}
		switch strings.TrimRight(flag.Value.Type(), "0123456789") {
		case "int", "uint":
			Through(flag, Text(Signed))
		case "duration":
			Through(flag, Text(Duration))
		}
	})
}

// Text turns a reader into one that returns its value's canonical text.
func Text[T interface{ String() string }](read func(string) (T, error)) func(string) (string, error) {
	return func(typed string) (string, error) {
		value, err := read(typed)
		if err != nil {
			return "", err
		}
		return value.String(), nil
	}
}
