package types

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"

	"github.com/cosmos/gogoproto/proto"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
)

var _ authz.Authorization = (*MessageAuthorization)(nil)

// NewMessageAuthorization is the one authorization that accepts msg, which must be one of Kite's.
func NewMessageAuthorization(msg sdk.Msg) (*MessageAuthorization, error) {
	encoded, err := proto.Marshal(msg)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(encoded)
	a := &MessageAuthorization{Msg: sdk.MsgTypeURL(msg), Sha256: hex.EncodeToString(digest[:])}
	switch m := msg.(type) {
	case *MsgDelegate:
		a.showLending(m.Amount, m.Parts)
	case *MsgRedelegate:
		a.showLending(m.Amount, m.Parts)
		a.Topic = m.Topic
	case *MsgUndelegate:
		a.Topic = m.Topic
	case *MsgCreateElection:
		a.Topic = m.Topic
	case *MsgRegister:
		a.Amount, a.WholeStake = new(m.Stake), m.FollowStake
	case *MsgAddStake:
		a.Amount = new(m.Amount)
	case *MsgReduceStake:
		a.Amount = new(m.Amount)
	}
	return a, a.ValidateBasic()
}

// showLending leaves out the zero amount of a staked delegation, which would read as if nothing were lent.
func (a *MessageAuthorization) showLending(amount sdk.Coin, parts uint32) {
	if a.WholeStake = parts > 0; !a.WholeStake {
		a.Amount = &amount
	}
}

// MsgTypeURL implements [authz.Authorization].
func (a *MessageAuthorization) MsgTypeURL() string { return a.Msg }

// ValidateBasic refuses other modules' messages, since their amounts would not be shown.
func (a *MessageAuthorization) ValidateBasic() error {
	if !slices.ContainsFunc(allMsgs(), func(msg sdk.Msg) bool { return sdk.MsgTypeURL(msg) == a.Msg }) {
		return ErrOtherMessage.Wrapf("%.100q is not one of Kite's messages; sign it whole", a.Msg)
	}
	if digest, err := hex.DecodeString(a.Sha256); err != nil || len(digest) != sha256.Size || hex.EncodeToString(digest) != a.Sha256 {
		return ErrInvalidLength.Wrapf("give the message's SHA-256 as %d lower-case hexadecimal digits", 2*sha256.Size)
	}
	if a.Amount != nil && a.Amount.Validate() != nil {
		return ErrInvalidAmount.Wrap("the grant's amount is not a valid one")
	}
	return ValidateTopic(a.Topic)
}

// Accept takes the one message, and uses the grant up. The transaction has paid for each byte that it hashes.
func (a *MessageAuthorization) Accept(_ context.Context, msg sdk.Msg) (authz.AcceptResponse, error) {
	fitting, err := NewMessageAuthorization(msg)
	switch {
	case err != nil:
	case a.Msg != fitting.Msg || a.Sha256 != fitting.Sha256:
		err = ErrOtherMessage.Wrapf("it names the hash %s, and this message has %s; sign a grant for this one", a.Sha256, fitting.Sha256)
	case !a.Amount.Equal(fitting.Amount) || a.WholeStake != fitting.WholeStake || a.Topic != fitting.Topic:
		err = ErrOtherMessage.Wrap("it shows another amount, stake or topic than the message has; sign a true one")
	}
	return authz.AcceptResponse{Accept: err == nil, Delete: err == nil}, err
}
