package keeper

import (
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// Host is the app, for the settings that elections depend on and that Kite does not store.
type Host interface {
	// GetConsensusParams is BaseApp's. A context has none at genesis or in a query, and stale ones
	// after a message that changes them.
	GetConsensusParams(ctx sdk.Context) cmtproto.ConsensusParams
	// CheckProposal refuses messages that have left the chain, in after, unable to go on.
	CheckProposal(before, after sdk.Context) error
}

// GrantingHost is a Host that lets topics be granted messages of its own modules.
type GrantingHost interface {
	Host
	// Grantable vouches for a type of message: all that it can move, now or later, is coins that leave the
	// treasury through x/bank while it runs. It must give the same answer on every node.
	Grantable(typeURL string) bool
}

// SetHost lets the keeper check a genesis against the block gas limit, and a proposal against the rest of
// the chain. Call it while wiring the app.
func (k *Keeper) SetHost(host Host) { k.host = host }

func (k *Keeper) consensusParams(ctx sdk.Context) cmtproto.ConsensusParams {
	if k.host == nil {
		return ctx.ConsensusParams()
	}
	return k.host.GetConsensusParams(withOwnMeter(ctx))
}
