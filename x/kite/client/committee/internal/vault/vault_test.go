package vault

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
)

func TestMain(m *testing.M) {
	workFactor = 4
	os.Exit(m.Run())
}

func newShare(round uint64) Secret {
	return NewSecret(Label{Kind: Share, ChainID: "kite-1", Round: round}, elgamal.RandomScalar())
}

// reopen is the vault as a new process finds it.
func reopen(v *Vault) *Vault { return &Vault{dir: v.dir} }

func requireHolds(t *testing.T, v *Vault, want ...Secret) {
	t.Helper()
	secrets, faults, err := v.Load()
	require.NoError(t, err)
	require.Empty(t, faults)
	require.Len(t, secrets, len(want))
	for _, secret := range want {
		got, held := secrets.Find(secret.Kind, secret.public)
		require.True(t, held)
		require.Equal(t, secret.Label, got.Label)
		require.True(t, secret.Value().Equal(got.Value()))
	}
}

func inTheClear(t *testing.T, dir string, secret Secret) (found bool) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		require.NoError(t, err)
		found = found || bytes.Contains(data, []byte(base64.StdEncoding.EncodeToString(secret.Value().Bytes())))
	}
	return found
}

func requireMode(t *testing.T, path string, want fs.FileMode) {
	t.Helper()
	info, err := os.Stat(path)
	require.NoError(t, err)
	require.Equal(t, want, info.Mode().Perm(), path)
}

func TestPutNeverReplacesAnotherSecret(t *testing.T) {
	v := At(t.TempDir(), "member")
	requireHolds(t, v)
	first, sameLabel := newShare(1), newShare(1)
	require.NoError(t, v.putAll(Secrets{first, sameLabel, first}))
	requireHolds(t, reopen(v), first, sameLabel)

	secrets, _, _ := v.Load()
	_, held := secrets.Find(Transport, first.public)
	require.False(t, held, "a secret serves its own kind only")

	require.NoError(t, v.Erase(first))
	requireHolds(t, v, sameLabel)
}

func TestFileModes(t *testing.T) {
	v, share := At(t.TempDir(), "member"), newShare(1)
	release, err := v.TryAcquire()
	require.NoError(t, err)
	defer release()
	require.NoError(t, v.Put(share))
	requireMode(t, v.path(share.FileName()), 0o600)
	require.NoError(t, v.SetPassphrase("secret"))
	backup := filepath.Join(t.TempDir(), "backup")
	require.NoError(t, Backup{Member: "member", Secrets: Secrets{share}}.Write(backup, "secret"))

	requireMode(t, v.Dir(), 0o700)
	for _, path := range []string{v.path(share.FileName()), v.path(keyFile), v.path(lockFile), backup} {
		requireMode(t, path, 0o600)
	}
}

func TestTidyMendsACrashAndACarelessCopy(t *testing.T) {
	v, share, copied := At(t.TempDir(), "member"), newShare(1), newShare(2)
	require.NoError(t, v.Put(share))
	require.NoError(t, v.SetPassphrase("secret"))
	plain, err := copied.encode()
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(v.path(copied.FileName()), plain, 0o600))
	require.NoError(t, os.WriteFile(v.path("."+copied.FileName()+"123"), plain, 0o600))
	require.NoError(t, os.WriteFile(v.path(".notes"), nil, 0o600))
	require.NoError(t, os.Chmod(v.path(keyFile), 0o644))
	require.NoError(t, os.Chmod(v.Dir(), 0o755))

	require.NoError(t, v.Tidy())
	requireHolds(t, v, share, copied)
	require.False(t, inTheClear(t, v.Dir(), copied))
	require.True(t, v.Has(".notes"), "other files are the operator's")
	requireMode(t, v.path(keyFile), 0o600)
	requireMode(t, v.Dir(), 0o700)
}

func TestPassphrase(t *testing.T) {
	v, before, after := At(t.TempDir(), "member"), newShare(1), newShare(2)
	require.NoError(t, v.Put(before))
	require.True(t, inTheClear(t, v.Dir(), before))
	require.NoError(t, v.SetPassphrase("old"))
	require.NoError(t, v.Put(after))
	require.False(t, inTheClear(t, v.Dir(), before) || inTheClear(t, v.Dir(), after))

	locked := reopen(v)
	require.ErrorIs(t, locked.Unlock(""), ErrLocked)
	require.ErrorIs(t, locked.Unlock("Old"), ErrWrongPassphrase)
	require.ErrorIs(t, locked.Put(newShare(3)), ErrLocked)
	require.ErrorIs(t, locked.SetPassphrase("other"), ErrLocked)
	_, faults, err := locked.Load()
	require.NoError(t, err)
	require.ErrorIs(t, faults[before.FileName()], ErrLocked)

	oldKey, err := os.ReadFile(v.path(keyFile))
	require.NoError(t, err)
	require.NoError(t, v.SetPassphrase("new"))
	v = reopen(v)
	require.ErrorIs(t, v.Unlock("old"), ErrWrongPassphrase)
	require.NoError(t, v.Unlock("new"))
	require.Len(t, v.identities, 1)
	requireHolds(t, v, before, after)

	require.NoError(t, os.WriteFile(v.path(keyFile), oldKey, 0o600))
	require.NoError(t, v.Unlock("old"))
	secrets, _, err := v.Load()
	require.NoError(t, err)
	require.Empty(t, secrets, "the old key file and passphrase open nothing")
}

