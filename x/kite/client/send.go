package client

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
	"github.com/cosmos/cosmos-sdk/x/authz"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// blockTimeout is how long a transaction may wait for a block.
	blockTimeout = 3 * time.Minute
	firstPoll    = 50 * time.Millisecond
	slowestPoll  = time.Second
	// The index is asked at every poll, and the dearer questions less often.
	pollsPerSearch = 8
	pollsPerResend = 16
)

// CometBFT's RPC tells these apart from other failures only by their words.
const (
	noIndex   = "indexing is disabled"
	noResults = "not persisting finalize block responses"
)

// ErrUnconfirmed means that a transaction was sent and not seen in a block. It may still get into one.
var ErrUnconfirmed = errors.New("the transaction was sent but not seen in a block")

// ErrPending means that nothing was sent, since an earlier transaction of the account still waits. See OneAtATime.
var ErrPending = errors.New("an earlier transaction of this account is still waiting for a block")

// ErrResultDiscarded comes with a response that has only the hash and the height: the transaction is in a block, and may
// have succeeded or failed there. It matches [ErrUnconfirmed] too, since neither may simply be sent again.
var ErrResultDiscarded error = discardedError{}

type discardedError struct{}

func (discardedError) Error() string { return "this node keeps no results" }
func (discardedError) Unwrap() error { return ErrUnconfirmed }

// errDisplaced means that another transaction used the sequence number, so this one can never run.
var errDisplaced = errors.New("other transactions of this account keep taking its turn: try again when they are done")

var errNotYet = errors.New("the transaction is in no block yet")

// Send estimates the gas of msgs, signs them as one transaction, broadcasts it and waits for its block.
// If the transaction fails there, Send returns both the response and the error. See also [ErrResultDiscarded].
func (c *Client) Send(ctx context.Context, msgs ...sdk.Msg) (*sdk.TxResponse, error) {
	fee, err := c.Estimate(ctx, msgs...)
	if err != nil {
		return nil, err
	}
	return c.SendWithFee(ctx, fee, msgs...)
}

// SendWithFee is Send with a fee that Estimate gave, and that the user may have agreed to.
func (c *Client) SendWithFee(ctx context.Context, fee Fee, msgs ...sdk.Msg) (*sdk.TxResponse, error) {
	if err := fee.Amount.Validate(); err != nil {
		return nil, fmt.Errorf("the fee: %w", err)
	}
	if fee.Grant != nil {
		return c.sendShort(ctx, fee, msgs)
	}
	factory, err := c.factoryFor(ctx, msgs)
	if err != nil {
		return nil, err
	}
	for range maxSequenceAttempts {
		sent, err := c.submit(ctx, fee.apply(factory), msgs)
		if err != nil {
			return nil, err
		}
		c.progress("Waiting for a block")
		result, err := c.await(ctx, sent)
		if errors.Is(err, errDisplaced) {
			continue
		}
		return outcome(result, err)
	}
	return nil, errDisplaced
}

// outcome turns what await returns into what Send does.
func outcome(result *coretypes.ResultTx, err error) (*sdk.TxResponse, error) {
	if errors.Is(err, ErrResultDiscarded) {
		err = fmt.Errorf("the transaction is in block %d, and %w: to learn whether it succeeded, query what it should have changed, or ask another node for %s",
			result.Height, err, result.Hash)
		return &sdk.TxResponse{TxHash: result.Hash.String(), Height: result.Height, RawLog: err.Error()}, err
	}
	if err != nil {
		return nil, err
	}
	return sdk.NewResponseResultTx(result, nil, ""), display.TxError(result.TxResult.Codespace, result.TxResult.Code, result.TxResult.Log)
}

