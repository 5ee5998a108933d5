package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	"github.com/cosmos/cosmos-sdk/crypto/types/multisig"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
)

const (
	// The state may change between a simulation and its block, so the limit is higher by a share of the
	// estimate and by a flat amount. The share is capped, so that the costliest exit still fits in a block.
	gasMarginPercent = 30
	maxGasMargin     = 2_000_000
	flatGasMargin    = 30_000
	// multisigGas covers sending, storing and checking the seven keys and signatures that the SDK allows.
	multisigGas = 100_000
	// maxSequenceAttempts bounds the retries against others who sign for the same account.
	maxSequenceAttempts = 32
)

// Fee is a transaction's gas limit, and what it pays for it.
type Fee struct {
	Gas    uint64
	Amount sdk.Coins
}

// Estimate returns the fee that Send would pay for msgs. Unless the gas limit is fixed it runs them on the
// node without signing, and so fails as they would. The limit is enough for a multisig too, if the
// account is one or its key is unknown.
func (c *Client) Estimate(ctx context.Context, msgs ...sdk.Msg) (Fee, error) {
	factory, err := c.factoryFor(ctx, msgs)
	if err != nil {
		return Fee{}, err
	}
	if factory.SimulateAndExecute() || factory.Gas() == 0 {
		gas, err := c.estimateGas(ctx, factory, msgs)
		if err != nil {
			return Fee{}, err
		}
		factory = factory.WithGas(gas)
	}
	builder, err := factory.BuildUnsignedTx(msgs...)
	if err != nil {
		return Fee{}, err
	}
	return Fee{Gas: factory.Gas(), Amount: builder.GetTx().GetFee()}, nil
}

// UnsignedTx returns a transaction of msgs with an estimated fee, to be signed elsewhere.
func (c *Client) UnsignedTx(ctx context.Context, msgs ...sdk.Msg) (sdk.Tx, error) {
	fee, err := c.Estimate(ctx, msgs...)
	if err != nil {
		return nil, err
	}
	factory, err := c.factoryFor(ctx, msgs)
	if err != nil {
		return nil, err
	}
	builder, err := fee.apply(factory).BuildUnsignedTx(msgs...)
	if err != nil {
		return nil, err
	}
	return builder.GetTx(), nil
}

func (f Fee) apply(factory tx.Factory) tx.Factory {
	return factory.WithGas(f.Gas).WithGasPrices("").WithFees(f.Amount.String())
}

// factoryFor checks msgs, and completes the factory with what the client knows.
func (c *Client) factoryFor(ctx context.Context, msgs []sdk.Msg) (tx.Factory, error) {
	factory := c.factory.WithTxConfig(c.clientCtx.TxConfig).WithKeybase(c.clientCtx.Keyring)
	if err := c.requireAccount(); err != nil {
		return factory, err
	}
	for _, msg := range msgs {
		if basic, ok := msg.(sdk.HasValidateBasic); ok {
			if err := basic.ValidateBasic(); err != nil {
				return factory, chainerr.Tidy(err)
			}
		}
	}
	switch {
	case factory.ChainID() != "":
		return factory, nil
	case c.clientCtx.ChainID != "":
		return factory.WithChainID(c.clientCtx.ChainID), nil
	}
	chainID, err := c.ChainID(ctx)
	return factory.WithChainID(chainID), err
}

func (c *Client) estimateGas(ctx context.Context, factory tx.Factory, msgs []sdk.Msg) (uint64, error) {
	account, err := c.account(ctx)
	if err != nil {
		return 0, err
	}
	key := c.publicKey(account)
	var used uint64
	err = withSequence(ctx, account.Sequence, func(sequence uint64) (err error) {
		used, err = c.simulate(ctx, atSequence(factory, sequence), key, msgs)
		return err
	})
	if err != nil {
		return 0, err
	}
	limit := used + min(used*gasMarginPercent/100, maxGasMargin) + flatGasMargin
	if adjustment := factory.GasAdjustment(); adjustment > 1 {
		limit = uint64(adjustment * float64(used))
	}
	if _, several := key.(multisig.PubKey); several || key == nil {
		limit += multisigGas
	}
	return limit, nil
}

