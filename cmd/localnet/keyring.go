package localnet

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"

	backend "github.com/99designs/keyring"
	jose "github.com/dvsekhvalnov/jose2go"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/crypto/hd"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

// The SDK's test keyring is a folder of files under a password that everyone knows.
const (
	keyringFolder   = "keyring-test"
	keyringPassword = "test"
)

// testKeyring gathers new keys in memory, and saves them as the SDK's test keyring.
type testKeyring struct {
	keyring.Keyring
	items backend.Keyring
}

func newTestKeyring(cdc codec.Codec) testKeyring {
	items := backend.NewArrayKeyring(nil)
	return testKeyring{Keyring: keyring.NewInMemoryWithKeyring(items, cdc), items: items}
}

// add makes count keys, and returns their addresses.
func (k testKeyring) add(count int, name func(int) string) ([]sdk.AccAddress, error) {
	addresses := make([]sdk.AccAddress, count)
	for i := range addresses {
		key := secp256k1.GenPrivKey()
		if err := k.ImportPrivKeyHex(name(i), hex.EncodeToString(key.Key), string(hd.Secp256k1Type)); err != nil {
			return nil, err
		}
		addresses[i] = sdk.AccAddress(key.PubKey().Address())
	}
	return addresses, nil
}

// write saves the keys in home. The SDK's own writer stretches the password 8,192 times for each file,
// which protects nothing, and makes a thousand keys slow to write and to list. This one does it once.
func (k testKeyring) write(home string) error {
	dir := filepath.Join(home, keyringFolder)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	names, err := k.items.Keys()
	if err != nil {
		return err
	}
	for _, name := range names {
		item, err := k.items.Get(name)
		if err != nil {
			return err
		}
		plain, err := json.Marshal(item)
		if err != nil {
			return err
		}
		sealed, err := jose.EncryptBytes(plain, jose.PBES2_HS256_A128KW, jose.A256GCM, keyringPassword, jose.Header("p2c", 1))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), []byte(sealed), 0o600); err != nil {
			return err
		}
	}
	return nil
}
