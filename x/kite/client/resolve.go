package client

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
	"github.com/kitevote/kite/x/kite/client/internal/match"
	"github.com/kitevote/kite/x/kite/types"
)

// maxKeyNameLength is well within the length of a file name, which a keyring may make of it.
const maxKeyNameLength = 200

// ErrAmbiguous means that a name belongs to one account on chain and to another in the keyring.
var ErrAmbiguous = errors.New("the name could mean two accounts")

// FindDelegate picks from delegates the one that an address, a registered name or a keyring name means,
// active or not. It asks the node nothing.
func (c *Client) FindDelegate(delegates []types.Delegate, name string) (types.Delegate, error) {
	name = strings.TrimSpace(name)
	address, err := c.addressOf(delegates, name)
	if err != nil {
		return types.Delegate{}, err
	}
	if address == "" {
		return types.Delegate{}, unknownDelegate(delegates, name)
	}
	i := slices.IndexFunc(delegates, func(d types.Delegate) bool { return d.Address == address })
	if i < 0 {
		return types.Delegate{}, chainerr.New(types.ErrNotDelegate, "%s has never registered; the delegates query lists those who have", name)
	}
	return delegates[i], nil
}

// addressOf is empty for a name that means nobody.
func (c *Client) addressOf(delegates []types.Delegate, name string) (string, error) {
	if address, err := sdk.AccAddressFromBech32(name); err == nil {
		return address.String(), nil
	}
	if name == "" {
		return "", nil
	}
	local, err := c.keyringAddress(name)
	if err != nil {
		return "", err
	}
	folded := types.FoldName(name)
	i := slices.IndexFunc(delegates, func(d types.Delegate) bool { return types.FoldName(d.Name) == folded })
	switch {
	case i < 0:
		return local, nil
	case local != "" && local != delegates[i].Address:
		return "", fmt.Errorf("%w: %q is %s on chain and %s in your keyring; give the address", ErrAmbiguous, name, delegates[i].Address, local)
	default:
		return delegates[i].Address, nil
	}
}

func (c *Client) keyringAddress(name string) (string, error) {
	if c.clientCtx.Keyring == nil || len(name) > maxKeyNameLength {
		return "", nil
	}
	record, err := c.clientCtx.Keyring.Key(name)
	if errors.Is(err, sdkerrors.ErrKeyNotFound) {
		return "", nil
	}
	if err != nil {
		return "", fmt.Errorf("looking for %q in the keyring: %w; give an address instead", name, chainerr.Tidy(err))
	}
	address, err := record.GetAddress()
	return address.String(), err
}

// unknownDelegate suggests names, but no addresses: a near miss of one is no reason to trust another.
func unknownDelegate(delegates []types.Delegate, name string) error {
	if strings.HasPrefix(types.FoldName(name), sdk.GetConfig().GetBech32AccountAddrPrefix()+"1") {
		return chainerr.New(types.ErrNotDelegate, "%.100q is not a valid address; copy it again", name)
	}
	var names []string
	for _, delegate := range delegates {
		if delegate.Active && delegate.Name != "" {
			names = append(names, delegate.Name)
		}
	}
	return chainerr.New(types.ErrNotDelegate, "no delegate or key is called %.100q; %s", name, match.Hint(name, names, "the delegates query lists them"))
}
