package client

import (
	"errors"
	"fmt"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// ErrAmbiguous means that a name belongs to one account on chain and to another in the keyring.
var ErrAmbiguous = errors.New("the name could mean two accounts")

// FindDelegate picks from delegates the one that an address, a registered name or a keyring name means,
// active or not. It asks the node nothing.
func (c *Client) FindDelegate(delegates []types.Delegate, name string) (types.Delegate, error) {
	name = input.Trim(name)
	address, err := c.addressOf(delegates, name)
	if err != nil {
		return types.Delegate{}, err
	}
	if address == "" {
		return types.Delegate{}, unknownDelegate(delegates, name)
	}
	i := slices.IndexFunc(delegates, func(d types.Delegate) bool { return d.Address == address })
	if i < 0 {
		return types.Delegate{}, input.Advise(display.Refusal(types.ErrNotDelegate, "%s has never registered", name), "the delegates query lists those who have")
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
	key, err := input.KeyOrAddress(c.clientCtx.Keyring, name)
	if err != nil && !errors.Is(err, input.ErrNoAccount) {
		return "", err
	}
	local := key.String()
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

// unknownDelegate suggests names, but no addresses: a near miss of one is no reason to trust another.
func unknownDelegate(delegates []types.Delegate, name string) error {
	if input.LooksLikeAddress(name) {
		return display.Refusal(types.ErrNotDelegate, "%.100q is not a valid address; copy it again", name)
	}
	var names []string
	for _, delegate := range delegates {
		if delegate.Active && delegate.Name != "" {
			names = append(names, delegate.Name)
		}
	}
	if hint := input.Hint(name, names, ""); hint != "" {
		return display.Refusal(types.ErrNotDelegate, "no delegate or key is called %.100q; %s", name, hint)
	}
	return input.Advise(display.Refusal(types.ErrNotDelegate, "no delegate or key is called %.100q", name), "the delegates query lists them")
}
