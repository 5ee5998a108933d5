// Package vault keeps a committee member's secrets on disk.
//
// A vault is a 0700 directory with one 0600 file for each secret, named after its public key. A
// file is written whole and flushed, with its directory, before [Vault.Put] returns.
//
// With a passphrase, the directory also holds key.age: an age identity under scrypt, to which
// the other files are encrypted. So scrypt is paid once, on opening, and the age tool can read
// every file without Kite.
package vault

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"filippo.io/age"
	"github.com/gofrs/flock"

	"github.com/kitevote/kite/x/kite/client/internal/private"
)

const (
	dirMode  = 0o700
	fileMode = 0o600

	lockFile  = "daemon.lock"
	lockRetry = 200 * time.Millisecond
	// maxFileSize holds a backup of thousands of secrets.
	maxFileSize = 1 << 20
)

// Vault is one member's directory of secrets. It is not safe for concurrent use.
type Vault struct {
	dir string
	// identities is empty unless the vault is encrypted and unlocked. The first one encrypts.
	identities []age.Identity
}

// At returns a member's vault under a home directory. It touches no file.
func At(home, member string) *Vault {
	return &Vault{dir: filepath.Join(home, "committee", member)}
}

// Dir is the vault's directory.
func (v *Vault) Dir() string { return v.dir }

func (v *Vault) path(name string) string { return filepath.Join(v.dir, name) }

// Has reports whether a file is there, readable or not.
func (v *Vault) Has(name string) bool {
	_, err := os.Stat(v.path(name))
	return err == nil
}

// Load reads every secret. Files that it cannot read are left alone, and listed with their faults.
func (v *Vault) Load() (secrets Secrets, faults map[string]error, err error) {
	entries, err := os.ReadDir(v.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, err
	}
	faults = map[string]error{}
	for _, entry := range entries {
		name := entry.Name()
		if !namesSecret(name) {
			continue
		}
		secret, err := v.read(name)
		switch {
		case errors.Is(err, fs.ErrNotExist): // erased since the listing
		case err != nil:
			faults[name] = err
		default:
			secrets = append(secrets, secret)
		}
	}
	return secrets, faults, nil
}

func namesSecret(name string) bool {
	kind, _, _ := strings.Cut(name, "-")
	return Kind(kind) == Share || Kind(kind) == Transport || Kind(kind) == Reporter
}

func (v *Vault) read(name string) (Secret, error) {
	data, err := ReadFile(v.path(name))
	if err == nil && isEncrypted(data) {
		data, err = v.unseal(data)
	}
	if err != nil {
		return Secret{}, err
	}
	secret, err := decodeSecret(data)
	if err == nil && secret.FileName() != name {
		return Secret{}, fmt.Errorf("%w: its name should be %s; rename it, or delete it if it is a copy", ErrFormat, secret.FileName())
	}
	return secret, err
}

// Put stores a secret durably.
func (v *Vault) Put(secret Secret) error {
	data, err := secret.encode()
	if err == nil && (len(v.identities) > 0 || v.Encrypted()) {
		data, err = v.seal(data)
	}
	if err != nil {
		return err
	}
	return v.write(secret.FileName(), data)
}

// Erase deletes a secret.
func (v *Vault) Erase(secret Secret) error { return v.remove(secret.FileName()) }

func (v *Vault) remove(name string) error {
	if err := os.Remove(v.path(name)); err != nil {
		return err
	}
	return private.SyncDir(v.dir)
}

func (v *Vault) write(name string, data []byte) error {
	if err := v.create(); err != nil {
		return err
	}
	return private.WriteFile(v.path(name), data)
}

// create makes the directory, and flushes the two entries that lead to it from the home.
func (v *Vault) create() error {
	if err := os.MkdirAll(v.dir, dirMode); err != nil {
		return err
	}
	if err := os.Chmod(v.dir, dirMode); err != nil {
		return err
	}
	parent := filepath.Dir(v.dir)
	if err := private.SyncDir(parent); err != nil {
		return err
	}
	return private.SyncDir(filepath.Dir(parent))
}

// ReadFile reads a file that should be small, and refuses one that is not.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%w: %s is larger than %d bytes, so it is some other file", ErrFormat, path, maxFileSize)
	}
	return data, nil
}

// ErrBusy means that another process has acquired the vault.
var ErrBusy = errors.New("a daemon is using these secrets")

// TryAcquire makes the caller the vault's only daemon until it calls release or dies.
func (v *Vault) TryAcquire() (release func(), err error) {
	return v.acquire((*flock.Flock).TryLock)
}

// Acquire is TryAcquire that waits for its turn.
func (v *Vault) Acquire(ctx context.Context) (release func(), err error) {
	return v.acquire(func(lock *flock.Flock) (bool, error) { return lock.TryLockContext(ctx, lockRetry) })
}

func (v *Vault) acquire(take func(*flock.Flock) (bool, error)) (func(), error) {
	if err := v.create(); err != nil {
		return nil, err
	}
	lock := flock.New(v.path(lockFile), flock.SetPermissions(fileMode))
	if taken, err := take(lock); !taken {
		return nil, cmp.Or(err, ErrBusy)
	}
	// Closing the file frees the lock whatever Unlock says.
	return func() { _ = lock.Unlock() }, nil
}

// Busy reports whether some process has acquired the vault. It writes nothing.
func (v *Vault) Busy() bool {
	lock := flock.New(v.path(lockFile), flock.SetFlag(os.O_RDONLY))
	free, err := lock.TryRLock()
	_ = lock.Unlock()
	return err == nil && !free
}

// Tidy mends what a crash or a careless copy leaves behind: half-written files, loose modes, and
// plain secrets in an encrypted vault. The caller has acquired and unlocked the vault.
func (v *Vault) Tidy() error {
	entries, err := os.ReadDir(v.dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name, temporary := strings.CutPrefix(entry.Name(), ".")
		switch {
		case !namesSecret(name) && !strings.HasPrefix(name, keyFile):
		case temporary:
			err = v.remove(entry.Name())
		default:
			err = os.Chmod(v.path(name), fileMode)
		}
		if err != nil {
			return err
		}
	}
	if len(v.identities) == 0 {
		return nil
	}
	secrets, _, err := v.Load()
	if err != nil {
		return err
	}
	return v.putAll(secrets)
}

func (v *Vault) putAll(secrets Secrets) error {
	for _, secret := range secrets {
		if err := v.Put(secret); err != nil {
			return err
		}
	}
	return nil
}
