// Package govlink is what the keeper and package govcount ask of each other. The keeper holds the state and the
// ciphertexts, and knows nothing of x/gov. govcount reads x/gov's votes, and stores nothing.
package govlink

import (
	"context"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

// Gov is govcount's side.
type Gov interface {
	// CheckWiring says what the app has left out.
	CheckWiring(ctx sdk.Context) error
	// InVote is true of a proposal that x/gov has in its voting period. No other has any votes.
	InVote(ctx context.Context, proposalID uint64) (bool, error)
	// Choice is the option to which a delegate's present vote would give its lent power, for such a proposal.
	Choice(ctx context.Context, proposalID uint64, delegate sdk.AccAddress) (types.GovOption, error)
}

// Kite is the keeper's side.
type Kite interface {
	// CheckStakes settles the holders whose stake has changed, as far as a block's allowance goes.
	CheckStakes(ctx sdk.Context)
	// Lending is nil unless some power is lent that counts for x/gov.
	Lending(ctx sdk.Context) (*Lending, error)
	// LentBy is nil for an account that lends no stake.
	LentBy(ctx sdk.Context, address string) (*types.LentStake, error)
	// Unsettled lists the accounts whose stake has changed since it was last read.
	Unsettled(ctx sdk.Context) ([]string, error)
	// ActiveSlot is false for an account that is no active delegate.
	ActiveSlot(ctx sdk.Context, address string) (slot uint32, active bool, err error)

	// Close completes and records a count. It holds the proposal unless that gives a verdict at once.
	Close(ctx sdk.Context, count types.GovCount, deductions []types.GovDeduction) (types.GovCount, error)
	// Held is nil for a proposal that is not held.
	Held(ctx sdk.Context, proposalID uint64) (*types.GovCount, error)
	// AdvanceHolds makes some deductions, gives the counts that are out of time their fallback, and lists the held proposals.
	AdvanceHolds(ctx sdk.Context) ([]uint64, error)
	// Release ends a proposal's hold, if it has one. A count that has no verdict gets its fallback.
	Release(ctx sdk.Context, proposalID uint64) error
	// NoteVote refuses a vote on a held proposal. It charges no gas.
	NoteVote(ctx sdk.Context, proposalID uint64, voter sdk.AccAddress) error

	// Isolate keeps what work does only if it succeeds, and reports whether it did.
	Isolate(ctx sdk.Context, step string, work func(sdk.Context) error) bool
}

// Lending is all that is lent under the present committee key.
type Lending struct {
	KeyID     uint64
	PowerUnit math.Int
	Power     uint64
	// Shares gives the lent shares of a validator.
	Shares func(validator string) (math.LegacyDec, error)
}

type probeKey struct{}

// Probe calls into the app's wiring, and reports whether that led to [Answer]. Another module's hook may fail
// before Kite's is reached, which shows nothing, so a failure counts as an answer too.
func Probe(ctx sdk.Context, call func(sdk.Context) error) (answered bool) {
	defer func() { answered = recover() != nil || answered }()
	branch, _ := ctx.CacheContext()
	err := call(branch.WithValue(probeKey{}, &answered))
	return answered || err != nil
}

// Answer is true if ctx is a probe's, and then the caller must do nothing else.
func Answer(ctx context.Context) bool {
	answered, probing := ctx.Value(probeKey{}).(*bool)
	if probing {
		*answered = true
	}
	return probing
}