// Broadcast sends a transaction that was signed elsewhere, and waits for its block as Send does.
func (c *Client) Broadcast(ctx context.Context, signed sdk.Tx) (*sdk.TxResponse, error) {
	node, err := c.node()
	if err != nil {
		return nil, err
	}
	verifiable, ok := signed.(authsigning.Tx)
	if !ok {
		return nil, fmt.Errorf("a %T holds no signatures", signed)
	}
	signers, err := verifiable.GetSigners()
	if err != nil {
		return nil, err
	}
	signatures, err := verifiable.GetSignaturesV2()
	if err != nil {
		return nil, err
	}
	if len(signers) == 0 || len(signatures) == 0 {
		return nil, input.Advise(errors.New("the transaction is not signed"), "see tx sign and tx multi-sign")
	}
	signer := New(c.clientCtx.WithFromAddress(signers[0]))
	account, err := signer.account(ctx)
	if err != nil {
		return nil, err
	}
	sent := &pending{node: node, sequence: signatures[0].Sequence, unordered: verifiable.GetUnordered(), searched: account.height}
	if !sent.unordered && sent.sequence < account.Sequence {
		return nil, display.Refusal(sdkerrors.ErrWrongSequence, "it was signed as transaction %d of its account, which has sent that one; if this is another, sign it again", sent.sequence)
	}
	if sent.tx, err = c.clientCtx.TxConfig.TxEncoder()(signed); err != nil {
		return nil, err
	}
	if err := c.broadcast(ctx, sent.tx); err != nil {
		return nil, err
	}
	c.progress("Waiting for a block")
	return outcome(signer.await(ctx, sent))
}

// pending is a transaction that the node has accepted.
type pending struct {
	node      sdkclient.CometRPC
	tx        cmttypes.Tx
	sequence  uint64
	unordered bool
	// searched is the last block known not to hold it.
	searched int64
	// lastRefusal is what the node said when it was last sent again.
	lastRefusal error
}

func (c *Client) submit(ctx context.Context, factory tx.Factory, msgs []sdk.Msg) (*pending, error) {
	node, err := c.node()
	if err != nil {
		return nil, err
	}
	keyName, err := c.keyName()
	if err != nil {
		return nil, err
	}
	c.signing.Lock()
	defer c.signing.Unlock()
	account, err := c.account(ctx)
	if err != nil {
		return nil, err
	}
	sent := &pending{node: node, unordered: factory.Unordered(), searched: account.height}
	return sent, c.withSequence(ctx, account.Sequence, func(sequence uint64) error {
		factory := atSequence(factory, sequence).WithAccountNumber(account.AccountNumber)
		builder, err := factory.BuildUnsignedTx(msgs...)
		if err != nil {
			return err
		}
		if err := tx.Sign(ctx, factory, keyName, builder, true); err != nil {
			err = fmt.Errorf("signing with the key %q: %w", keyName, display.Error(err))
			if errors.Is(err, keyring.ErrOfflineSign) {
				return input.Advise(err, "for a multisig, or a key that is kept elsewhere, add --generate-only and then see tx sign")
			}
			return err
		}
		if sent.tx, err = c.clientCtx.TxConfig.TxEncoder()(builder.GetTx()); err != nil {
			return err
		}
		sent.sequence = sequence
		return c.broadcast(ctx, sent.tx)
	})
}

func (c *Client) keyName() (string, error) {
	if c.clientCtx.Keyring == nil {
		return "", errors.New("there is no keyring to sign with")
	}
	if c.clientCtx.FromName != "" {
		return c.clientCtx.FromName, nil
	}
	record, err := c.clientCtx.Keyring.KeyByAddress(c.clientCtx.FromAddress)
	if err != nil {
		return "", input.Advise(fmt.Errorf("the keyring has no key for %s", c.Address()), "add it, or use --generate-only and sign elsewhere")
	}
	return record.Name, nil
}

func (c *Client) broadcast(ctx context.Context, encoded []byte) error {
	var response *sdk.TxResponse
	err := ask.Once(ctx, c.clientCtx.NodeURI, func(ctx context.Context) (err error) {
		response, err = c.clientCtx.WithCmdContext(ctx).BroadcastTxSync(encoded)
		return err
	})
	if err != nil {
		return err
	}
	if err := display.TxError(response.Codespace, response.Code, response.RawLog); !errors.Is(err, sdkerrors.ErrTxInMempoolCache) {
		return err
	}
	return nil
}

