// Package threshold is the mathematics of the committee: n members hold shares
// of one ElGamal key, any t of them can decrypt, and the key itself never exists
// in one place. Member indices count from 1.
//
// # Making a key
//
// Each member announces a transport key ([ProveKey]) and then deals ([NewDeal]):
// it picks a polynomial f of degree t−1, publishes Feldman commitments to its
// coefficients, and encrypts f(i) to member i. The chain checks the form of a
// deal ([VerifyDeal]), but only member i can check f(i) ([OpenShare]). If that is
// wrong, a complaint ([NewComplaint]) opens this one share for all to judge
// ([VerifyComplaint]). The key is the sum of the deals that stand
// ([CombineCommitments], [CombineShares]).
//
// A resharing is the same round, except that each old member deals its own share
// and the deals are weighted so that the key stays. The caller must check that
// the constant term of each such deal is its dealer's old public share.
//
// As in Pedersen's protocol, the last dealer can bias the key, though not learn it.
//
// # Decrypting for one reader
//
// Plain decryption shares would show a tally to everyone. Each member instead
// encrypts its share to a reporter's key ([NewDecryptionShare]), and [Reencrypt]
// turns t of them into the same tally under that key. For figures that are meant
// to be public, the reporter's key is G, whose secret is 1.
//
// # On chain
//
// Functions that take no secret are deterministic, check sizes before any curve
// work, and return an error for any bad input. Bad points and lengths wrap the
// errors of package elgamal. Every proof is bound to a [transcript.Context].
package threshold

import "errors"

// MaxMembers bounds a committee, and with it the work of every function here.
const MaxMembers = 32

var (
	// ErrInvalidProof means that a well-formed proof does not show its statement.
	ErrInvalidProof = errors.New("invalid proof")
	// ErrCommitmentLength means that a polynomial does not have exactly t commitments.
	// With more, a dealer would raise the threshold for everyone.
	ErrCommitmentLength = errors.New("wrong number of commitments")
	// ErrBadShare means that a dealer cheated a member, who should complain.
	ErrBadShare = errors.New("share does not match the dealer's commitments")
	// ErrFalseComplaint means that the share that a complaint opens is good.
	ErrFalseComplaint = errors.New("false complaint: the share matches the dealer's commitments")
	// ErrCommittee means that the caller's threshold, indices or keys make no committee.
	ErrCommittee = errors.New("invalid committee")
)
