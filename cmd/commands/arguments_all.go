package commands

import (
	"errors"
	"strconv"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/internal/input"
	kiteclient "github.com/kitevote/kite/x/kite/client"
)

// orAll is read for an amount, but for the word "all", which all gives a meaning.
func orAll(read reader, all func(*typing) (math.Int, error)) reader {
	return func(t *typing, typed string) (string, error) {
		if !input.IsAll(typed) {
			return read(t, typed)
		}
		amount, err := all(t)
		if err != nil {
			return "", err
		}
		if !amount.IsPositive() {
			return "", errors.New("all comes to nothing, once the fee is paid")
		}
		return amount.String() + app.Denom, nil
	}
}

// sender is a client for the account that --from names, with the flags' fees.
func (t *typing) sender() (*kiteclient.Client, error) {
	clientCtx, err := client.GetClientTxContext(t.cmd)
	if err != nil {
		return nil, err
	}
	factory, err := tx.NewFactoryCLI(clientCtx, t.cmd.Flags())
	if !t.cmd.Flags().Changed(flags.FlagGas) {
		factory = factory.WithSimulateAndExecute(true)
	}
	return kiteclient.New(clientCtx, kiteclient.WithTxFactory(factory)), err
}

// allToSend empties the account. It fixes the fee, so that what is left is exactly that.
func allToSend(t *typing) (math.Int, error) {
	set := t.cmd.Flags()
	if err := set.Set(flags.FlagFrom, t.args[0]); err != nil {
		return math.Int{}, err
	}
	sender, err := t.sender()
	if err != nil {
		return math.Int{}, err
	}
	held, err := banktypes.NewQueryClient(sender.Conn()).SpendableBalanceByDenom(t.cmd.Context(),
		&banktypes.QuerySpendableBalanceByDenomRequest{Address: sender.Address(), Denom: app.Denom})
	if err != nil || held.Balance == nil {
		return math.ZeroInt(), err
	}
	fee, err := sender.Estimate(t.cmd.Context(), &banktypes.MsgSend{FromAddress: sender.Address(), ToAddress: t.args[1], Amount: sdk.NewCoins(sdk.NewInt64Coin(app.Denom, 1))})
	if err != nil {
		return math.Int{}, err
	}
	err = errors.Join(set.Set(flags.FlagGas, strconv.FormatUint(fee.Gas, 10)), set.Set(flags.FlagFees, fee.Amount.String()), set.Set(flags.FlagGasPrices, ""))
	if set.Changed(flags.FlagFeeGranter) || set.Changed(flags.FlagFeePayer) {
		return held.Balance.Amount, err
	}
	return held.Balance.Amount.Sub(fee.Amount.AmountOf(app.Denom)), err
}

// allToStake keeps back enough for the fees of staking and of unbonding.
func allToStake(t *typing) (math.Int, error) {
	sender, err := t.sender()
	if err != nil {
		return math.Int{}, err
	}
	return sender.Stakeable(t.cmd.Context())
}

// allStaked is what the sender has with the validator in the first argument.
func allStaked(t *typing) (math.Int, error) {
	sender, err := t.sender()
	if err != nil {
		return math.Int{}, err
	}
	reply, err := stakingtypes.NewQueryClient(sender.Conn()).Delegation(t.cmd.Context(),
		&stakingtypes.QueryDelegationRequest{DelegatorAddr: sender.Address(), ValidatorAddr: t.args[0]})
	if err != nil || reply.DelegationResponse == nil {
		return math.ZeroInt(), err
	}
	return reply.DelegationResponse.Balance.Amount, nil
}
