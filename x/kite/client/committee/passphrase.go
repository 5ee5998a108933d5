package committee

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/term"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/kitevote/kite/internal/textfile"
	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
)

// A passphrase is never a flag's value, which other users could read in the list of processes.
const (
	flagPassphraseFile       = "passphrase-file"
	flagNewPassphraseFile    = "new-passphrase-file"
	flagBackupPassphraseFile = "backup-passphrase-file"
)

func passphraseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "passphrase --from KEY",
		Short: "Set or change the passphrase that encrypts a member's secrets",
		Long: `Set or change the passphrase that encrypts a member's secrets.

Stop the daemon first. Backups keep the passphrase that they were made with.`,
		Example: `  kited committee passphrase --from member0
  kited committee passphrase --from member0 --passphrase-file old.txt --new-passphrase-file new.txt`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			m, _, err := unlockMember(cmd)
			if err != nil {
				return err
			}
			passphrase, err := newPassphrase(cmd, flagNewPassphraseFile, "New passphrase")
			if err != nil {
				return err
			}
			if err := setPassphrase(m.vault, passphrase); err != nil {
				return err
			}
			say(cmd, "The secrets in %s are now encrypted with the new passphrase.", m.vault.Dir())
			return nil
		},
	}
	addMemberFlags(cmd)
	cmd.Flags().String(flagNewPassphraseFile, "", "File with the new passphrase")
	return cmd
}

func setPassphrase(v *vault.Vault, passphrase string) error {
	release, err := v.TryAcquire()
	if errors.Is(err, vault.ErrBusy) {
		return fmt.Errorf("%w, and would not know their new passphrase; stop it first", err)
	}
	if err != nil {
		return err
	}
	defer release()
	// A file that a crash left half-written may hold a secret in the clear.
	if err := v.Tidy(); err != nil {
		return err
	}
	return v.SetPassphrase(passphrase)
}

// vaultPassphrase asks only if the vault has one.
func vaultPassphrase(cmd *cobra.Command, v *vault.Vault) (string, error) {
	if flagValue(cmd, flagPassphraseFile) == "" && !v.Encrypted() {
		return "", nil
	}
	return passphraseFrom(cmd, flagPassphraseFile, "Passphrase of the member's secrets")
}

// newPassphrase has a typed passphrase typed twice.
func newPassphrase(cmd *cobra.Command, flag, prompt string) (string, error) {
	passphrase, err := passphraseFrom(cmd, flag, prompt)
	if err != nil || flagValue(cmd, flag) != "" {
		return passphrase, err
	}
	again, err := passphraseFrom(cmd, flag, "Again")
	if err == nil && again != passphrase {
		return "", errors.New("the two passphrases differ; nothing was changed")
	}
	return again, err
}

// passphraseFrom reads the file that flag names, or else asks on the terminal.
func passphraseFrom(cmd *cobra.Command, flag, prompt string) (string, error) {
	if path := flagValue(cmd, flag); path != "" {
		data, err := vault.ReadFile(path)
		if err != nil {
			// The path is left out, in case it is the passphrase itself, given by mistake.
			return "", fmt.Errorf("--%s must name a small readable file: %w", flag, withoutPath(err))
		}
		return checkPassphrase(cmd, data)
	}
	input, isFile := cmd.InOrStdin().(*os.File)
	if !isFile || !term.IsTerminal(int(input.Fd())) {
		return "", fmt.Errorf("a passphrase is needed, and there is no terminal to ask on; give --%s", flag)
	}
	cmd.PrintErr(prompt + ": ")
	typed, err := term.ReadPassword(int(input.Fd()))
	cmd.PrintErrln()
	if err != nil {
		return "", err
	}
	return checkPassphrase(cmd, typed)
}

// checkPassphrase keeps a space at either end, since secrets may be encrypted with it already.
func checkPassphrase(cmd *cobra.Command, data []byte) (string, error) {
	passphrase, err := parsePassphrase(data)
	if passphrase != strings.TrimSpace(passphrase) {
		cmd.PrintErrln("Warning: the passphrase starts or ends with a space, which counts as part of it.")
	}
	return passphrase, err
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// parsePassphrase drops what editors add to a line, so that a file and a prompt give the same passphrase.
func parsePassphrase(data []byte) (string, error) {
	text, _, err := transform.String(textunicode.BOMOverride(textunicode.UTF8.NewDecoder()), string(data))
	if strings.ContainsRune(text, 0) {
		// This is UTF-32, or UTF-16 with no byte-order mark.
		data, err = textfile.Read(bytes.NewReader(data), int64(len(data)))
		text = string(data)
	}
	if end := strings.IndexAny(text, "\r\n"); end >= 0 && strings.TrimSpace(text[end:]) == "" {
		text = text[:end]
	}
	untypable := func(r rune) bool { return r == unicode.ReplacementChar || (unicode.IsControl(r) && r != '\t') }
	switch {
	case err != nil || strings.ContainsFunc(text, untypable):
		return "", errors.New("a passphrase must be one line of text, saved as UTF-8; for a random one, use base64")
	case text == "":
		return "", errors.New("the passphrase is empty")
	default:
		return text, nil
	}
}
