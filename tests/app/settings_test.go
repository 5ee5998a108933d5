package app_test

import (
	"testing"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/stretchr/testify/require"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/x/kite/types"
)

func (n *testNode) consensusUpdate(edit func(*cmtproto.ConsensusParams)) sdk.Msg {
	p := n.GetConsensusParams(n.state())
	edit(&p)
	return &consensustypes.MsgUpdateParams{Authority: treasury, Block: p.Block, Evidence: p.Evidence, Validator: p.Validator}
}

func change(name, value string) sdk.Msg {
	return &types.MsgChangeParams{Authority: treasury, Changes: []types.ParamChange{{Name: name, Value: value}}}
}

func TestNoSettingCanHaltTheChainOrEndItsElections(t *testing.T) {
	n := newNode(t)
	user := n.address("user0")
	n.mint(user, sdk.NewInt64Coin("uother", 1))
	auth := func(edit func(*authtypes.Params)) sdk.Msg {
		params := n.AccountKeeper.GetParams(n.state())
		edit(&params)
		return &authtypes.MsgUpdateParams{Authority: treasury, Params: params}
	}
	staking := func(edit func(*stakingtypes.Params)) sdk.Msg {
		params, err := n.StakingKeeper.GetParams(n.state())
		require.NoError(t, err)
		edit(&params)
		return &stakingtypes.MsgUpdateParams{Authority: treasury, Params: params}
	}
	for _, test := range []struct {
		refusal string
		msg     sdk.Msg
	}{
		{"raise max_bytes", n.consensusUpdate(func(p *cmtproto.ConsensusParams) { p.Block.MaxBytes, p.Evidence.MaxBytes = 2048, 0 })},
		{"raise max_bytes", n.consensusUpdate(func(p *cmtproto.ConsensusParams) { p.Evidence.MaxBytes = p.Block.MaxBytes })},
		{"raise max_bytes", staking(func(p *stakingtypes.Params) { p.MaxValidators = 10_000 })},
		{"needs a gas limit", n.consensusUpdate(func(p *cmtproto.ConsensusParams) { p.Block.MaxGas = -1 })},
		{"the costliest start", n.consensusUpdate(func(p *cmtproto.ConsensusParams) { p.Block.MaxGas = 60_000_000 })},
		{"keep that in pub_key_types", n.consensusUpdate(func(p *cmtproto.ConsensusParams) { p.Validator.PubKeyTypes = []string{"secp256k1"} })},
		{"sig_verify_cost_secp256k1", auth(func(p *authtypes.Params) { p.SigVerifyCostSecp256k1 = 1<<64 - 1 })},
		{"tx_size_cost_per_byte", auth(func(p *authtypes.Params) { p.TxSizeCostPerByte = 1 << 61 })},
		{"keep bond_denom", staking(func(p *stakingtypes.Params) { p.BondDenom, p.KeyRotationFee.Denom = "uother", "uother" })},
		{"voting_period", change("voting_period", "5ms")},
		{"tally_window", change("tally_window", "1s")},
		{"the supply", change("quorum", "1000000000000")},
		{"the supply", change("deposit", "1000000000000000000")},
		{"", auth(func(p *authtypes.Params) { p.TxSizeCostPerByte = 20 })},
		{"", n.consensusUpdate(func(p *cmtproto.ConsensusParams) {
			p.Block.MaxBytes, p.Validator.PubKeyTypes = -1, []string{"ed25519", "secp256k1"}
		})},
	} {
		// An account that holds a grant from the treasury goes through no proposal.
		grant := authz.NewGenericAuthorization(sdk.MsgTypeURL(test.msg))
		require.NoError(t, n.AuthzKeeper.SaveGrant(n.state(), user, types.TreasuryAddress(), grant, nil))
		failure := n.dryRun(test.msg)
		result := n.block(n.sign("user0", 1_000_000, 0, new(authz.NewMsgExec(user, []sdk.Msg{test.msg}))))[0]
		if test.refusal == "" {
			require.Empty(t, failure)
			require.Zero(t, result.Code, result.Log)
		} else {
			require.Contains(t, failure, test.refusal)
			require.Contains(t, result.Log, test.refusal)
		}
	}

	larger := n.consensusUpdate(func(p *cmtproto.ConsensusParams) { p.Block.MaxGas = 200_000_000 })
	require.Contains(t, n.dryRun(change("max_active_delegates", "20000")), "the costliest start")
	require.Empty(t, n.dryRun(larger, change("max_active_delegates", "20000")))
}

// mint gives the chain a second token.
func (n *testNode) mint(to sdk.AccAddress, coin sdk.Coin) {
	require.NoError(n.t, n.BankKeeper.Supply.Set(n.state(), coin.Denom, coin.Amount))
	require.NoError(n.t, n.BankKeeper.UncheckedSetBalance(n.state(), to, coin))
	n.block()
}

func TestAGenesisMustFitItsBlocks(t *testing.T) {
	n := newGenesis(t, 1)
	n.genesis.Consensus.Params.Block.MaxGas = 60_000_000
	require.ErrorContains(t, n.initChain(), "the costliest start")
}

func TestAProposalThatCannotBeShownIsRefused(t *testing.T) {
	n := newNode(t)
	broken := n.Encoding.Codec.MustMarshal(&banktypes.MsgSend{Amount: sdk.NewCoins(sdk.NewInt64Coin("ukite", 7))})
	broken[len(broken)-1] = 'x'
	upgrade := &upgradetypes.MsgSoftwareUpgrade{Authority: treasury, Plan: upgradetypes.Plan{
		Name: "next", Height: 1000,
		UpgradedClientState: &codectypes.Any{TypeUrl: sdk.MsgTypeURL(&banktypes.MsgSend{}), Value: broken}, //nolint:staticcheck // the field is the fault
	}}
	packed, err := codectypes.NewAnyWithValue(upgrade)
	require.NoError(t, err)
	create := &types.MsgCreateElection{Sender: n.address("user0").String(), Title: "?", Messages: []*codectypes.Any{packed}}
	result := n.block(n.sign("user0", 1_000_000, 0, create))[0]
	require.Equal(t, types.ErrInvalidProposalMsg.ABCICode(), result.Code, result.Log)
	require.Contains(t, result.Log, "cannot be shown")
	require.Contains(t, n.dryRun(upgrade), "cannot be shown")

	require.Contains(t, n.dryRun(&upgradetypes.MsgSoftwareUpgrade{Authority: treasury, Plan: upgradetypes.Plan{Name: "late", Height: 1}}), "in the past")
}
