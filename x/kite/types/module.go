// Package types holds Kite's messages, state and errors, and the rules that the chain, its clients and
// its auditors must all apply alike: what a valid message is, which statement a proof is about, and
// what the work costs in gas.
package types

import (
	"context"

	"cosmossdk.io/core/address"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkaddress "github.com/cosmos/cosmos-sdk/types/address"
)

const (
	// ModuleName is the module's name and error codespace.
	ModuleName = "kite"
	// StoreKey names the module's store.
	StoreKey = ModuleName
	// EscrowAccount is the module account that holds stakes, delegations and deposits.
	EscrowAccount = ModuleName
	// TreasuryAccount is the module account that signs proposals' messages. It must be able to receive funds.
	TreasuryAccount = "kite_treasury"
)

// TreasuryAddress is the address of TreasuryAccount.
func TreasuryAddress() sdk.AccAddress { return sdkaddress.Module(TreasuryAccount) }

// EscrowAddress is the address of EscrowAccount.
func EscrowAddress() sdk.AccAddress { return sdkaddress.Module(EscrowAccount) }

// AccountKeeper is what Kite needs of x/auth.
type AccountKeeper interface {
	AddressCodec() address.Codec
	GetModuleAddress(name string) sdk.AccAddress
	GetModuleAccount(ctx context.Context, name string) sdk.ModuleAccountI
}

// BankKeeper is what Kite needs of x/bank.
type BankKeeper interface {
	GetBalance(ctx context.Context, addr sdk.AccAddress, denom string) sdk.Coin
	SpendableCoin(ctx context.Context, addr sdk.AccAddress, denom string) sdk.Coin
	SendCoins(ctx context.Context, from, to sdk.AccAddress, amount sdk.Coins) error
}

// Hooks lets other modules act on results.
type Hooks interface {
	// AfterElectionEnded runs once for each election, however it ended, with at most GasPerHook of gas.
	// If it fails, panics or runs out, its own changes are dropped and the result stands.
	AfterElectionEnded(ctx context.Context, election Election) error
}

// HooksWrapper carries a module's Hooks through depinject.
type HooksWrapper struct{ Hooks }

// IsOnePerModuleType implements depinject.OnePerModuleType.
func (HooksWrapper) IsOnePerModuleType() {}
