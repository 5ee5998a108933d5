package app

import (
	"sync"

	"github.com/cosmos/gogoproto/proto"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/address"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/std"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
	"github.com/cosmos/cosmos-sdk/x/tx/signing"
)

const (
	// Name is the chain's name, and the prefix of its account addresses.
	Name = "kite"
	// Denom is the token that pays fees, secures the chain and votes.
	Denom = "ukite"
	// DisplayDenom is 10^Decimals of Denom.
	DisplayDenom = "kite"
	// Decimals is the number of decimal places in an amount of DisplayDenom.
	Decimals = 6

	validatorPrefix = Name + sdk.PrefixValidator + sdk.PrefixOperator
	consensusPrefix = Name + sdk.PrefixValidator + sdk.PrefixConsensus
)

// The SDK caches the text of addresses, so the prefixes must be set before anything prints one.
func init() {
	config := sdk.GetConfig()
	config.SetBech32PrefixForAccount(Name, Name+sdk.PrefixPublic)
	config.SetBech32PrefixForValidator(validatorPrefix, validatorPrefix+sdk.PrefixPublic)
	config.SetBech32PrefixForConsensusNode(consensusPrefix, consensusPrefix+sdk.PrefixPublic)
	sdk.DefaultBondDenom = Denom
}

// Encoding is how the chain's messages and transactions are written and signed.
type Encoding struct {
	Codec    codec.Codec
	TxConfig client.TxConfig
	Amino    *codec.LegacyAmino
}

// NewEncoding returns the chain's codecs, which a client needs, without the cost of building an App.
// All callers share them.
func NewEncoding() Encoding { return sharedEncoding() }

var sharedEncoding = sync.OnceValue(func() Encoding { return EncodingOf(Basics()) })

// EncodingOf makes the codecs of a chain that has these modules, and kited's address prefix.
func EncodingOf(basics module.BasicManager) Encoding {
	registry, err := codectypes.NewInterfaceRegistryWithOptions(codectypes.InterfaceRegistryOptions{
		ProtoFiles: proto.HybridResolver,
		SigningOptions: signing.Options{
			AddressCodec:          address.NewBech32Codec(Name),
			ValidatorAddressCodec: address.NewBech32Codec(validatorPrefix),
		},
	})
	if err != nil {
		panic(err) // Only a missing option fails.
	}
	cdc, amino := codec.NewProtoCodec(registry), codec.NewLegacyAmino()
	std.RegisterInterfaces(registry)
	std.RegisterLegacyAminoCodec(amino)
	basics.RegisterInterfaces(registry)
	basics.RegisterLegacyAminoCodec(amino)
	return Encoding{Codec: cdc, TxConfig: authtx.NewTxConfig(cdc, authtx.DefaultSignModes), Amino: amino}
}
