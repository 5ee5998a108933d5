package committee

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestPassphraseFilesAsPeopleSaveThem(t *testing.T) {
	read := func(saved encoding.Encoding, text string) (passphrase, notes string, err error) {
		file, err := saved.NewEncoder().String(text)
		require.NoError(t, err)
		path, cmd := filepath.Join(t.TempDir(), "passphrase"), passphraseCommand()
		require.NoError(t, os.WriteFile(path, []byte(file), 0o600))
		require.NoError(t, cmd.Flags().Set(flagNewPassphraseFile, path))
		var stderr strings.Builder
		cmd.SetErr(&stderr)
		passphrase, err = newPassphrase(cmd, flagNewPassphraseFile, "")
		return passphrase, stderr.String(), err
	}
	for _, saved := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		passphrase, notes, err := read(saved, "two gr\u00fcne owls\r\n  \r\n")
		require.NoError(t, err)
		require.Equal(t, "two gr\u00fcne owls", passphrase)
		require.Empty(t, notes)
	}
	passphrase, notes, err := read(unicode.UTF8, "two owls \n")
	require.NoError(t, err)
	require.Equal(t, "two owls ", passphrase)
	require.Contains(t, notes, "Warning: the passphrase starts or ends with a space")
	_, _, err = read(charmap.Windows1252, "two gr\u00fcne owls")
	require.ErrorContains(t, err, "saved as UTF-8")
}
