package node

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/hashicorp/go-metrics"

	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
	"github.com/cosmos/cosmos-sdk/telemetry"
	"github.com/cosmos/cosmos-sdk/version"

	"github.com/kitevote/kite/cmd/chain"
)

// Start is `kited start`: the node of serverCtx with the process's telemetry, until ctx ends. The SDK's own
// start has no place for the link to CometBFT. Like that one, it goes on answering queries once the chain has halted.
func Start(ctx context.Context, spec chain.Spec, serverCtx *server.Context) error {
	settings, err := serverconfig.GetConfig(serverCtx.Viper)
	if err != nil {
		return err
	}
	if err := settings.ValidateBasic(); err != nil {
		return err
	}
	r := runner{Config: Config{Comet: serverCtx.Config, App: &settings}, spec: spec, options: serverCtx.Viper, logger: serverCtx.Logger, started: func() {}}
	if err := checkGenesisHash(r.Comet.GenesisFile(), r.options.GetString("genesis_hash")); err != nil {
		return err
	}
	if err := r.startTelemetry(); err != nil {
		return fmt.Errorf("starting telemetry: %w", err)
	}
	defer r.stopOpenTelemetry(ctx)
	if err := r.run(ctx); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

//nolint:staticcheck // app.toml still offers the SDK's older telemetry
func (r *runner) startTelemetry() error {
	if err := r.startOpenTelemetry(); err != nil {
		return err
	}
	gathered, err := telemetry.New(r.App.Telemetry)
	if err != nil || !r.App.Telemetry.Enabled {
		return err
	}
	r.prepareREST = func(rest *api.Server) { rest.SetTelemetry(gathered) }
	build := version.NewInfo()
	telemetry.SetGaugeWithLabels([]string{"server", "info"}, 1, []metrics.Label{{Name: "go", Value: build.GoVersion}, {Name: "version", Value: build.CosmosSdkVersion}})
	return nil
}

// checkGenesisHash honours a flag that the SDK offers and never reads.
func checkGenesisHash(path, want string) error {
	if want == "" {
		return nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if hash := fmt.Sprintf("%x", sha256.Sum256(text)); !strings.EqualFold(hash, want) {
		return fmt.Errorf("%s has the SHA-256 %s, not that of --genesis_hash: fetch the network's genesis again", path, hash)
	}
	return nil
}