// simulate goes through the application's own path, since the gRPC service drops an error's code.
func (c *Client) simulate(ctx context.Context, factory tx.Factory, key cryptotypes.PubKey, msgs []sdk.Msg) (uint64, error) {
	// With some gas, a gas price makes some fee, and the simulation then counts the cost of paying it.
	builder, err := factory.WithGas(1).BuildUnsignedTx(msgs...)
	if err != nil {
		return 0, err
	}
	blank := signing.SignatureV2{PubKey: key, Data: &signing.SingleSignatureData{SignMode: factory.SignMode()}, Sequence: factory.Sequence()}
	switch key.(type) {
	case nil:
		blank.PubKey = &secp256k1.PubKey{Key: make([]byte, secp256k1.PubKeySize)}
	case multisig.PubKey:
		blank.Data = &signing.MultiSignatureData{}
	}
	if err := builder.SetSignatures(blank); err != nil {
		return 0, err
	}
	encoded, err := c.clientCtx.TxConfig.TxEncoder()(builder.GetTx())
	if err != nil {
		return 0, err
	}
	node, err := c.node()
	if err != nil {
		return 0, err
	}
	reply, err := node.ABCIQuery(ctx, "/app/simulate", encoded)
	if err != nil {
		return 0, chainerr.FromQuery(err, c.clientCtx.NodeURI)
	}
	if err := chainerr.FromABCI(reply.Response.Codespace, reply.Response.Code, reply.Response.Log); err != nil {
		return 0, err
	}
	var simulation struct {
		GasInfo struct {
			GasUsed uint64 `json:"gas_used,string"`
		} `json:"gas_info"`
	}
	if err := json.Unmarshal(reply.Response.Value, &simulation); err != nil {
		return 0, fmt.Errorf("reading the node's gas estimate: %w", err)
	}
	return simulation.GasInfo.GasUsed, nil
}

// account is the client's account as of a committed block.
type account struct {
	*authtypes.BaseAccount
	height int64
}

func (c *Client) account(ctx context.Context) (account, error) {
	var header metadata.MD
	reply, err := authtypes.NewQueryClient(c.Conn()).AccountInfo(ctx, &authtypes.QueryAccountInfoRequest{Address: c.Address()}, grpc.Header(&header))
	if status.Code(err) == codes.NotFound {
		return account{}, chainerr.New(sdkerrors.ErrUnknownAddress, "%s has never held tokens on this chain; send it some first", c.Address())
	}
	if err != nil {
		return account{}, err
	}
	heights := header.Get(grpctypes.GRPCBlockHeightHeader)
	if reply.Info == nil || len(heights) != 1 {
		return account{}, errors.New("the node's reply about the account is incomplete: use another node")
	}
	height, err := strconv.ParseInt(heights[0], 10, 64)
	return account{reply.Info, height}, err
}

// publicKey is the account's key from the chain or else the keyring, or nil if neither has it.
func (c *Client) publicKey(account account) cryptotypes.PubKey {
	var key cryptotypes.PubKey
	if account.PubKey != nil && c.clientCtx.InterfaceRegistry.UnpackAny(account.PubKey, &key) == nil {
		return key
	}
	if c.clientCtx.Keyring != nil && c.clientCtx.FromName != "" {
		if record, err := c.clientCtx.Keyring.Key(c.clientCtx.FromName); err == nil {
			key, _ = record.GetPubKey()
		}
	}
	return key
}

func atSequence(factory tx.Factory, sequence uint64) tx.Factory {
	if factory.Unordered() {
		return factory
	}
	return factory.WithSequence(sequence)
}

var expectedSequence = regexp.MustCompile(`expected (\d+), got`)

// withSequence calls try, and again with the number that the node asks for. A query sees only committed
// transactions, so it is behind whenever one of the account's is in the mempool.
func withSequence(ctx context.Context, sequence uint64, try func(sequence uint64) error) error {
	for attempt := 1; ; attempt++ {
		err := try(sequence)
		if !errors.Is(err, sdkerrors.ErrWrongSequence) || attempt == maxSequenceAttempts || ctx.Err() != nil {
			return err
		}
		found := expectedSequence.FindStringSubmatch(err.Error())
		if found == nil {
			return err
		}
		if sequence, err = strconv.ParseUint(found[1], 10, 64); err != nil {
			return err
		}
	}
}
