package vault

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/kitevote/kite/x/kite/client/internal/private"
)

// Backup is a copy of a member's secrets. On disk it is always encrypted with a passphrase.
type Backup struct {
	Member string
	// FromEncrypted says that the vault had a passphrase, so a restored one should have one too.
	FromEncrypted bool
	Secrets       Secrets
}

type storedBackup struct {
	Version       int               `json:"version"`
	Member        string            `json:"member"`
	FromEncrypted bool              `json:"from_encrypted"`
	Secrets       []json.RawMessage `json:"secrets"`
}

// Write stores the backup durably in a new file. It never replaces one.
func (b Backup) Write(path, passphrase string) error {
	data, err := b.encode()
	if err == nil {
		data, err = encryptWithPassphrase(data, passphrase)
	}
	if err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, fileMode)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return private.SyncDir(filepath.Dir(path))
}

// ReadBackup opens a backup file.
func ReadBackup(path, passphrase string) (Backup, error) {
	data, err := ReadFile(path)
	if err != nil {
		return Backup{}, err
	}
	backup, err := openBackup(data, passphrase)
	if err != nil {
		return Backup{}, fmt.Errorf("%s: %w", path, err)
	}
	return backup, nil
}

func openBackup(data []byte, passphrase string) (Backup, error) {
	plain, err := decryptWithPassphrase(data, passphrase)
	if err != nil {
		return Backup{}, err
	}
	return decodeBackup(plain)
}

func (b Backup) encode() ([]byte, error) {
	stored := storedBackup{Version: formatVersion, Member: b.Member, FromEncrypted: b.FromEncrypted}
	for _, secret := range b.Secrets {
		data, err := secret.encode()
		if err != nil {
			return nil, err
		}
		stored.Secrets = append(stored.Secrets, data)
	}
	return json.Marshal(stored)
}

func decodeBackup(data []byte) (Backup, error) {
	var stored storedBackup
	if err := decodeVersioned(data, &stored); err != nil {
		return Backup{}, err
	}
	if stored.Member == "" || len(stored.Secrets) == 0 {
		return Backup{}, fmt.Errorf("%w: it is not a backup of a member's secrets", ErrFormat)
	}
	backup := Backup{Member: stored.Member, FromEncrypted: stored.FromEncrypted}
	for i, data := range stored.Secrets {
		secret, err := decodeSecret(data)
		if err != nil {
			return Backup{}, fmt.Errorf("secret %d: %w", i+1, err)
		}
		backup.Secrets = append(backup.Secrets, secret)
	}
	return backup, nil
}
