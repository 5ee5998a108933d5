package textfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// maxDepth is far beyond any nesting of messages that the SDK accepts.
const maxDepth = 64

// Value is a JSON value and its place in the text.
type Value struct {
	Raw    json.RawMessage
	Offset int
	// Items are an array's, and Fields an object's.
	Items  []Value
	Fields map[string]Value
}

// IsArray reports whether the value is an array, empty or not.
func (v Value) IsArray() bool { return len(v.Raw) > 0 && v.Raw[0] == '[' }

// Text returns the value if it is a string.
func (v Value) Text() (text string, ok bool) {
	if len(v.Raw) == 0 || v.Raw[0] != '"' {
		return "", false
	}
	err := json.Unmarshal(v.Raw, &text)
	return text, err == nil
}

// Keys returns an object's, in the order of the text.
func (v Value) Keys() []string {
	return slices.SortedFunc(maps.Keys(v.Fields), func(a, b string) int { return v.Fields[a].Offset - v.Fields[b].Offset })
}

// ParseJSON returns the one or more values in text. It refuses an object that has a key twice, since
// readers differ on which counts.
func ParseJSON(text []byte) ([]Value, error) {
	// Reading token by token gives poor places for faults, so the syntax is checked first.
	count := 0
	for checker := json.NewDecoder(bytes.NewReader(text)); ; count++ {
		var syntax *json.SyntaxError
		err := checker.Decode(new(json.RawMessage))
		if errors.Is(err, io.EOF) {
			break
		}
		if errors.As(err, &syntax) {
			return nil, At(text, int(syntax.Offset)-1, explain(text, syntax))
		}
		if err != nil {
			return nil, At(text, len(bytes.TrimRight(text, " \t\n")), errors.New("the JSON ends too early; a closing bracket or quote is missing"))
		}
	}
	parser := parser{text, json.NewDecoder(bytes.NewReader(text))}
	parser.decoder.UseNumber()
	values := make([]Value, count)
	for i := range values {
		var err error
		if values[i], err = parser.value(0); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// explain names the usual slips, and a character whole where the decoder would name its first byte.
func explain(text []byte, syntax *json.SyntaxError) error {
	at := max(0, min(int(syntax.Offset)-1, len(text)))
	switch rest := text[at:]; {
	case len(rest) == 0:
		return syntax
	case rest[0] >= 0x80:
		return fmt.Errorf("JSON does not allow %+q here; use plain quotes and spaces", bytes.Runes(rest[:min(len(rest), 4)])[0])
	case rest[0] == '/' || rest[0] == '#':
		return errors.New("JSON does not allow comments; remove this one")
	case rest[0] == '`':
		return errors.New("this is Markdown's fence around the JSON; remove it")
	case (rest[0] == '}' || rest[0] == ']') && bytes.HasSuffix(bytes.TrimSpace(text[:at]), []byte(",")):
		return errors.New("JSON does not allow a comma before a closing bracket; remove it")
	default:
		return syntax
	}
}

type parser struct {
	text    []byte
	decoder *json.Decoder
}

// next is the offset of the next token.
func (p parser) next() int {
	return len(p.text) - len(bytes.TrimLeft(p.text[p.decoder.InputOffset():], " \t\n\r,:"))
}

func (p parser) value(depth int) (Value, error) {
	value := Value{Offset: p.next()}
	if depth > maxDepth {
		return value, At(p.text, value.Offset, errors.New("the JSON is nested too deeply"))
	}
	token, err := p.decoder.Token()
	if err != nil {
		return value, At(p.text, value.Offset, err)
	}
	if opening, ok := token.(json.Delim); ok {
		if opening == '{' {
			value.Fields = map[string]Value{}
		}
		for p.decoder.More() {
			if err := p.member(&value, depth); err != nil {
				return value, err
			}
		}
		if _, err := p.decoder.Token(); err != nil {
			return value, At(p.text, p.next(), err)
		}
	}
	value.Raw = p.text[value.Offset:p.decoder.InputOffset()]
	return value, nil
}

// member reads the next item of an array, or field of an object.
func (p parser) member(parent *Value, depth int) error {
	if parent.Fields == nil {
		item, err := p.value(depth + 1)
		parent.Items = append(parent.Items, item)
		return err
	}
	offset := p.next()
	token, err := p.decoder.Token()
	if err != nil {
		return At(p.text, offset, err)
	}
	key, _ := token.(string)
	if _, twice := parent.Fields[key]; twice {
		return At(p.text, offset, fmt.Errorf("the key %.60q is there twice; remove one", key))
	}
	parent.Fields[key], err = p.value(depth + 1)
	return err
}

// DecodeJSON reads the only value in text into target, and refuses fields that target lacks.
func DecodeJSON(text []byte, target any) error {
	values, err := ParseJSON(text)
	if err != nil {
		return err
	}
	if len(values) > 1 {
		return At(text, values[1].Offset, errors.New("there is more after the end; keep one value in a file"))
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	var wrongType *json.UnmarshalTypeError
	switch err := decoder.Decode(target); {
	case errors.As(err, &wrongType):
		return At(text, int(wrongType.Offset)-1, fmt.Errorf("%s cannot be this %.60s", strings.TrimSpace("the value "+wrongType.Field), wrongType.Value))
	case err != nil:
		return fmt.Errorf("%.200s", strings.TrimPrefix(err.Error(), "json: "))
	default:
		return nil
	}
}
