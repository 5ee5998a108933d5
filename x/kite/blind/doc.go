// Package blind finds an election's outcome from its encrypted totals without
// ever decrypting them. Fewer than t members learn no more than the public does,
// and the outcome is right even if every member cheats. docs/blind-tally.md has
// the protocol and the argument.
//
// A [Tally] is a state machine that the chain, auditors and members all run. It
// goes through some of the stages, each made of batches of comparisons:
//
//	Quorum ─┬─▶ Approval
//	        ├─▶ Majority ─▶ Bracket ─▶ RunnerUp ─▶ Lead ─▶ Winner
//	        └────────────────▲
//
// Each batch takes five steps, and each step but Solve takes a [Move] from t
// different members:
//
//	Mask ─▶ Open ─▶ Solve ─▶ Stir ─▶ Read
//
// A member makes its move with [Tally.Contribute], and keeps no secret afterwards.
// Anyone finds the discrete logs of [Tally.MaskedSums], and makes that move with
// [Tally.Solution]. [Tally.Apply] verifies a move and returns the next state.
//
// Every function but Contribute is deterministic, checks sizes before any curve
// work, and returns an error for any bad input. Bad points and lengths wrap the
// errors of package elgamal.
package blind

import "errors"

// A refused move wraps one of these errors, or one of package elgamal.
var (
	ErrEpoch    = errors.New("the step is from another epoch")
	ErrBatch    = errors.New("the step is from another batch")
	ErrEarly    = errors.New("the step is early")
	ErrLate     = errors.New("the step is over")
	ErrRepeated = errors.New("the member has acted in this step")
	ErrTurn     = errors.New("the step is out of turn")
	ErrInput    = errors.New("the step is for another election, or other ciphertexts")
	ErrIdentity = errors.New("a ciphertext's first point is the identity")
	ErrProof    = errors.New("the step's proof does not hold")
	ErrSum      = errors.New("a masked sum is not what the shares open to")
)
