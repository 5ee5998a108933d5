package app

import (
	"slices"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	kitetypes "github.com/kitevote/kite/x/kite/types"
)

// The SDK checks each module's params alone, and takes values that stop the chain or leave no room for an
// election. These checks see what a whole proposal leaves behind, and refuse only a change for the worse.

func unmetered(ctx sdk.Context) sdk.Context {
	return ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
}

func (a *App) readSettings(ctx sdk.Context) (settings, error) {
	ctx = unmetered(ctx)
	staking, err := a.StakingKeeper.GetParams(ctx)
	if err != nil {
		return settings{}, err
	}
	return settings{a.GetConsensusParams(ctx), a.AccountKeeper.GetParams(ctx), staking, a.staked(ctx, staking.BondDenom)}, nil
}

// txOverhead caps each cost first, so that the sum cannot overflow.
func (s settings) txOverhead() uint64 {
	const huge = 1 << 50
	return min(s.auth.SigVerifyCostSecp256k1, huge) + 1000*min(s.auth.TxSizeCostPerByte, huge)
}

// checkSettings compares the settings in ctx with earlier ones.
func (a *App) checkSettings(ctx sdk.Context, before settings) error {
	after, err := a.readSettings(ctx)
	if err != nil {
		return err
	}
	switch room := after.txRoom(); {
	case room < min(before.txRoom(), leastTxRoom):
		return kitetypes.ErrInvalidParams.Wrapf("a block must hold its evidence, each validator's signature and 1 MiB of transactions; raise max_bytes to at least %d",
			after.consensus.Block.GetMaxBytes()+leastTxRoom-room)
	case after.txOverhead() > max(before.txOverhead(), mostTxOverhead):
		return kitetypes.ErrInvalidParams.Wrapf("a signature and 1,000 bytes may cost at most %d gas; lower sig_verify_cost_secp256k1 or tx_size_cost_per_byte", mostTxOverhead)
	case after.staking.BondDenom != before.staking.BondDenom:
		return kitetypes.ErrInvalidParams.Wrapf("the staking pools hold %s, and could pay nobody back in another token; keep bond_denom", before.staking.BondDenom)
	}
	if err := checkStake(before, after); err != nil {
		return err
	}
	ctx = unmetered(ctx).WithConsensusParams(before.consensus)
	if limit := after.consensus.Block.GetMaxGas(); limit != before.consensus.Block.GetMaxGas() {
		if err := a.KiteKeeper.CheckBlockGas(ctx, limit); err != nil {
			return err
		}
	}
	return a.checkKeyTypes(ctx, before.consensus.Validator.GetPubKeyTypes(), after.consensus.Validator.GetPubKeyTypes())
}

// checkKeyTypes keeps the key types that validators have. CometBFT stops at a change of power under any other.
func (a *App) checkKeyTypes(ctx sdk.Context, before, after []string) error {
	if slices.Equal(before, after) {
		return nil
	}
	validators, err := a.StakingKeeper.GetAllValidators(ctx)
	if err != nil {
		return err
	}
	for _, validator := range validators {
		key, err := validator.ConsPubKey()
		if err != nil {
			return err
		}
		if slices.Contains(before, key.Type()) && !slices.Contains(after, key.Type()) {
			return kitetypes.ErrInvalidParams.Wrapf("the validator %s has a key of type %s; keep that in pub_key_types", validator.OperatorAddress, key.Type())
		}
	}
	return nil
}

// kiteHost puts proposals, and their dry runs, through these checks.
type kiteHost struct{ *App }

func (h kiteHost) CheckProposal(before, after sdk.Context) error {
	earlier, err := h.readSettings(before)
	if err != nil {
		return err
	}
	return h.checkSettings(after, earlier)
}

type settingsKey struct{}

// rememberSettings keeps the settings from before a transaction's messages, if those are to run.
func (a *App) rememberSettings(ctx sdk.Context) (sdk.Context, error) {
	if mode := ctx.ExecMode(); mode != sdk.ExecModeFinalize && mode != sdk.ExecModeSimulate {
		return ctx, nil
	}
	before, err := a.readSettings(ctx)
	return ctx.WithValue(settingsKey{}, before), err
}

// checkTxSettings covers the changes that no proposal makes: those of an account to which the treasury has
// granted or handed its authority.
func (a *App) checkTxSettings(ctx sdk.Context, _ sdk.Tx, _, success bool) (sdk.Context, error) {
	if before, ran := ctx.Value(settingsKey{}).(settings); ran && success {
		return ctx, a.checkSettings(ctx, before)
	}
	return ctx, nil
}
