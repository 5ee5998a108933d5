// Package sdkline has what the module does differently on each release line of the Cosmos SDK.
// This file is for v0.55. scripts/sdk053 has the one that takes its place on v0.53.
package sdkline

import (
	sdk "github.com/cosmos/cosmos-sdk/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
)

// CheckAuthority refuses a sender that is not the chain's authority, which is the module's unless the consensus params name one.
func CheckAuthority(ctx sdk.Context, authority, sender string) error {
	return sdk.ValidateAuthority(ctx, authority, sender)
}

// NamesAnotherAuthority reports whether an encoded update of the consensus params hands the chain's authority
// to an account other than its signer, or cannot be read.
func NamesAnotherAuthority(encoded []byte) bool {
	var update consensustypes.MsgUpdateParams
	return update.Unmarshal(encoded) != nil || update.Auth.GetAuthority() != "" && update.Auth.GetAuthority() != update.Authority
}
