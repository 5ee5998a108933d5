package vault

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"filippo.io/age"
	"golang.org/x/text/unicode/norm"
)

const keyFile = "key.age"

// workFactor is age's own default: 256 MiB and about a second.
var workFactor = 18

var (
	// ErrLocked means that a passphrase is needed.
	ErrLocked = errors.New("the secrets are encrypted, and no passphrase was given")
	// ErrWrongPassphrase means that a passphrase does not open a file.
	ErrWrongPassphrase = errors.New("wrong passphrase")
)

// Encrypted reports whether the vault has a passphrase.
func (v *Vault) Encrypted() bool { return v.Has(keyFile) }

// Unlock opens an encrypted vault. It does nothing to a plain one.
func (v *Vault) Unlock(passphrase string) error {
	if !v.Encrypted() {
		return nil
	}
	if passphrase == "" {
		return ErrLocked
	}
	data, err := ReadFile(v.path(keyFile))
	if err == nil {
		data, err = decryptWithPassphrase(data, passphrase)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", v.path(keyFile), err)
	}
	if v.identities, err = age.ParseIdentities(bytes.NewReader(data)); err != nil {
		return fmt.Errorf("%s: %w: it holds no age identity", v.path(keyFile), ErrFormat)
	}
	return nil
}

// SetPassphrase encrypts every secret to a fresh identity, so that the old passphrase with an old
// copy of key.age opens nothing written from now on. After a crash at any point, one of the two
// passphrases opens everything. The caller has acquired and unlocked the vault.
func (v *Vault) SetPassphrase(passphrase string) error {
	secrets, err := v.loadWhole()
	if err != nil {
		return err
	}
	fresh, err := age.GenerateX25519Identity()
	if err != nil {
		return err
	}
	if err := v.storeIdentities(passphrase, append([]age.Identity{fresh}, v.identities...)); err != nil {
		return err
	}
	if err := v.putAll(secrets); err != nil || len(v.identities) == 1 {
		return err
	}
	return v.storeIdentities(passphrase, v.identities[:1])
}

// loadWhole is Load for callers that would lose what they cannot read.
func (v *Vault) loadWhole() (Secrets, error) {
	if v.Encrypted() && len(v.identities) == 0 {
		return nil, ErrLocked
	}
	secrets, faults, err := v.Load()
	if len(faults) > 0 {
		name := slices.Min(slices.Collect(maps.Keys(faults)))
		return nil, fmt.Errorf("%s: %w; restore it, or move it out of the directory", v.path(name), faults[name])
	}
	return secrets, err
}

func (v *Vault) storeIdentities(passphrase string, identities []age.Identity) error {
	var text []byte
	for _, identity := range identities {
		text = fmt.Appendln(text, identity)
	}
	data, err := encryptWithPassphrase(text, passphrase)
	if err != nil {
		return err
	}
	if err := v.write(keyFile, data); err != nil {
		return err
	}
	v.identities = identities
	return nil
}

func (v *Vault) seal(plain []byte) ([]byte, error) {
	if len(v.identities) == 0 {
		return nil, ErrLocked
	}
	// A share written now could not be read after a restart, so it must not be confirmed.
	if !v.Encrypted() {
		return nil, fmt.Errorf("%s has gone; put it back, or start again from a backup", v.path(keyFile))
	}
	identity, ok := v.identities[0].(*age.X25519Identity)
	if !ok {
		return nil, fmt.Errorf("%s: %w: its first identity is not X25519", v.path(keyFile), ErrFormat)
	}
	return encrypt(plain, identity.Recipient())
}

func (v *Vault) unseal(data []byte) ([]byte, error) {
	if len(v.identities) == 0 && v.Encrypted() {
		return nil, ErrLocked
	}
	plain, err := decrypt(data, v.identities...)
	if err != nil {
		return nil, fmt.Errorf("%w: it is damaged, or the %s that opens it is not beside it", ErrFormat, keyFile)
	}
	return plain, nil
}

func isEncrypted(data []byte) bool { return bytes.HasPrefix(data, []byte("age-encryption.org/")) }

func encryptWithPassphrase(plain []byte, passphrase string) ([]byte, error) {
	recipient, err := age.NewScryptRecipient(norm.NFC.String(passphrase))
	if err != nil {
		return nil, err
	}
	recipient.SetWorkFactor(workFactor)
	return encrypt(plain, recipient)
}

// decryptWithPassphrase tries each way to spell the passphrase's accents: systems differ on whether é is one
// character or two, and the first release encrypted with whichever it was given. Last, it tries without
// the spaces that an editor may have added.
func decryptWithPassphrase(data []byte, passphrase string) (plain []byte, err error) {
	spellings := []string{norm.NFC.String(passphrase), passphrase, norm.NFD.String(passphrase)}
	if trimmed := strings.TrimSpace(spellings[0]); trimmed != spellings[0] && trimmed != "" {
		spellings = append(spellings, trimmed)
	}
	for _, spelling := range slices.Compact(spellings) {
		if plain, err = decryptWithExactly(data, spelling); !errors.Is(err, ErrWrongPassphrase) {
			break
		}
	}
	return plain, err
}

func decryptWithExactly(data []byte, passphrase string) ([]byte, error) {
	identity, err := age.NewScryptIdentity(passphrase)
	if err != nil {
		return nil, err
	}
	// Without a cap, a file could make scrypt take all memory.
	identity.SetMaxWorkFactor(workFactor + 2)
	plain, err := decrypt(data, identity)
	var mismatch *age.NoIdentityMatchError
	switch {
	case errors.As(err, &mismatch) && slices.Contains(mismatch.StanzaTypes, "scrypt"):
		return nil, ErrWrongPassphrase
	case err != nil:
		// age's errors quote the file, which may be a plain secret given by mistake.
		return nil, fmt.Errorf("%w: it is damaged, or was not encrypted with a passphrase", ErrFormat)
	default:
		return plain, nil
	}
}

func encrypt(plain []byte, recipient age.Recipient) ([]byte, error) {
	reader, err := age.EncryptReader(bytes.NewReader(plain), recipient)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}

func decrypt(data []byte, identities ...age.Identity) ([]byte, error) {
	reader, err := age.Decrypt(bytes.NewReader(data), identities...)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}