func TestPassphraseChangeCutShortLosesNothing(t *testing.T) {
	v, moved, unmoved := At(t.TempDir(), "member"), newShare(1), newShare(2)
	require.NoError(t, v.putAll(Secrets{moved, unmoved}))
	require.NoError(t, v.SetPassphrase("old"))
	fresh, err := age.GenerateX25519Identity()
	require.NoError(t, err)
	require.NoError(t, v.storeIdentities("new", []age.Identity{fresh, v.identities[0]}))
	require.NoError(t, v.Put(moved))

	v = reopen(v)
	require.NoError(t, v.Unlock("new"))
	requireHolds(t, v, moved, unmoved)
}

func TestNoSecretIsWrittenThatARestartCouldNotRead(t *testing.T) {
	v := At(t.TempDir(), "member")
	require.NoError(t, v.SetPassphrase("secret"))
	require.NoError(t, os.Remove(v.path(keyFile)))
	require.ErrorContains(t, v.Put(newShare(1)), "has gone")
}

func TestBadFilesAreReportedAndLeftAlone(t *testing.T) {
	share := newShare(1)
	good, err := share.encode()
	require.NoError(t, err)
	other, err := newShare(1).encode()
	require.NoError(t, err)
	text := base64.StdEncoding.EncodeToString(share.Value().Bytes())
	replace := func(old, with string) string { return strings.Replace(string(good), old, with, 1) }

	for name, c := range map[string]struct{ content, fault string }{
		"empty":          {"", "damaged"},
		"cut short":      {string(good[:len(good)-2]), "damaged"},
		"no version":     {replace(`"version":1,`, ""), "damaged"},
		"later version":  {replace(`"version":1`, `"version":2`), "newer release"},
		"unknown kind":   {replace(`"share"`, `"other"`), "no known kind"},
		"changed secret": {replace(text, base64.StdEncoding.EncodeToString(elgamal.RandomScalar().Bytes())), "does not match"},
		"misnamed":       {string(other), "its name should be"},
		"without a key":  {"age-encryption.org/v1\n", keyFile},
		"huge":           {string(good) + strings.Repeat(" ", maxFileSize), "larger than"},
	} {
		t.Run(name, func(t *testing.T) {
			v, sound := At(t.TempDir(), "member"), newShare(2)
			require.NoError(t, v.Put(sound))
			require.NoError(t, os.WriteFile(v.path(share.FileName()), []byte(c.content), 0o600))

			secrets, faults, err := v.Load()
			require.NoError(t, err)
			require.Len(t, secrets, 1)
			fault := faults[share.FileName()]
			require.ErrorIs(t, fault, ErrFormat)
			require.ErrorContains(t, fault, c.fault)
			require.NotContains(t, fault.Error(), text)

			require.ErrorContains(t, v.SetPassphrase("secret"), share.FileName())
			require.NoError(t, v.Tidy())
			require.True(t, v.Has(share.FileName()))
		})
	}
}

func TestOneDaemonAtATime(t *testing.T) {
	home := t.TempDir()
	v := At(home, "member")
	require.False(t, v.Busy())
	require.NoDirExists(t, v.Dir())
	release, err := v.TryAcquire()
	require.NoError(t, err)
	require.True(t, v.Busy())
	_, err = reopen(v).TryAcquire()
	require.ErrorIs(t, err, ErrBusy)

	releaseOther, err := At(home, "other").TryAcquire()
	require.NoError(t, err)
	releaseOther()

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = v.Acquire(cancelled)
	require.ErrorIs(t, err, context.Canceled)

	go release()
	release, err = reopen(v).Acquire(t.Context())
	require.NoError(t, err)
	release()
	require.False(t, v.Busy())
}

func TestSecretsDoNotPrint(t *testing.T) {
	share := newShare(1)
	printed := fmt.Sprintf("%v %+v %#v %x", share, share, share, share)
	require.NotContains(t, printed, share.Value().BigInt().String())
	require.NotContains(t, printed, fmt.Sprintf("%x", share.Value().BigInt().Bits()[0]))
}
