package client

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// chooseSet returns every active slot or, for a smaller size, a set that is on disk or on chain by then.
func (c *Client) chooseSet(state *delegationState, request DelegationRequest, choices []holder.Choice, prepared *Prepared) ([]uint32, error) {
	hiding := holder.Hiding{Topic: request.Topic, Size: request.SetSize, MaxSize: int(state.params.MaxAnonymitySet), CommitteeKey: state.committeeKey}
	for _, delegate := range state.delegates {
		if delegate.Active {
			hiding.Active = append(hiding.Active, delegate.Slot)
		}
	}
	for _, delegation := range ask.Delegations(state.held) {
		hiding.Held = append(hiding.Held, heldDelegation(delegation))
	}
	set, warning, err := holder.ChooseSet(hiding, choices, c.updateDraws)
	if size, ok := errors.AsType[holder.SetSizeError](err); ok {
		return nil, display.Refusal(types.ErrSetSize, "%s", size)
	}
	c.caution(prepared, warning)
	return set, err
}

// updateDraws is a holder.DrawStore in files, which other processes may share.
func (c *Client) updateDraws(name string, update func(saved []byte) ([]byte, error)) error {
	path, err := c.home.Path("receipts", c.Address(), "sets", name+".json")
	if err != nil {
		return err
	}
	if err := private.MakeDir(filepath.Dir(path)); err != nil {
		return fmt.Errorf("saving the anonymity set: %w", err)
	}
	lock := flock.New(filepath.Join(filepath.Dir(path), "lock"))
	if err := lock.Lock(); err != nil {
		return fmt.Errorf("saving the anonymity set: %w", err)
	}
	defer lock.Close()

	saved, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	changed, err := update(saved)
	if errors.Is(err, holder.ErrDamagedDraws) {
		return fmt.Errorf("%s is %w: use the full set, or delete the file", path, err)
	}
	if err != nil || changed == nil {
		return err
	}
	if err := private.WriteFile(path, changed); err != nil {
		return fmt.Errorf("saving the anonymity set: %w", err)
	}
	return nil
}
