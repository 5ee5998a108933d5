package vault

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/kitevote/kite/circuits/elgamal"
)

// formatVersion is the format of secret files and of backups.
const formatVersion = 1

// ErrFormat means that a file is not one that this release can read.
var ErrFormat = errors.New("unreadable file")

// Kind is the one use of a secret.
type Kind string

const (
	// Share is a member's share of the committee key.
	Share Kind = "share"
	// Transport opens the shares dealt to a candidate in one round. With the deals, which are
	// public, it is as good as the share.
	Transport Kind = "transport"
	// Reporter opens one election's tally in one turn.
	Reporter Kind = "reporter"
)

// Label says what a secret is for. None of it is secret.
type Label struct {
	Kind Kind `json:"kind"`
	// ChainID is the chain that last had a use for the secret.
	ChainID string `json:"chain_id"`
	// Round is set for a share or a transport secret.
	Round uint64 `json:"round,omitempty"`
	// Election and Turn are set for a reporter's secret.
	Election uint64 `json:"election,omitempty"`
	Turn     uint64 `json:"turn,omitempty"`
	// RetiredAt is the block time at which the chain was first seen to have no more use for it.
	RetiredAt time.Time `json:"retired_at,omitzero"`
}

// Secret is a scalar with its label and its public key.
type Secret struct {
	Label
	value  elgamal.Scalar
	public []byte
}

// NewSecret labels a scalar.
func NewSecret(label Label, value elgamal.Scalar) Secret {
	return Secret{Label: label, value: value, public: elgamal.BaseMulSecret(value).Bytes()}
}

// Value is the scalar.
func (s Secret) Value() elgamal.Scalar { return s.value }

// Is reports whether s is the secret of that kind behind a key on chain.
func (s Secret) Is(kind Kind, public []byte) bool {
	return s.Kind == kind && bytes.Equal(s.public, public)
}

// FileName is the name of the secret's file.
func (s Secret) FileName() string { return FileName(s.Kind, s.public) }

// FileName names the file that holds the secret behind a public key. Since the name follows from
// the secret, storing one can never overwrite another.
func FileName(kind Kind, public []byte) string { return fmt.Sprintf("%s-%.16x", kind, public) }

type storedSecret struct {
	Version int `json:"version"`
	Label
	Public []byte `json:"public"`
	Value  []byte `json:"secret"`
}

func (s Secret) encode() ([]byte, error) {
	return json.Marshal(storedSecret{Version: formatVersion, Label: s.Label, Public: s.public, Value: s.value.Bytes()})
}

func decodeSecret(data []byte) (Secret, error) {
	var stored storedSecret
	if err := decodeVersioned(data, &stored); err != nil {
		return Secret{}, err
	}
	if stored.Kind != Share && stored.Kind != Transport && stored.Kind != Reporter {
		return Secret{}, fmt.Errorf("%w: it holds no known kind of secret", ErrFormat)
	}
	value, err := elgamal.ParseScalar(stored.Value)
	secret := NewSecret(stored.Label, value)
	if err != nil || !secret.Is(stored.Kind, stored.Public) {
		return Secret{}, fmt.Errorf("%w: its secret does not match its public key", ErrFormat)
	}
	return secret, nil
}

// decodeVersioned drops the JSON decoder's errors, which quote their input.
func decodeVersioned(data []byte, into any) error {
	var header struct {
		Version int `json:"version"`
	}
	if json.Unmarshal(data, &header) == nil && header.Version > formatVersion {
		return fmt.Errorf("%w: it has format %d and this release reads %d; use a newer release", ErrFormat, header.Version, formatVersion)
	}
	if header.Version != formatVersion || json.Unmarshal(data, into) != nil {
		return fmt.Errorf("%w: it is damaged, or is some other file", ErrFormat)
	}
	return nil
}

// Secrets is all that a vault or a backup holds.
type Secrets []Secret

// Find returns the secret of that kind behind a key on chain.
func (all Secrets) Find(kind Kind, public []byte) (Secret, bool) {
	for _, secret := range all {
		if secret.Is(kind, public) {
			return secret, true
		}
	}
	return Secret{}, false
}
