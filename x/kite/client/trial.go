package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"

	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	"github.com/cosmos/cosmos-sdk/crypto/types/multisig"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// trial is what came of running messages on the node, unsigned and to no effect.
type trial struct {
	gas uint64
	// spends is true if the messages take tokens from the account.
	spends bool
	// key is the account's, or nil if that is not known.
	key cryptotypes.PubKey
}

func (c *Client) try(ctx context.Context, factory tx.Factory, msgs []sdk.Msg) (tried trial, err error) {
	account, err := c.account(ctx)
	if err != nil {
		return trial{}, err
	}
	key := c.publicKey(account)
	err = c.withSequence(ctx, account.Sequence, func(sequence uint64) (err error) {
		tried, err = c.simulate(ctx, atSequence(factory, sequence), key, msgs)
		return err
	})
	return tried, err
}

// tryAfterFee refuses messages that need the tokens which their fee takes. They would pay it, and then fail.
// The trial that finds the fee cannot show that, since it pays next to nothing.
func (c *Client) tryAfterFee(ctx context.Context, factory tx.Factory, msgs []sdk.Msg, fee sdk.Coins) error {
	if fee.IsZero() {
		return nil
	}
	_, err := c.try(ctx, Fee{Amount: fee}.apply(factory), msgs)
	if errors.Is(err, types.ErrInsufficientFunds) || errors.Is(err, sdkerrors.ErrInsufficientFunds) {
		return fmt.Errorf("once %s is paid in fees: %w; spend less, or send the account more first", fee, err)
	}
	return err
}

// isSpending passes over the fee's own event, which belongs to no message.
func (c *Client) isSpending(event abci.Event) bool {
	var fromAccount, ofMessage bool
	for _, attribute := range event.Attributes {
		fromAccount = fromAccount || attribute.Key == banktypes.AttributeKeySpender && attribute.Value == c.Address()
		ofMessage = ofMessage || attribute.Key == "msg_index"
	}
	return event.Type == banktypes.EventTypeCoinSpent && fromAccount && ofMessage
}

// blankSignature has the shape of key's signatures, which the node checks even in a simulation.
func blankSignature(key cryptotypes.PubKey, mode signing.SignMode) signing.SignatureData {
	several, ok := key.(multisig.PubKey)
	if !ok {
		return &signing.SingleSignatureData{SignMode: mode}
	}
	members := several.GetPubKeys()
	data := multisig.NewMultisig(len(members))
	for i, member := range members {
		multisig.AddSignature(data, blankSignature(member, mode), i)
	}
	return data
}

// simulate goes through the application's own path, since the gRPC service drops an error's code.
func (c *Client) simulate(ctx context.Context, factory tx.Factory, key cryptotypes.PubKey, msgs []sdk.Msg) (trial, error) {
	// With some gas, a gas price makes some fee, and the simulation then counts the cost of paying it.
	builder, err := factory.WithGas(1).BuildUnsignedTx(msgs...)
	if err != nil {
		return trial{}, err
	}
	tried := trial{key: key}
	if key == nil {
		key = &secp256k1.PubKey{Key: make([]byte, secp256k1.PubKeySize)}
	}
	blank := signing.SignatureV2{PubKey: key, Data: blankSignature(key, factory.SignMode()), Sequence: factory.Sequence()}
	if err := builder.SetSignatures(blank); err != nil {
		return trial{}, err
	}
	encoded, err := c.clientCtx.TxConfig.TxEncoder()(builder.GetTx())
	if err != nil {
		return trial{}, err
	}
	node, err := c.node()
	if err != nil {
		return trial{}, err
	}
	var reply *coretypes.ResultABCIQuery
	err = ask.Once(ctx, c.clientCtx.NodeURI, func(ctx context.Context) (err error) {
		reply, err = node.ABCIQuery(ctx, "/app/simulate", encoded)
		return err
	})
	if err != nil {
		return trial{}, err
	}
	if err := display.TxError(reply.Response.Codespace, reply.Response.Code, reply.Response.Log); err != nil {
		return trial{}, err
	}
	var simulation struct {
		GasInfo struct {
			GasUsed uint64 `json:"gas_used,string"`
		} `json:"gas_info"`
		Result struct {
			Events []abci.Event `json:"events"`
		} `json:"result"`
	}
	if err := json.Unmarshal(reply.Response.Value, &simulation); err != nil {
		return trial{}, fmt.Errorf("reading the node's gas estimate: %w", err)
	}
	tried.gas, tried.spends = simulation.GasInfo.GasUsed, slices.ContainsFunc(simulation.Result.Events, c.isSpending)
	return tried, nil
}
