package app

import (
	"encoding/json"
	"errors"
	"fmt"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/cosmos/cosmos-sdk/x/staking"
)

// Export returns a genesis that goes on from the block at height, or from the latest if height is 0.
// With restartHeights, the new chain counts its blocks from 1 again. The app's state does not change.
//
// The genesis time is that block's, so the clock that elections run on never goes back.
func (a *App) Export(height int64, restartHeights bool) (*genutiltypes.AppGenesis, error) {
	ctx, err := a.contextAt(height)
	if err != nil {
		return nil, err
	}
	initialHeight := ctx.BlockHeight() + 1
	if restartHeights {
		if err := a.restartHeights(ctx); err != nil {
			return nil, err
		}
		initialHeight = 1
	}
	modules, err := a.Modules.ExportGenesis(ctx, a.Encoding.Codec)
	if err != nil {
		return nil, err
	}
	state, err := json.Marshal(modules)
	if err != nil {
		return nil, err
	}
	validators, err := staking.WriteValidators(ctx, a.StakingKeeper)
	if err != nil {
		return nil, err
	}
	stored := a.GetConsensusParams(ctx)
	params := cmttypes.DefaultConsensusParams().Update(&stored)

	genesis := genutiltypes.NewAppGenesisWithVersion(a.ChainID(), state)
	genesis.GenesisTime, genesis.InitialHeight = ctx.BlockTime(), initialHeight
	genesis.Consensus = &genutiltypes.ConsensusGenesis{Validators: validators, Params: &params}
	return genesis, nil
}

// contextAt reads the state after a block. Writes to it are dropped.
func (a *App) contextAt(height int64) (sdk.Context, error) {
	latest := a.LastBlockHeight()
	switch {
	case latest == 0:
		return sdk.Context{}, errors.New("the chain has no block yet, so its genesis file is still its state")
	case height == 0:
		height = latest
	case height < 0 || height > latest:
		return sdk.Context{}, fmt.Errorf("there is no block %d; the latest is %d", height, latest)
	}
	stores, ok := a.CommitMultiStore().(*rootmulti.Store)
	if !ok {
		return sdk.Context{}, errors.New("this store keeps no history to export")
	}
	state, err := stores.CacheMultiStoreWithVersion(height)
	if err != nil {
		return sdk.Context{}, fmt.Errorf("this node no longer holds block %d; the latest is %d: %w", height, latest, err)
	}
	commit, err := stores.GetCommitInfo(height)
	if err != nil {
		return sdk.Context{}, err
	}
	return sdk.NewContext(state, cmtproto.Header{ChainID: a.ChainID(), Height: height, Time: commit.Timestamp}, false, a.Logger()), nil
}
