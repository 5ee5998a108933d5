package client

import (
	"context"

	"golang.org/x/sync/errgroup"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// Prepared is a delegation or a ballot that is ready to be sent. Only Msg leaves this machine.
type Prepared struct {
	Msg sdk.Msg
	// Receipt is already on disk. It is nil for a public ballot.
	Receipt *Receipt
	// Delegates are those that a delegation chose.
	Delegates []ChosenDelegate
	// Options are those that a ballot chose, best first, spelled as the election spells them.
	Options []string
	// Warnings are what the user should know before signing.
	Warnings []string
}

// ChosenDelegate is a delegate, and the tokens whose power it gets.
type ChosenDelegate struct {
	Address string   `json:"address"`
	Name    string   `json:"name"`
	Active  bool     `json:"active"`
	Amount  sdk.Coin `json:"amount"`
}

func newChosenDelegate(delegate types.Delegate, amount sdk.Coin) ChosenDelegate {
	return ChosenDelegate{Address: delegate.Address, Name: delegate.Name, Active: delegate.Active, Amount: amount}
}

// caution ignores the warnings that are empty.
func (c *Client) caution(prepared *Prepared, warnings ...string) {
	for _, warning := range warnings {
		if warning != "" {
			prepared.Warnings = append(prepared.Warnings, warning)
			c.warn(warning)
		}
	}
}

// provingState is what any proof needs from the chain.
type provingState struct {
	prover       holder.Prover
	committeeKey elgamal.Point
	loaded       loadedKey
	testKeys     bool
}

// readProvingState fills state as part of group, so that the key loads while the node answers.
func (c *Client) readProvingState(ctx context.Context, group *errgroup.Group, state *provingState) {
	state.prover.Sender = c.Address()
	group.Go(func() (err error) {
		state.loaded, state.testKeys, err = c.keyInForce(ctx, circuits.Fold)
		return err
	})
	group.Go(func() (err error) { state.prover.ChainID, err = c.ChainID(ctx); return err })
	group.Go(func() (err error) { state.committeeKey, err = c.committeeKey(ctx); return err })
}

func (s provingState) keys() holder.Keys {
	return holder.Keys{Proving: s.loaded.key, Committee: s.committeeKey}
}

func (s provingState) newPrepared() *Prepared {
	if s.testKeys {
		return &Prepared{Warnings: []string{testKeysWarning}}
	}
	return &Prepared{}
}

func (c *Client) committeeKey(ctx context.Context) (elgamal.Point, error) {
	reply, err := c.Query().Committee(ctx, &types.QueryCommitteeRequest{})
	if err != nil {
		return elgamal.Point{}, err
	}
	if reply.Committee == nil {
		return elgamal.Point{}, input.Advise(types.ErrNoCommittee.Wrap("wait for key generation to finish"), "the committee query shows who is missing")
	}
	return holder.ParseCommitteeKey(reply.Committee.PublicKey)
}
