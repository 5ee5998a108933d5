// Package kite is a Cosmos SDK module for private delegation of voting power.
//
// A holder escrows tokens and lends their power to delegates as a vector of ciphertexts, with a proof
// that the vector is well formed. The chain does not show who got the power. Delegates vote, a
// threshold committee publishes a proven result, and a passed proposal can act as the treasury.
//
// Results can still give a choice away, and a delegate with enough stake can measure its own power
// even from blind elections. docs/security.md has the figures.
//
// An app wires the module with NewAppModule, or through depinject with modulev1.Module.
package kite

import (
	"context"
	"encoding/json"
	"fmt"

	gwruntime "github.com/grpc-ecosystem/grpc-gateway/runtime"
	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	"cosmossdk.io/core/appmodule"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/kitevote/kite/x/kite/client/cli"
	"github.com/kitevote/kite/x/kite/keeper"
	"github.com/kitevote/kite/x/kite/types"
)

// ConsensusVersion is the version of the store's layout and of the rules.
const ConsensusVersion = 3

var (
	_ module.AppModuleBasic      = AppModule{}
	_ module.HasGenesis          = AppModule{}
	_ module.HasConsensusVersion = AppModule{}
	_ appmodule.HasServices      = AppModule{}
	_ appmodule.HasEndBlocker    = AppModule{}
)

// AppModule is the module. Its zero value serves as the module.AppModuleBasic of a client.
type AppModule struct {
	keeper *keeper.Keeper
}

// NewAppModule wraps a keeper. Put the module after x/bank in the genesis order, and among the end blockers.
func NewAppModule(k *keeper.Keeper) AppModule { return AppModule{keeper: k} }

// Name implements module.AppModuleBasic.
func (AppModule) Name() string { return types.ModuleName }

// IsAppModule implements appmodule.AppModule.
func (AppModule) IsAppModule() {}

// IsOnePerModuleType implements depinject.OnePerModuleType.
func (AppModule) IsOnePerModuleType() {}

// ConsensusVersion implements module.HasConsensusVersion.
func (AppModule) ConsensusVersion() uint64 { return ConsensusVersion }

// RegisterLegacyAminoCodec implements module.AppModuleBasic.
func (AppModule) RegisterLegacyAminoCodec(cdc *codec.LegacyAmino) {
	types.RegisterLegacyAminoCodec(cdc)
}

// RegisterInterfaces implements module.AppModuleBasic.
func (AppModule) RegisterInterfaces(registry codectypes.InterfaceRegistry) {
	types.RegisterInterfaces(registry)
}

// RegisterGRPCGatewayRoutes implements module.AppModuleBasic.
func (AppModule) RegisterGRPCGatewayRoutes(clientCtx client.Context, mux *gwruntime.ServeMux) {
	if err := types.RegisterQueryHandlerClient(context.Background(), mux, types.NewQueryClient(clientCtx)); err != nil {
		panic(err)
	}
}

// GetTxCmd returns the module's transaction commands.
func (AppModule) GetTxCmd() *cobra.Command { return cli.TxCommand() }

// GetQueryCmd returns the module's query commands.
func (AppModule) GetQueryCmd() *cobra.Command { return cli.QueryCommand() }

// RegisterServices implements appmodule.HasServices.
func (m AppModule) RegisterServices(registrar grpc.ServiceRegistrar) error {
	types.RegisterMsgServer(registrar, keeper.NewMsgServer(m.keeper))
	types.RegisterQueryServer(registrar, keeper.NewQueryServer(m.keeper))
	// A module manager passes its configurator.
	configurator, ok := registrar.(module.Configurator)
	if !ok {
		return nil
	}
	if err := configurator.RegisterMigration(types.ModuleName, 1, m.keeper.Migrate1to2); err != nil {
		return err
	}
	return configurator.RegisterMigration(types.ModuleName, 2, m.keeper.Migrate2to3)
}

// EndBlock implements appmodule.HasEndBlocker.
func (m AppModule) EndBlock(ctx context.Context) error { return m.keeper.EndBlock(ctx) }

// DefaultGenesis implements module.HasGenesis.
func (AppModule) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	return cdc.MustMarshalJSON(types.DefaultGenesis())
}

// ValidateGenesis implements module.HasGenesis.
func (AppModule) ValidateGenesis(cdc codec.JSONCodec, _ client.TxEncodingConfig, data json.RawMessage) error {
	var genesis types.GenesisState
	if err := types.UnmarshalFile(cdc, data, &genesis); err != nil {
		return types.ErrInvalidGenesis.Wrap(err.Error())
	}
	return genesis.Validate()
}

// InitGenesis implements module.HasGenesis, which has only a panic to refuse a genesis file with.
func (m AppModule) InitGenesis(ctx sdk.Context, cdc codec.JSONCodec, data json.RawMessage) {
	var genesis types.GenesisState
	err := types.UnmarshalFile(cdc, data, &genesis)
	if err == nil {
		err = m.keeper.InitGenesis(ctx, &genesis)
	}
	if err != nil {
		panic(fmt.Errorf("importing the kite genesis: %w", err))
	}
}

// ExportGenesis implements module.HasGenesis.
func (m AppModule) ExportGenesis(ctx sdk.Context, cdc codec.JSONCodec) json.RawMessage {
	genesis, err := m.keeper.ExportGenesis(ctx)
	if err != nil {
		panic(fmt.Errorf("exporting the kite genesis: %w", err))
	}
	return cdc.MustMarshalJSON(genesis)
}
