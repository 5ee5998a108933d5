package client

import (
	"context"
	"errors"
	"fmt"

	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/crypto/hd"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/address"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/short"
	"github.com/kitevote/kite/x/kite/types"
)

var errOneMessage = errors.New("a short signature is for one message at a time")

// maySignShort is true of a Ledger's key, unless an option has decided.
func (c *Client) maySignShort() bool {
	if c.shortSignature != nil {
		return *c.shortSignature
	}
	if c.clientCtx.GenerateOnly || c.clientCtx.Keyring == nil || c.clientCtx.FromName == "" {
		return false
	}
	record, err := c.clientCtx.Keyring.Key(c.clientCtx.FromName)
	return err == nil && record.GetType() == keyring.TypeLedger
}

func (c *Client) signsShort(ctx context.Context, msgs []sdk.Msg) bool {
	return c.maySignShort() && (c.shortSignature != nil || len(msgs) == 1 && short.LedgerNeeds(ctx, c.clientCtx.TxConfig, msgs[0]))
}

// estimateShort gives a fixed gas limit or fee to each of the two transactions. It refuses beforehand what would
// pay for a grant, and then fail.
func (c *Client) estimateShort(ctx context.Context, msgs []sdk.Msg) (Fee, error) {
	if len(msgs) != 1 {
		return Fee{}, errOneMessage
	}
	supported, err := short.Supported(ctx, c.Conn())
	if err != nil {
		return Fee{}, err
	}
	if !supported {
		return Fee{}, input.Advise(errors.New("this chain lacks x/authz or x/feegrant, which a short signature needs"),
			"add --short-signature=false; a Ledger can then sign a set of up to 170, with --anonymity-set")
	}
	second, err := c.estimate(ctx, msgs, short.Gas)
	if err != nil {
		return Fee{}, err
	}
	// No account has this address, and no key has a longer one.
	nobody := address.Module(types.ModuleName, []byte("short signature"))
	grants, err := c.grant(ctx, nobody, msgs[0], second.Fee).Msgs()
	if err != nil {
		return Fee{}, display.Error(err)
	}
	first, err := c.estimate(ctx, grants, 0)
	if err != nil {
		return Fee{}, err
	}
	fee := Fee{Gas: second.Gas, Amount: second.Amount, Grant: &first.Fee}
	// A fee granter pays only for the first transaction: its grant is not to the throwaway key.
	own := fee.Total()
	if !c.clientCtx.FeeGranter.Empty() {
		own = fee.Amount
	}
	if err := c.checkFeeFunds(ctx, own); err != nil || !second.spends {
		return fee, err
	}
	return fee, c.tryAfterFee(ctx, second.factory.WithFeeGranter(nil), msgs, own)
}

func (c *Client) checkFeeFunds(ctx context.Context, own sdk.Coins) error {
	for _, coin := range own {
		funds, err := ask.Balance(ctx, c.Conn(), c.Address(), coin.Denom)
		if err != nil {
			return err
		}
		if funds.Spendable.LT(coin.Amount) {
			return display.Refusal(sdkerrors.ErrInsufficientFunds, "with a short signature the account itself pays %s in fees, even if it has a fee granter; send it that much first", coin)
		}
	}
	return nil
}

func (c *Client) grant(ctx context.Context, grantee sdk.AccAddress, msg sdk.Msg, fee Fee) short.Grant {
	return short.Grant{Granter: c.clientCtx.FromAddress, Grantee: grantee, Msg: msg, Fee: fee.Amount, Expiry: short.Expiry(ask.Now(ctx, c.clientCtx))}
}

// sendShort keeps the throwaway key in memory alone. If it stops halfway, the grant expires unused.
func (c *Client) sendShort(ctx context.Context, fee Fee, msgs []sdk.Msg) (*sdk.TxResponse, error) {
	if len(msgs) != 1 {
		return nil, errOneMessage
	}
	keys := keyring.NewInMemory(c.clientCtx.Codec)
	key, _, err := keys.NewMnemonic("throwaway", keyring.English, sdk.FullFundraiserPath, "", hd.Secp256k1)
	if err != nil {
		return nil, err
	}
	grantee, err := key.GetAddress()
	if err != nil {
		return nil, err
	}
	grant := c.grant(ctx, grantee, msgs[0], fee)
	grants, err := grant.Msgs()
	if err != nil {
		return nil, display.Error(err)
	}
	c.progress("Signing a grant for this one message, to the throwaway key " + grantee.String())
	// Whether a discarded result was a success shows in the next step.
	if _, err := c.SendWithFee(ctx, *fee.Grant, grants...); err != nil && !errors.Is(err, ErrResultDiscarded) {
		return nil, fmt.Errorf("the message was not sent, since its grant was not: %w", err)
	}
	if err := grant.Check(ctx, c.Conn(), ask.Now(ctx, c.clientCtx)); err != nil {
		return nil, err
	}
	courier := New(c.clientCtx.WithKeyring(keys).WithFromName(key.Name).WithFromAddress(grantee), WithProgress(c.progress),
		WithTxFactory(tx.Factory{}.WithChainID(c.factory.ChainID()).WithFeeGranter(grant.FeeGranter()).WithMemo(c.factory.Memo())))
	return courier.SendWithFee(ctx, Fee{Gas: fee.Gas, Amount: fee.Amount}, grant.Exec())
}
