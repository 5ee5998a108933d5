package types

import (
	"github.com/cosmos/gogoproto/proto"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/legacy"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/msgservice"
	sdktx "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/x/authz"
)

func allMsgs() []sdk.Msg {
	return []sdk.Msg{
		&MsgRegister{}, &MsgUnregister{}, &MsgEditDelegate{}, &MsgAddStake{}, &MsgReduceStake{},
		&MsgDelegate{}, &MsgRedelegate{}, &MsgUndelegate{},
		&MsgCreateElection{}, &MsgStartElection{}, &MsgCancelElection{}, &MsgVote{}, &MsgVotePrivately{}, &MsgExecute{},
		&MsgClaimReport{}, &MsgSubmitShare{}, &MsgReportResult{}, &MsgSubmitBlindStep{},
		&MsgJoinKeygen{}, &MsgSubmitDeal{}, &MsgComplain{}, &MsgConfirmShare{},
		&MsgAddNoise{}, &MsgSubmitReleaseShare{}, &MsgPublishRelease{},
		&MsgUploadKeyChunk{}, &MsgSetCircuitKeys{}, &MsgReshare{}, &MsgReplaceKey{}, &MsgUpdateParams{},
		&MsgChangeParams{}, &MsgGrantTopic{}, &MsgVeto{}, &MsgEvictDelegate{}, &MsgSyncStake{}, &MsgVoteAsHolder{},
		&MsgReadBallots{}, &MsgOverrule{}, &MsgAnswerReads{},
	}
}

// RegisterInterfaces registers the module's messages.
func RegisterInterfaces(registry codectypes.InterfaceRegistry) {
	registry.RegisterImplementations((*sdk.Msg)(nil), allMsgs()...)
	registry.RegisterImplementations((*authz.Authorization)(nil), &MessageAuthorization{})
	registry.RegisterInterface("kite.v1.Opaque", (*opaque)(nil), &OpaqueMessage{})
	msgservice.RegisterMsgServiceDesc(registry, &_Msg_serviceDesc)
}

// RegisterLegacyAminoCodec registers the module's messages under the amino names that tx.proto gives them.
func RegisterLegacyAminoCodec(cdc *codec.LegacyAmino) {
	for _, msg := range allMsgs() {
		legacy.RegisterAminoMsg(cdc, msg, ModuleName+"/"+proto.MessageName(msg)[len("kite.v1."):])
	}
	cdc.RegisterConcrete(&Params{}, "kite/Params", nil)
	cdc.RegisterConcrete(&MessageAuthorization{}, "kite/MessageAuthorization", nil)
}

// UnpackInterfaces decodes the proposal's messages along with the transaction. Election has no such
// method on purpose: a stored election must stay readable after an upgrade drops a message type.
func (m *MsgCreateElection) UnpackInterfaces(unpacker codectypes.AnyUnpacker) error {
	return sdktx.UnpackInterfaces(unpacker, m.Messages)
}
