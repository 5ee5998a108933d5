package input

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

const (
	// maxKeyNameLength is well within the length of a file name, which a keyring may make of it.
	maxKeyNameLength = 200
	// TreasuryName stands for the treasury's address, unless a key has that name.
	TreasuryName = "treasury"
)

// ErrNoAccount means that a text names no account.
var ErrNoAccount = errors.New("neither an address nor a key in the keyring")

// Address reads an account: an address, the name of a key, or "treasury". keys may be nil.
func Address(keys keyring.Keyring, typed string, treasury sdk.AccAddress) (sdk.AccAddress, error) {
	address, err := KeyOrAddress(keys, typed)
	if errors.Is(err, ErrNoAccount) && strings.TrimSpace(typed) == TreasuryName {
		return treasury, nil
	}
	return address, err
}

// KeyOrAddress is Address for a place where the treasury cannot be meant.
func KeyOrAddress(keys keyring.Keyring, typed string) (sdk.AccAddress, error) {
	typed = Trim(typed)
	if address, err := sdk.AccAddressFromBech32(strings.TrimSpace(typed)); err == nil {
		return address, nil
	}
	if keys != nil && typed != "" && len(typed) <= maxKeyNameLength {
		record, err := keys.Key(typed)
		if err == nil {
			return record.GetAddress()
		}
		if !errors.Is(err, sdkerrors.ErrKeyNotFound) {
			return nil, fmt.Errorf("looking for %q in the keyring: %w; give an address instead", typed, err)
		}
	}
	if LooksLikeAddress(typed) {
		return nil, fmt.Errorf("%.100q is %w; an address has a checksum, so copy it again", typed, ErrNoAccount)
	}
	return nil, Advise(fmt.Errorf("%.100q is %w", typed, ErrNoAccount), "check it, and --home")
}

// LooksLikeAddress reports whether typed starts as this chain's addresses do.
func LooksLikeAddress(typed string) bool {
	return strings.HasPrefix(strings.ToLower(typed), sdk.GetConfig().GetBech32AccountAddrPrefix()+"1")
}

// Validator reads a validator's address, or the account that operates it.
func Validator(keys keyring.Keyring, typed string) (sdk.ValAddress, error) {
	if address, err := sdk.ValAddressFromBech32(strings.TrimSpace(typed)); err == nil {
		return address, nil
	}
	operator, err := KeyOrAddress(keys, typed)
	return sdk.ValAddress(operator), err
}

// Committee reads a threshold, and then the members' accounts.
func Committee(keys keyring.Keyring, typed []string) (threshold uint32, members []string, err error) {
	if threshold, err = Whole[uint32](typed[0]); err != nil {
		return 0, nil, fault(typed[0], "is not a threshold: give the number of members that it takes to decrypt")
	}
	for _, member := range typed[1:] {
		address, err := KeyOrAddress(keys, member)
		if err != nil {
			return 0, nil, err
		}
		members = append(members, address.String())
	}
	return threshold, members, nil
}
