package vault

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"filippo.io/age"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/elgamal"
)

func TestBackup(t *testing.T) {
	dir, share := t.TempDir(), newShare(3)
	path := filepath.Join(dir, "backup")
	require.NoError(t, Backup{Member: "member", FromEncrypted: true, Secrets: Secrets{share}}.Write(path, "secret"))
	require.False(t, inTheClear(t, dir, share))
	require.ErrorIs(t, Backup{Member: "member", Secrets: Secrets{newShare(4)}}.Write(path, "secret"), fs.ErrExist)

	_, err := ReadBackup(path, "Secret")
	require.ErrorIs(t, err, ErrWrongPassphrase)
	backup, err := ReadBackup(path, "secret")
	require.NoError(t, err)
	require.Equal(t, "member", backup.Member)
	require.True(t, backup.FromEncrypted)
	require.True(t, share.Value().Equal(backup.Secrets[0].Value()))

	data, err := os.ReadFile(path)
	require.NoError(t, err)
	data[len(data)-1] ^= 1
	_, err = openBackup(data, "secret")
	require.ErrorIs(t, err, ErrFormat)
}

func TestBackupThatAsksForTooMuchWorkIsRefused(t *testing.T) {
	plain, err := Backup{Member: "member", Secrets: Secrets{newShare(1)}}.encode()
	require.NoError(t, err)
	recipient, err := age.NewScryptRecipient("secret")
	require.NoError(t, err)
	recipient.SetWorkFactor(workFactor + 3)
	data, err := encrypt(plain, recipient)
	require.NoError(t, err)
	_, err = openBackup(data, "secret")
	require.ErrorIs(t, err, ErrFormat)
}

// firstFormat is a share as the first release writes it. Every later release must read it.
const firstFormat = `{"version":1,"kind":"share","chain_id":"kite-1","round":2,"retired_at":"2030-01-02T03:04:05Z",` +
	`"public":"IQ+esfkXuNB6SboPMmrUoFhmOyuax9ESbl8m9l1nx5o=","secret":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAc="}`

func TestFirstFormat(t *testing.T) {
	label := Label{Kind: Share, ChainID: "kite-1", Round: 2, RetiredAt: time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)}
	data, err := NewSecret(label, elgamal.ScalarFromUint64(7)).encode()
	require.NoError(t, err)
	require.JSONEq(t, firstFormat, string(data))
}

func FuzzSecret(f *testing.F) {
	for _, seed := range []string{firstFormat, firstFormat[:90], "", "null", `{"version":2}`, `{"version":1,"kind":"reporter","secret":""}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		secret, err := decodeSecret(data)
		if err != nil {
			require.ErrorIs(t, err, ErrFormat)
			return
		}
		require.True(t, secret.Is(secret.Kind, elgamal.BaseMulVarTime(secret.Value()).Bytes()))
		require.True(t, namesSecret(secret.FileName()) && filepath.IsLocal(secret.FileName()))
	})
}

// FuzzBackup gives its input to both layers: the age file, and the text inside.
func FuzzBackup(f *testing.F) {
	plain := []byte(`{"version":1,"member":"member","secrets":[` + firstFormat + `]}`)
	sealed, err := encryptWithPassphrase(plain, "secret")
	require.NoError(f, err)
	for _, seed := range [][]byte{plain, sealed, sealed[:100], nil, []byte(firstFormat), []byte(`{"version":1,"member":"m","secrets":[null]}`)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		backup, err := openBackup(data, "secret")
		if err != nil {
			backup, err = decodeBackup(data)
		}
		if err != nil {
			require.ErrorIs(t, err, ErrFormat)
			return
		}
		require.NotEmpty(t, backup.Member)
		require.NotEmpty(t, backup.Secrets)
		for _, secret := range backup.Secrets {
			require.True(t, namesSecret(secret.FileName()) && filepath.IsLocal(secret.FileName()))
		}
	})
}

func TestABackupOpensWithEitherSpellingOfAnAccent(t *testing.T) {
	const composed, decomposed, mixed = "cr\u00e8me br\u00fbl\u00e9e", "cre\u0300me bru\u0302le\u0301e", "cr\u00e8me bru\u0302l\u00e9e"
	plain, err := Backup{Member: "member", Secrets: Secrets{newShare(1)}}.encode()
	require.NoError(t, err)
	opens := func(data []byte, passphrases ...string) {
		for _, passphrase := range passphrases {
			_, err := openBackup(data, passphrase)
			require.NoError(t, err, "%+q", passphrase)
		}
		_, err := openBackup(data, "creme brulee")
		require.ErrorIs(t, err, ErrWrongPassphrase)
	}
	for _, set := range []string{composed, decomposed, mixed} {
		data, err := encryptWithPassphrase(plain, set)
		require.NoError(t, err)
		opens(data, composed, decomposed, mixed, mixed+" ")

		// The first release encrypted with the passphrase as it came.
		recipient, err := age.NewScryptRecipient(set)
		require.NoError(t, err)
		recipient.SetWorkFactor(workFactor)
		data, err = encrypt(plain, recipient)
		require.NoError(t, err)
		if opens(data, set); set != mixed {
			opens(data, composed, decomposed)
		}
	}
}
