package e2e

import (
	"encoding/json"
	"errors"
	"testing"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	runtimev1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	appv1 "cosmossdk.io/api/cosmos/app/v1alpha1"
	authv1 "cosmossdk.io/api/cosmos/auth/module/v1"
	bankv1 "cosmossdk.io/api/cosmos/bank/module/v1"
	consensusv1 "cosmossdk.io/api/cosmos/consensus/module/v1"
	genutilv1 "cosmossdk.io/api/cosmos/genutil/module/v1"
	stakingv1 "cosmossdk.io/api/cosmos/staking/module/v1"
	txv1 "cosmossdk.io/api/cosmos/tx/config/v1"
	"cosmossdk.io/depinject"
	"cosmossdk.io/depinject/appconfig"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	_ "github.com/cosmos/cosmos-sdk/x/auth/tx/config"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/kitevote/kite/app"
	spec "github.com/kitevote/kite/cmd/chain"
	kitev1 "github.com/kitevote/kite/x/kite/types/modulev1"
)

const otherBinary = "otherd"

func init() { programs[otherBinary] = otherChain }

// otherApp shares no wiring with kited, and has fewer modules.
type otherApp struct{ *runtime.App }

func (otherApp) Export(int64, bool) (*genutiltypes.AppGenesis, error) {
	return nil, errors.ErrUnsupported
}

func newOtherApp(logger log.Logger, db dbm.DB, _ servertypes.AppOptions, base ...func(*baseapp.BaseApp)) (spec.App, error) {
	accounts := &authv1.Module{Bech32Prefix: app.Name}
	for _, name := range []string{"fee_collector", "bonded_tokens_pool", "not_bonded_tokens_pool", "key_rotation_fee_pool", "kite", "kite_treasury"} {
		accounts.ModuleAccountPermissions = append(accounts.ModuleAccountPermissions, &authv1.ModuleAccountPermission{Account: name, Permissions: []string{"burner", "staking"}})
	}
	order := &runtimev1.Module{
		AppName: "other", PreBlockers: []string{"auth"}, BeginBlockers: []string{"staking"}, EndBlockers: []string{"bank", "kite", "staking"},
		InitGenesis: []string{"auth", "bank", "staking", "kite", "genutil"},
	}
	var builder *runtime.AppBuilder
	err := depinject.Inject(depinject.Configs(depinject.Supply(logger), appconfig.Compose(&appv1.Config{Modules: []*appv1.ModuleConfig{
		{Name: "runtime", Config: appconfig.WrapAny(order)},
		{Name: "auth", Config: appconfig.WrapAny(accounts)},
		{Name: "bank", Config: appconfig.WrapAny(&bankv1.Module{})},
		{Name: "staking", Config: appconfig.WrapAny(&stakingv1.Module{})},
		{Name: "genutil", Config: appconfig.WrapAny(&genutilv1.Module{})},
		{Name: "consensus", Config: appconfig.WrapAny(&consensusv1.Module{})},
		{Name: "tx", Config: appconfig.WrapAny(&txv1.Config{})},
		{Name: "kite", Config: appconfig.WrapAny(&kitev1.Module{})},
	}})), &builder)
	if err != nil {
		return nil, err
	}
	built := builder.Build(db, append(base, baseapp.EnableBlockGasMeter())...)
	return otherApp{built}, built.Load(true)
}

func otherChain() spec.Spec {
	other := spec.Spec{Binary: otherBinary, Encoding: app.NewEncoding(), Basics: app.Basics(), New: newOtherApp}
	genesis := app.DefaultGenesis()
	for _, name := range []string{"authz", "distribution", "evidence", "feegrant", "slashing", "upgrade", "vesting"} {
		delete(other.Basics, name)
		delete(genesis, name)
	}
	other.DefaultGenesis = func() map[string]json.RawMessage { return genesis }
	return other
}

func TestAnotherAppGetsTheLocalnetAndTheCommands(t *testing.T) {
	slow(t)
	t.Parallel()
	u := newUser(t)
	u.start("otherd localnet --delegates 2 --port-base %d", freePorts(t, 1)).await("otherd tx kite delegate")
	u = u.with("KITED_HOME=" + u.dir + "/.otherd-localnet")

	u.run("otherd tx kite delegate delegate1 50kite --from user0 -y")
	require.Contains(t, u.run("otherd view --from user0"), "delegate1")
	u.run("otherd tx bank send user0 user1 5kite -y")
	require.Contains(t, u.run("otherd q bank balances user1"), "1000005000000")
	require.Contains(t, u.run("otherd genesis validate"), "is valid")
	require.Contains(t, u.run("otherd tx bank send --help"), "otherd tx bank send")
	u.fails("otherd q distribution params", "otherd query has no command")
	u.fails("otherd tx authz grant", "otherd tx has no command")
}
