// Package testkeys gives tests real Groth16 keys without a set-up in each run.
//
// Keys are made once and kept in the user's cache directory, under names that
// change with the circuits. A file lock lets the test binaries of several packages
// share them. They are test keys: never put them in a real chain.
package testkeys

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/gofrs/flock"
	"github.com/google/renameio/v2/maybe"

	"github.com/kitevote/kite/circuits"
)

// Pairs returns the key files of every circuit. Callers must not change the bytes.
func Pairs(tb testing.TB) []circuits.KeyPair {
	tb.Helper()
	var pairs []circuits.KeyPair
	for _, name := range circuits.Names() {
		pairs = append(pairs, get(tb, name).pair)
	}
	return pairs
}

// Proving returns a circuit's proving key.
func Proving(tb testing.TB, name circuits.Name) *circuits.ProvingKey {
	tb.Helper()
	return get(tb, name).proving
}

// Verifying returns a circuit's verifying key.
func Verifying(tb testing.TB, name circuits.Name) *circuits.VerifyingKey {
	tb.Helper()
	return get(tb, name).verifying
}

type keys struct {
	pair      circuits.KeyPair
	proving   *circuits.ProvingKey
	verifying *circuits.VerifyingKey
}

var (
	mu     sync.Mutex
	loaded = map[circuits.Name]keys{}
)

func get(tb testing.TB, name circuits.Name) keys {
	tb.Helper()
	mu.Lock()
	defer mu.Unlock()
	if k, ok := loaded[name]; ok {
		return k
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = tb.TempDir()
	}
	k, err := load(filepath.Join(cache, "kite", "test-keys"), name)
	if err != nil {
		tb.Fatalf("test keys for the %s circuit: %v", name, err)
	}
	loaded[name] = k
	return k
}

func load(dir string, name circuits.Name) (k keys, err error) {
	if k.pair, err = cachedPair(dir, name); err != nil {
		return k, err
	}
	digest := sha256.Sum256(k.pair.ProvingKey)
	if k.proving, err = circuits.ParseProvingKey(name, k.pair.ProvingKey, digest[:]); err != nil {
		return k, err
	}
	k.verifying, err = circuits.ParseVerifyingKey(name, k.pair.VerifyingKey)
	return k, err
}

// cachedPair makes new keys if the cached ones are missing or unusable.
func cachedPair(dir string, name circuits.Name) (pair circuits.KeyPair, err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return pair, err
	}
	stem := filepath.Join(dir, fmt.Sprintf("%s-%.16s", name, name.Fingerprint()))
	lock := flock.New(stem + ".lock")
	if err := lock.Lock(); err != nil {
		return pair, err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()

	pair.Name = name
	pair.ProvingKey, _ = os.ReadFile(stem + ".pk")
	pair.VerifyingKey, _ = os.ReadFile(stem + ".vk")
	if pair.Validate() == nil {
		return pair, nil
	}
	if pair, err = circuits.TestSetup(name); err != nil {
		return pair, err
	}
	if err := maybe.WriteFile(stem+".pk", pair.ProvingKey, 0o600); err != nil {
		return pair, err
	}
	return pair, maybe.WriteFile(stem+".vk", pair.VerifyingKey, 0o600)
}
