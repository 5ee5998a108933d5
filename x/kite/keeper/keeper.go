// Package keeper is Kite's state machine. It verifies proofs and never makes one.
//
// A handler checks sizes, then charges gas, then does curve work, and writes only once nothing can
// refuse the message. The end of a block does bounded work, each step of it isolated from the rest.
//
// Every message and query has its handler here. State with invariants of its own is held by a part under
// internal, whose type states them: ledger, keygen, roster, stake, book and circuitkeys. No part imports the keeper.
package keeper

import (
	"context"
	"fmt"

	"cosmossdk.io/collections"
	corestore "cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/x/kite/internal/govlink"
	"github.com/kitevote/kite/x/kite/internal/sdkline"
	"github.com/kitevote/kite/x/kite/types"
)

// Keeper holds the module's state.
type Keeper struct {
	state

	cdc       codec.Codec
	accounts  types.AccountKeeper
	bank      types.BankKeeper
	router    baseapp.MessageRouter
	authority string
	hooks     []types.Hooks
	host      Host
	staking   types.StakingKeeper
	gov       govlink.Gov
}

// NewKeeper wires a keeper. router runs proposals' messages, and authority may change params, keys and
// the committee. It panics if x/auth does not know types.EscrowAccount and types.TreasuryAccount.
func NewKeeper(cdc codec.Codec, store corestore.KVStoreService, accounts types.AccountKeeper, bank types.BankKeeper,
	router baseapp.MessageRouter, authority string,
) *Keeper {
	for _, name := range []string{types.EscrowAccount, types.TreasuryAccount} {
		if accounts.GetModuleAddress(name) == nil {
			panic(fmt.Sprintf("add the module account %q to x/auth's permissions", name))
		}
	}
	if _, err := accounts.AddressCodec().StringToBytes(authority); err != nil {
		panic(fmt.Sprintf("the kite authority %q is not an address: %s", authority, err))
	}
	k := &Keeper{cdc: cdc, accounts: accounts, bank: bank, router: router, authority: authority}
	k.state = newState(cdc, store, func(address string) (string, error) {
		parsed, err := k.parseAccount(address)
		return parsed.text, err
	})
	return k
}

// AddHooks has hooks called, in the order added, when an election ends. Call it while wiring the app.
func (k *Keeper) AddHooks(hooks ...types.Hooks) { k.hooks = append(k.hooks, hooks...) }

// Schema describes the module's collections.
func (k *Keeper) Schema() collections.Schema { return k.schema }

// account is an address in both its forms. The text is canonical, so it can key the store and bind a proof.
type account struct {
	bytes sdk.AccAddress
	text  string
}

func (k *Keeper) parseAccount(address string) (account, error) {
	bytes, err := k.accounts.AddressCodec().StringToBytes(address)
	if err != nil {
		return account{}, sdkerrors.ErrInvalidAddress.Wrapf("%.100q is not an account address of this chain", address)
	}
	text, err := k.accounts.AddressCodec().BytesToString(bytes)
	return account{bytes: bytes, text: text}, err
}

func (a account) prover(ctx sdk.Context) types.Prover {
	return types.Prover{ChainID: ctx.ChainID(), Sender: a.text}
}

type msgServer struct{ *Keeper }

// NewMsgServer returns the module's message handlers.
func NewMsgServer(k *Keeper) types.MsgServer { return msgServer{k} }

// begin opens every handler. It repeats the stateless checks, since other modules may call a handler directly.
func (k *Keeper) begin(ctx context.Context, msg sdk.Msg, signer string) (sdk.Context, account, error) {
	sdkCtx := sdk.UnwrapSDKContext(ctx)
	if basic, ok := msg.(sdk.HasValidateBasic); ok {
		if err := basic.ValidateBasic(); err != nil {
			return sdkCtx, account{}, err
		}
	}
	sender, err := k.parseAccount(signer)
	return sdkCtx, sender, err
}

// beginAsAuthority is begin for the messages that only the authority may send.
func (k *Keeper) beginAsAuthority(ctx context.Context, msg sdk.Msg, signer string) (sdk.Context, error) {
	sdkCtx, sender, err := k.begin(ctx, msg, signer)
	if err != nil {
		return sdkCtx, err
	}
	return sdkCtx, sdkline.CheckAuthority(sdkCtx, k.authority, sender.text)
}

func emit(ctx sdk.Context, event sdk.Msg) error { return ctx.EventManager().EmitTypedEvent(event) }