// await outlasts a node that restarts, loses its mempool, or has a slow transaction index or none.
func (c *Client) await(ctx context.Context, sent *pending) (*coretypes.ResultTx, error) {
	ctx, cancel := context.WithTimeout(ctx, blockTimeout)
	defer cancel()
	unconfirmed := func(cause error) error {
		return fmt.Errorf("%w (%w): look up %X before you try again", ErrUnconfirmed, cause, sent.tx.Hash())
	}
	chain := newPulse(sent.node, sent.searched, time.Now())
	for poll, pause := 1, firstPoll; ; poll, pause = poll+1, nextPause(pause) {
		select {
		case <-ctx.Done():
			return nil, unconfirmed(cmp.Or(sent.lastRefusal, ctx.Err()))
		case <-time.After(pause):
		}
		if result, err := c.poll(ctx, sent, poll); result != nil || err != nil {
			return result, err
		}
		if err := chain.check(ctx, time.Now()); err != nil {
			return nil, unconfirmed(err)
		}
	}
}

// poll looks for a transaction once. It returns nothing if it is too soon to tell.
func (c *Client) poll(ctx context.Context, sent *pending, poll int) (*coretypes.ResultTx, error) {
	ctx, cancel := context.WithTimeout(ctx, pollTimeout)
	defer cancel()
	result, err := sent.node.Tx(ctx, sent.tx.Hash(), false)
	if err == nil {
		return result, nil
	}
	if poll%pollsPerSearch == 0 || strings.Contains(err.Error(), noIndex) {
		if result, err := c.search(ctx, sent); result != nil || errors.Is(err, errDisplaced) {
			return result, err
		}
	}
	if poll%pollsPerResend == 0 {
		if err := c.broadcast(ctx, sent.tx); ctx.Err() == nil {
			sent.lastRefusal = err
		}
	}
	return nil, nil //nolint:nilnil // neither found nor lost
}

func nextPause(pause time.Duration) time.Duration { return min(pause+pause/8, slowestPoll) }

// search looks through the blocks themselves, once the account's sequence shows that there is something to find.
func (c *Client) search(ctx context.Context, sent *pending) (*coretypes.ResultTx, error) {
	account, err := c.account(ctx)
	if err != nil {
		return nil, err
	}
	if !sent.unordered && account.Sequence <= sent.sequence {
		sent.searched = max(sent.searched, account.height)
		return nil, errNotYet
	}
	for ; sent.searched < account.height; sent.searched++ {
		height := sent.searched + 1
		block, err := sent.node.Block(ctx, &height)
		if err != nil || block.Block == nil {
			return nil, err
		}
		if index := block.Block.Txs.Index(sent.tx); index >= 0 {
			found := &coretypes.ResultTx{Hash: sent.tx.Hash(), Height: height, Tx: sent.tx}
			results, err := sent.node.BlockResults(ctx, &height)
			if err != nil && strings.Contains(err.Error(), noResults) {
				return sent.askIndex(ctx, found)
			}
			if err != nil || index >= len(results.TxsResults) {
				return nil, err
			}
			found.TxResult = *results.TxsResults[index]
			return found, nil
		}
	}
	if sent.unordered {
		return nil, errNotYet
	}
	return nil, errDisplaced
}

// askIndex is for a node that discards a block's results. If it has an index, that will still have this one.
func (p *pending) askIndex(ctx context.Context, found *coretypes.ResultTx) (*coretypes.ResultTx, error) {
	result, err := p.node.Tx(ctx, found.Hash, false)
	if err != nil && strings.Contains(err.Error(), noIndex) {
		return found, ErrResultDiscarded
	}
	return result, err
}

// CreatedElection returns the id of the first election that a transaction created.
func CreatedElection(response *sdk.TxResponse) (uint64, error) {
	encoded, err := hex.DecodeString(response.Data)
	if err != nil {
		return 0, err
	}
	var data sdk.TxMsgData
	if err := data.Unmarshal(encoded); err != nil {
		return 0, err
	}
	var created types.MsgCreateElectionResponse
	for _, reply := range data.MsgResponses {
		if reply.TypeUrl == sdk.MsgTypeURL(&created) {
			err := created.Unmarshal(reply.Value)
			return created.ElectionId, err
		}
	}
	// The results of a grant's messages have no type, but their events have.
	granted := len(data.MsgResponses) == 1 && data.MsgResponses[0].TypeUrl == sdk.MsgTypeURL(&authz.MsgExecResponse{})
	for _, event := range response.Events {
		parsed, _ := sdk.ParseTypedEvent(event)
		if created, ok := parsed.(*types.EventElectionCreated); ok && granted {
			return created.ElectionId, nil
		}
	}
	return 0, fmt.Errorf("transaction %s created no election", response.TxHash)
}
