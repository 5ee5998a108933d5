package commands

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/kitevote/kite/internal/textfile"
)

// maxFileSize holds a batch of the largest transactions, in UTF-16.
const maxFileSize = 256 << 20

// file gives the SDK a copy in UTF-8, since PowerShell's > writes UTF-16.
func file(t *typing, path string) (string, error) {
	return t.copyOf(path, func(text []byte) ([]byte, error) { return text, nil })
}

func validatorFile(t *typing, path string) (string, error) {
	return t.editedCopy(path, func(fields map[string]any) error {
		return t.readFields(fields, map[string]reader{
			"amount": coins, "min-self-delegation": plain(baseAmount),
			"commission-rate": rate, "commission-max-rate": rate, "commission-max-change-rate": rate,
		})
	})
}

func periodsFile(t *typing, path string) (string, error) {
	return t.editedCopy(path, func(fields map[string]any) error {
		periods, _ := fields["periods"].([]any)
		for _, period := range periods {
			fields, _ := period.(map[string]any)
			if err := t.readFields(fields, map[string]reader{"coins": coins}); err != nil {
				return err
			}
		}
		return nil
	})
}

// readFields leaves a missing or mistyped field for the SDK to name.
func (t *typing) readFields(fields map[string]any, readers map[string]reader) (err error) {
	for name, read := range readers {
		if typed, ok := fields[name].(string); ok && typed != "" {
			if fields[name], err = read(t, typed); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

func (t *typing) editedCopy(path string, edit func(map[string]any) error) (string, error) {
	return t.copyOf(path, func(text []byte) ([]byte, error) {
		// This names the place of a fault in the syntax.
		if _, err := textfile.ParseJSON(text); err != nil {
			return nil, err
		}
		var fields map[string]any
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		if err := decoder.Decode(&fields); err != nil {
			return nil, err
		}
		if err := edit(fields); err != nil {
			return nil, err
		}
		return json.Marshal(fields)
	})
}

func (t *typing) copyOf(path string, edit func([]byte) ([]byte, error)) (string, error) {
	if path == "-" {
		return path, nil
	}
	original, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer original.Close()
	text, err := textfile.Read(original, maxFileSize)
	if err == nil {
		text, err = edit(text)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	if t.scratch == "" {
		if t.scratch, err = os.MkdirTemp("", "kited-"); err != nil {
			return "", err
		}
	}
	copied := filepath.Join(t.scratch, strconv.Itoa(len(t.args))+"-"+filepath.Base(path))
	return copied, os.WriteFile(copied, text, 0o600)
}
