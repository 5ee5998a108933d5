package types

import "github.com/kitevote/kite/circuits/elgamal"

// Limits on what users write, in bytes of UTF-8. They keep a page of any list under gRPC's 4 MiB.
const (
	MaxNameLength        = 64
	MaxStatementLength   = 1024
	MaxTitleLength       = 256
	MaxDescriptionLength = 64 << 10
	MaxOptionLength      = 64
	MaxTopicLength       = 32
	MaxReasonLength      = 1024
)

// shortDescriptionLength is the limit while the max_description_bytes param is zero.
const shortDescriptionLength = 16 << 10

// Limits on a proposal's messages.
const (
	MaxProposalMessages = 32
	MaxProposalBytes    = 64 << 10
)

const (
	// MaxTotalPower is the most power in escrow or following stake, so that every sum can be decrypted and proven.
	MaxTotalPower = 1<<elgamal.MaxPlaintextBits - 1
	// KeyChunkSize is the most bytes in a piece of a proving key: well within a transaction and a reply.
	KeyChunkSize = 256 << 10
	// MaxKeyChunks allows a proving key of 32 MiB.
	MaxKeyChunks = 128
)
