package client

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/cosmos/cosmos-sdk/client/tx"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	"github.com/cosmos/cosmos-sdk/crypto/types/multisig"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	grpctypes "github.com/cosmos/cosmos-sdk/types/grpc"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// Blocks fill by declared gas, so a limit should be little above the estimate. Where others' transactions
	// can raise the cost before the block, it is higher by a larger share, which is capped.
	steadyMarginPercent = 5
	gasMarginPercent    = 30
	maxGasMargin        = 2_000_000
	// flatGasMargin covers a longer number or a new record here and there.
	flatGasMargin = 30_000
	// multisigGas covers sending, storing and checking the seven keys and signatures that the SDK allows.
	multisigGas = 100_000
	// maxSequenceAttempts bounds the retries against others who sign for the same account.
	maxSequenceAttempts = 32
)

// Fee is a transaction's gas limit, and what it pays for it.
type Fee struct {
	Gas    uint64
	Amount sdk.Coins
	// Grant is set for a short signature, and is the fee of the transaction that goes first.
	Grant *Fee
}

// Total is all that the account pays.
func (f Fee) Total() sdk.Coins {
	if f.Grant == nil {
		return f.Amount
	}
	return f.Amount.Add(f.Grant.Amount...)
}

// Estimate returns the fee that Send would pay for msgs. Unless the gas limit is fixed it runs them on the
// node without signing, and so fails as they would once that fee is paid. The limit is enough for a multisig too, if the
// account is one or its key is unknown.
func (c *Client) Estimate(ctx context.Context, msgs ...sdk.Msg) (Fee, error) {
	if c.signsShort(ctx, msgs) {
		return c.estimateShort(ctx, msgs)
	}
	e, err := c.estimate(ctx, msgs, 0)
	if err != nil || !e.spends {
		return e.Fee, err
	}
	return e.Fee, c.tryAfterFee(ctx, e.factory, msgs, e.Amount)
}

// estimation is a fee, with the factory that it is for.
type estimation struct {
	Fee
	factory tx.Factory
	// spends is the trial's, and false if there was none.
	spends bool
}

// estimate adds extraGas to a limit that is not fixed.
func (c *Client) estimate(ctx context.Context, msgs []sdk.Msg, extraGas uint64) (estimation, error) {
	factory, err := c.factoryFor(ctx, msgs)
	if err != nil {
		return estimation{}, err
	}
	prices, err := c.GasPrices(ctx)
	estimated := factory.SimulateAndExecute() || factory.Gas() == 0
	if err != nil && (estimated || !c.clientCtx.GenerateOnly) {
		return estimation{}, err
	}
	if err != nil {
		c.warn("this pays no fee, since there is no node to tell the gas price")
	}
	factory = factory.WithGasPrices(prices.String())
	var tried trial
	if estimated {
		if tried, err = c.try(ctx, factory, msgs); err != nil {
			return estimation{}, err
		}
		gas, err := c.gasLimit(ctx, factory, tried, msgs)
		if err != nil {
			return estimation{}, err
		}
		factory = factory.WithGas(gas + extraGas)
	}
	builder, err := factory.BuildUnsignedTx(msgs...)
	if err != nil {
		return estimation{}, err
	}
	return estimation{Fee{Gas: factory.Gas(), Amount: builder.GetTx().GetFee()}, factory, tried.spends}, nil
}

// UnsignedTx returns a transaction of msgs with an estimated fee, to be signed elsewhere. It is never a short signature.
func (c *Client) UnsignedTx(ctx context.Context, msgs ...sdk.Msg) (sdk.Tx, error) {
	e, err := c.estimate(ctx, msgs, 0)
	if err != nil {
		return nil, err
	}
	builder, err := e.apply(e.factory).BuildUnsignedTx(msgs...)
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
				return factory, display.Error(err)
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

func (c *Client) gasLimit(ctx context.Context, factory tx.Factory, tried trial, msgs []sdk.Msg) (uint64, error) {
	used := tried.gas
	limit := used + gasMargin(used, msgs)
	if adjustment := factory.GasAdjustment(); adjustment > 1 {
		limit = uint64(adjustment * float64(used))
	}
	if _, several := tried.key.(multisig.PubKey); several || tried.key == nil {
		limit += multisigGas
	}
	reply, err := consensustypes.NewQueryClient(c.Conn()).Params(ctx, &consensustypes.QueryParamsRequest{})
	if most := reply.GetParams().GetBlock().GetMaxGas(); most > 0 {
		if used > uint64(most) {
			return 0, display.Refusal(sdkerrors.ErrInvalidGasLimit, "this takes %d gas, and a block holds %d", used, most)
		}
		limit = min(limit, uint64(most))
	}
	// An app need not have the consensus module.
	return limit, ask.UnlessRefused(err)
}

func gasMargin(used uint64, msgs []sdk.Msg) uint64 {
	percent := uint64(steadyMarginPercent)
	if slices.ContainsFunc(msgs, mayGrow) {
		percent = gasMarginPercent
	}
	return min(used*percent/100, maxGasMargin) + flatGasMargin
}

// mayGrow is false of the messages whose cost follows from their size and their sender's own state.
func mayGrow(msg sdk.Msg) bool {
	switch m := msg.(type) {
	case *types.MsgDelegate, *types.MsgRedelegate, *types.MsgUndelegate, *types.MsgVote, *types.MsgVotePrivately,
		*types.MsgVoteAsHolder, *types.MsgReadBallots, *types.MsgOverrule, *types.MsgCreateElection, *types.MsgUploadKeyChunk:
		return false
	case interface{ GetMessages() ([]sdk.Msg, error) }:
		inner, err := m.GetMessages()
		return err != nil || slices.ContainsFunc(inner, mayGrow)
	default:
		return true
	}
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
		return account{}, display.Refusal(sdkerrors.ErrUnknownAddress, "%s has never held tokens on this chain; send it some first", c.Address())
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
func (c *Client) withSequence(ctx context.Context, sequence uint64, try func(sequence uint64) error) error {
	for attempt := 1; ; attempt++ {
		err := try(sequence)
		if !errors.Is(err, sdkerrors.ErrWrongSequence) || attempt == maxSequenceAttempts || ctx.Err() != nil {
			return err
		}
		found := expectedSequence.FindStringSubmatch(err.Error())
		if found == nil {
			return err
		}
		expected, err := strconv.ParseUint(found[1], 10, 64)
		if err != nil {
			return err
		}
		if c.oneAtATime && expected > sequence {
			return ErrPending
		}
		sequence = expected
	}
}
