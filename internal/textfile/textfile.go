// Package textfile reads text and JSON files as editors and shells save them, and names the place of any fault.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrNotUnicode means that a file is in a code page, or is damaged.
var ErrNotUnicode = errors.New("this is not valid Unicode; save the file as UTF-8")

// wide lists the encodings other than UTF-8, by how a file starts: with a byte-order mark, or with the
// zero bytes beside an ASCII character, for which 'a' stands. Longer starts come first.
var wide = []struct {
	starts   []string
	encoding encoding.Encoding
}{
	{[]string{"\xff\xfe\x00\x00", "a\x00\x00\x00"}, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{[]string{"\x00\x00\xfe\xff", "\x00\x00\x00a"}, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{[]string{"\xff\xfe", "a\x00"}, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{[]string{"\xfe\xff", "\x00a"}, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Read returns a file of at most limit bytes as UTF-8, with no byte-order mark and with lines ended by \n.
func Read(file io.Reader, limit int64) ([]byte, error) { return ReadEncoded(file, limit, nil) }

// ReadEncoded is Read for a file that may be in a code page, such as windows-1252. Nothing in a file tells
// which, so the caller does, or gives nil for Unicode. A byte-order mark wins over it.
func ReadEncoded(file io.Reader, limit int64, codePage encoding.Encoding) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("the file is larger than the %d KiB allowed", limit>>10)
	}
	from := detect(data)
	if from == nil && !bytes.HasPrefix(data, []byte("\ufeff")) {
		from = codePage
	}
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, err
		}
	}
	for _, change := range [][2]string{{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}} {
		data = bytes.ReplaceAll(data, []byte(change[0]), []byte(change[1]))
	}
	for bom := []byte("\ufeff"); bytes.HasPrefix(data, bom); {
		data = data[len(bom):]
	}
	for offset := 0; offset < len(data); {
		r, size := utf8.DecodeRune(data[offset:])
		// The decoders put U+FFFD where they fail.
		if r == utf8.RuneError && (size == 1 || from != nil) {
			return nil, At(data, offset, ErrNotUnicode)
		}
		offset += size
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return nil, errors.New("the file is empty")
	}
	return data, nil
}

func detect(data []byte) encoding.Encoding {
	start := bytes.Clone(data[:min(len(data), 4)])
	for i, b := range start {
		if b > 0 && b < utf8.RuneSelf {
			start[i] = 'a'
		}
	}
	for _, candidate := range wide {
		for _, prefix := range candidate.starts {
			if bytes.HasPrefix(start, []byte(prefix)) {
				return candidate.encoding
			}
		}
	}
	return nil
}

// At gives err the line and column of an offset in text.
func At(text []byte, offset int, err error) error {
	before := text[:max(0, min(offset, len(text)))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return fmt.Errorf("line %d, column %d: %w", 1+bytes.Count(before, []byte("\n")), 1+utf8.RuneCount(line), err)
}
