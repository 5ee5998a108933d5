package testchain

import (
	"fmt"
	"math"
	"runtime/debug"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"

	coreheader "cosmossdk.io/core/header"
	"cosmossdk.io/log/v2"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

// Receipt is what a message or the end of a block left behind.
type Receipt struct {
	// Response is nil for the end of a block, and for a refused message.
	Response proto.Message
	Events   []abci.Event
	// Gas leaves out what a node charges for the transaction's bytes and signatures.
	Gas uint64
}

// Events returns a receipt's typed events of one kind, as in Events[*types.EventVoted](t, receipt).
func Events[E proto.Message](t T, receipt Receipt) []E {
	t.Helper()
	var (
		kind   E
		events []E
	)
	for _, event := range receipt.Events {
		if event.Type == proto.MessageName(kind) {
			parsed, err := sdk.ParseTypedEvent(event)
			require.NoError(t, err)
			typed, _ := parsed.(E)
			events = append(events, typed)
		}
	}
	return events
}

// Context is the present block's, with no gas limit. What is written through it takes effect at once.
func (c *Chain) Context() sdk.Context {
	header := cmtproto.Header{ChainID: c.ChainID, Height: c.Height, Time: c.Time}
	return sdk.NewContext(c.store, header, false, log.NewNopLogger()).
		WithConsensusParams(host{c}.GetConsensusParams(sdk.Context{})).
		WithHeaderInfo(coreheader.Info{ChainID: c.ChainID, Height: c.Height, Time: c.Time}).
		WithExecMode(sdk.ExecModeFinalize)
}

// host stands for an app that has no settings but the block gas limit.
type host struct{ chain *Chain }

func (h host) GetConsensusParams(sdk.Context) cmtproto.ConsensusParams {
	return cmtproto.ConsensusParams{Block: &cmtproto.BlockParams{MaxGas: int64(min(h.chain.BlockGas, math.MaxInt64))}}
}

func (host) CheckProposal(_, _ sdk.Context) error { return nil }

// outsideBlock is the context of InitChain or of a query, which on a node has no consensus params.
func (c *Chain) outsideBlock() sdk.Context {
	return c.Context().WithConsensusParams(cmtproto.ConsensusParams{})
}

// Deliver runs a message with all of a block's gas.
func (c *Chain) Deliver(msg sdk.Msg) (Receipt, error) {
	c.t.Helper()
	return c.DeliverWithGas(c.BlockGas, msg)
}

// MustDeliver fails the test if the chain refuses the message.
func (c *Chain) MustDeliver(msg sdk.Msg) Receipt {
	c.t.Helper()
	receipt, err := c.Deliver(msg)
	require.NoError(c.t, err, "delivering %T", msg)
	return receipt
}

// DeliverWithGas runs a message as baseapp does: decoded from its bytes, on a branch of the state that is
// kept only if it succeeds. Running out of gas is an error. Any other panic fails the test.
func (c *Chain) DeliverWithGas(limit uint64, msg sdk.Msg) (receipt Receipt, err error) {
	c.t.Helper()
	var decoded sdk.Msg
	if err := c.Codec.UnmarshalInterface(must(c.Codec.MarshalInterface(msg))(c), &decoded); err != nil {
		return Receipt{}, sdkerrors.ErrTxDecode.Wrap(err.Error())
	}
	handler := c.router.Handler(decoded)
	if handler == nil {
		return Receipt{}, sdkerrors.ErrUnknownRequest.Wrapf("no handler for %T", msg)
	}
	ctx, commit := c.Context().WithGasMeter(storetypes.NewGasMeter(limit)).CacheContext()
	defer func() {
		receipt.Gas = ctx.GasMeter().GasConsumed()
		switch cause := recover().(type) {
		case nil:
		case storetypes.ErrorOutOfGas:
			err = sdkerrors.ErrOutOfGas.Wrap(cause.Descriptor)
		default:
			require.FailNow(c.t, fmt.Sprintf("%T panicked: %v\n%s", msg, cause, debug.Stack()))
		}
	}()
	result, err := handler(ctx, decoded)
	if err != nil {
		return Receipt{}, err
	}
	commit()
	response, _ := result.MsgResponses[0].GetCachedValue().(proto.Message)
	return Receipt{Response: response, Events: result.Events}, nil
}

// Handle runs a message on the state itself, so what a failing handler wrote stays.
func (c *Chain) Handle(msg sdk.Msg) error {
	_, err := c.router.Handler(msg)(c.Context(), msg)
	return err
}

// EndBlock ends the present block, and begins one a second later.
func (c *Chain) EndBlock() Receipt {
	c.t.Helper()
	ctx, commit := c.Context().CacheContext()
	c.runEndBlockers(ctx)
	commit()
	c.Height++
	c.Time = c.Time.Add(time.Second)
	return Receipt{Events: ctx.EventManager().ABCIEvents(), Gas: ctx.GasMeter().GasConsumed()}
}

// TryEndBlockAt does the work of ending a block at that time, and drops what it wrote.
func (c *Chain) TryEndBlockAt(at time.Time) {
	c.t.Helper()
	ctx, _ := c.Context().WithBlockTime(at).CacheContext()
	c.runEndBlockers(ctx)
}

func (c *Chain) runEndBlockers(ctx sdk.Context) {
	c.t.Helper()
	// x/gov goes first, which is the harder order: Kite has not yet looked at this block's changes of stake.
	if c.gov != noGov {
		ended := must(c.modules.EndBlock(ctx))(c)
		for _, event := range ended.Events {
			ctx.EventManager().EmitEvent(sdk.Event(event))
		}
	}
	require.NoError(c.t, c.Keeper.EndBlock(ctx))
	if c.staked {
		must(c.Staking.EndBlocker(ctx))(c)
	}
}

// EndBlockAt moves the present block's time forward to at, unless it is later already, and ends the block.
func (c *Chain) EndBlockAt(at time.Time) Receipt {
	c.t.Helper()
	if at.After(c.Time) {
		c.Time = at
	}
	return c.EndBlock()
}
