package types

import (
	"bytes"
	"slices"
	"time"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/threshold"
)

// Member finds a member by address.
func (c Committee) Member(address string) (Member, bool) {
	i := slices.IndexFunc(c.Members, func(m Member) bool { return m.Address == address })
	if i < 0 {
		return Member{}, false
	}
	return c.Members[i], true
}

// CheckReshare checks that a member deals its own share, which is what keeps the key the same.
func (c Committee) CheckReshare(dealer string, commitments threshold.Commitments) error {
	member, ok := c.Member(dealer)
	if !ok || !bytes.Equal(commitments.Constant().Bytes(), member.PublicShare) {
		return ErrKeyChanged.Wrap("the constant term is not the dealer's public share; deal the share that you hold")
	}
	return nil
}

// ClaimableAt is when member may take the report over from this turn, or false while the turn still
// lacks shares. A member that has had a turn in the cycle waits a second timeout. That gives the others
// theirs first, so a few members cannot pass the turn among themselves for ever, and still lets it
// try again when the others are away.
func (t Turn) ClaimableAt(member string, reportTimeout time.Duration) (time.Time, bool) {
	if t.Deadline == nil {
		return time.Time{}, false
	}
	if slices.Contains(t.Cycle, member) {
		return t.Deadline.Add(reportTimeout), true
	}
	return *t.Deadline, true
}

// Reencrypt applies shares that the chain has accepted to cells, which are under the committee key,
// and gives the same plaintexts under the key that the shares were encrypted to.
func Reencrypt(cells []byte, shares []DecryptionShare) (elgamal.Vector, error) {
	size := len(cells) / elgamal.CiphertextSize
	vector, err := elgamal.ParseTrustedVector(cells, size)
	if err != nil {
		return nil, err
	}
	indices := make([]uint32, len(shares))
	vectors := make([]elgamal.Vector, len(shares))
	for i, share := range shares {
		indices[i] = share.Index
		if vectors[i], err = elgamal.ParseTrustedVector(share.Vector, size); err != nil {
			return nil, err
		}
	}
	return threshold.Reencrypt(vector, indices, vectors)
}

func validateMembers(needed uint32, members []string) error {
	if len(members) == 0 || len(members) > threshold.MaxMembers {
		return ErrInvalidCommittee.Wrapf("got %d members; name 1 to %d", len(members), threshold.MaxMembers)
	}
	if needed == 0 || int64(needed) > int64(len(members)) {
		return ErrInvalidCommittee.Wrapf("the threshold is %d; it must be from 1 to the number of members, %d", needed, len(members))
	}
	for i, member := range members {
		if slices.ContainsFunc(members[:i], func(m string) bool { return FoldName(m) == FoldName(member) }) {
			return ErrInvalidCommittee.Wrapf("%.100q is named twice", member)
		}
	}
	return nil
}

// validateCandidates is validateMembers for a round, whose least membership may be left at zero.
func validateCandidates(needed, least uint32, members []string) error {
	if err := validateMembers(needed, members); err != nil {
		return err
	}
	if least != 0 && (least < needed || int64(least) > int64(len(members))) {
		return ErrInvalidCommittee.Wrapf("min_members is %d; it must be from the threshold, %d, to the number of members, %d", least, needed, len(members))
	}
	return nil
}
