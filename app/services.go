package app

import (
	"io"
	"net/http"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/grpc/cmtservice"
	nodeservice "github.com/cosmos/cosmos-sdk/client/grpc/node"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	"github.com/cosmos/cosmos-sdk/server/config"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"

	"github.com/kitevote/kite/docs"
)

// RegisterAPIRoutes serves every module's queries over REST, and describes Kite's at /openapi.json.
func (a *App) RegisterAPIRoutes(rest *api.Server, _ config.APIConfig) {
	authtx.RegisterGRPCGatewayRoutes(rest.ClientCtx, rest.GRPCGatewayRouter)
	cmtservice.RegisterGRPCGatewayRoutes(rest.ClientCtx, rest.GRPCGatewayRouter)
	nodeservice.RegisterGRPCGatewayRoutes(rest.ClientCtx, rest.GRPCGatewayRouter)
	Basics().RegisterGRPCGatewayRoutes(rest.ClientCtx, rest.GRPCGatewayRouter)
	rest.Router.HandleFunc("/openapi.json", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, docs.OpenAPI)
	}).Methods(http.MethodGet)
}

// RegisterTxService serves the simulation, broadcast and lookup of transactions.
func (a *App) RegisterTxService(clientCtx client.Context) {
	authtx.RegisterTxService(a.GRPCQueryRouter(), clientCtx, a.Simulate, a.Encoding.Codec.InterfaceRegistry())
}

// RegisterTendermintService serves CometBFT's blocks and validators.
func (a *App) RegisterTendermintService(clientCtx client.Context) {
	cmtservice.RegisterTendermintService(clientCtx, a.GRPCQueryRouter(), a.Encoding.Codec.InterfaceRegistry(), server.NewCometABCIWrapper(a).Query)
}

// RegisterNodeService serves the node's own settings, such as its minimum gas price.
func (a *App) RegisterNodeService(clientCtx client.Context, settings config.Config) {
	nodeservice.RegisterNodeService(clientCtx, a.GRPCQueryRouter(), settings, a.CommitMultiStore().EarliestVersion)
}
