package ceremony

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/google/renameio/v2/maybe"

	"github.com/kitevote/kite/circuits"
)

const (
	manifestName    = "manifest.json"
	manifestVersion = 1

	maxManifestSize = 64 << 10
	// maxKeySize is several times the size of the largest proving key.
	maxKeySize = 32 << 20
)

// manifest describes a folder of keys. Its hashes are SHA-256, in hexadecimal.
type manifest struct {
	Version          int               `json:"version"`
	TranscriptDigest string            `json:"transcript_digest"`
	Files            map[string]string `json:"files"`
}

func keyFileNames(name circuits.Name) (provingKey, verifyingKey string) {
	return string(name) + ".pk", string(name) + ".vk"
}

// WriteKeys fills a folder with key files, and last of all with a manifest of
// their hashes and the digest of the transcript that they came from.
func WriteKeys(dir string, pairs []circuits.KeyPair, digest []byte) error {
	if err := os.MkdirAll(dir, 0o755); err != nil { //nolint:gosec // keys are public
		return err
	}
	m := manifest{Version: manifestVersion, TranscriptDigest: hex.EncodeToString(digest), Files: map[string]string{}}
	write := func(name string, content []byte) error {
		m.Files[name] = hexHash(content)
		return maybe.WriteFile(filepath.Join(dir, name), content, publicFile)
	}
	for _, pair := range pairs {
		provingName, verifyingName := keyFileNames(pair.Name)
		if err := write(provingName, pair.ProvingKey); err != nil {
			return err
		}
		if err := write(verifyingName, pair.VerifyingKey); err != nil {
			return err
		}
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return maybe.WriteFile(filepath.Join(dir, manifestName), append(text, '\n'), publicFile)
}

// ReadKeys reads every circuit's keys from a folder that WriteKeys filled, with
// the digest of their transcript. It checks that they match the manifest and suit
// this release's circuits. Only the transcript can show where they came from.
func ReadKeys(dir string) (pairs []circuits.KeyPair, digest []byte, err error) {
	m, digest, err := readManifest(filepath.Join(dir, manifestName))
	if err != nil {
		return nil, nil, fmt.Errorf("%s is not a folder of keys from `kited ceremony finalize`: %w", dir, err)
	}
	for _, name := range circuits.Names() {
		pair, err := m.readPair(dir, name)
		if err != nil {
			return nil, nil, fmt.Errorf("keys in %s: %w", dir, err)
		}
		pairs = append(pairs, pair)
	}
	return pairs, digest, nil
}

func readManifest(path string) (m manifest, digest []byte, err error) {
	text, err := readFile(path, maxManifestSize)
	if err != nil {
		return m, nil, err
	}
	if err := json.Unmarshal(text, &m); err != nil {
		return m, nil, fmt.Errorf("%s: %w", manifestName, err)
	}
	if m.Version != manifestVersion {
		return m, nil, fmt.Errorf("%s has version %d, and this release reads version %d", manifestName, m.Version, manifestVersion)
	}
	if digest, err = hex.DecodeString(m.TranscriptDigest); err != nil || len(digest) != sha256.Size {
		return m, nil, fmt.Errorf("%s has no valid transcript digest", manifestName)
	}
	return m, digest, nil
}

func (m manifest) readPair(dir string, name circuits.Name) (pair circuits.KeyPair, err error) {
	read := func(file string) ([]byte, error) {
		content, err := readFile(filepath.Join(dir, file), maxKeySize)
		if err == nil && hexHash(content) != m.Files[file] {
			err = fmt.Errorf("%s does not match its hash in %s: copy the folder again", file, manifestName)
		}
		return content, err
	}
	pair.Name = name
	provingName, verifyingName := keyFileNames(name)
	if pair.ProvingKey, err = read(provingName); err != nil {
		return pair, err
	}
	if pair.VerifyingKey, err = read(verifyingName); err != nil {
		return pair, err
	}
	return pair, pair.Validate()
}

func hexHash(content []byte) string {
	digest := sha256.Sum256(content)
	return hex.EncodeToString(digest[:])
}

// publicFile is the mode of all that a ceremony writes: none of it is secret.
const publicFile = 0o644

// readFile reads a regular file of at most limit bytes.
func readFile(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file", path)
	case info.Size() > limit:
		return nil, fmt.Errorf("%s has %d bytes, and the limit is %d", path, info.Size(), limit)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content := make([]byte, info.Size())
	if _, err := io.ReadFull(file, content); err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	return content, nil
}
