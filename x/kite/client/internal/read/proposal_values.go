package read

import (
	"errors"
	"fmt"
	"reflect"

	cosmosproto "github.com/cosmos/cosmos-proto"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
)

// The SDK's messages check their addresses and coins only when they run, which for a proposal is after a
// whole vote. checkValues finds those faults at once, and returns the field that holds the first.
func checkValues(message protoreflect.Message) (protoreflect.FieldDescriptor, error) {
	fields := message.Descriptor().Fields()
	if message.Descriptor().FullName() == coinName {
		denom, typed := message.Get(fields.ByName("denom")).String(), message.Get(fields.ByName("amount")).String()
		if amount, ok := math.NewIntFromString(typed); !ok || amount.IsNegative() || sdk.ValidateDenom(denom) != nil {
			return fields.Get(0), fmt.Errorf("%.40q of %.40q is not a coin", typed, denom)
		}
	}
	for i := range fields.Len() {
		for _, value := range valuesOf(message, fields.Get(i)) {
			if err := checkValue(fields.Get(i), value); err != nil {
				return fields.Get(i), err
			}
		}
	}
	return nil, nil //nolint:nilnil // no fault, so no field
}

func valuesOf(message protoreflect.Message, field protoreflect.FieldDescriptor) (values []protoreflect.Value) {
	switch {
	case !message.Has(field) || field.IsMap():
	case field.IsList():
		list := message.Get(field).List()
		for i := range list.Len() {
			values = append(values, list.Get(i))
		}
	default:
		values = append(values, message.Get(field))
	}
	return values
}

func checkValue(field protoreflect.FieldDescriptor, value protoreflect.Value) (err error) {
	if field.Kind() == protoreflect.MessageKind {
		_, err = checkValues(value.Message())
	} else if proto.GetExtension(field.Options(), cosmosproto.E_Scalar) == "cosmos.AddressString" {
		if _, invalid := sdk.AccAddressFromBech32(value.String()); invalid != nil {
			err = fmt.Errorf("%.100q is not an address of this chain", value.String())
		}
	}
	return err
}

// checkMessage makes the checks that need no chain, which most of the SDK's messages leave to their handlers.
func checkMessage(msg sdk.Msg) error {
	switch m := msg.(type) {
	case *banktypes.MsgSend:
		if m.ToAddress == "" || m.Amount.Empty() || m.Amount.Validate() != nil {
			return errors.New("a payment needs a to_address, and an amount above zero")
		}
	case *consensustypes.MsgUpdateParams:
		_, err := m.ToProtoConsensusParams()
		return err
	case sdk.HasValidateBasic:
		return m.ValidateBasic()
	}
	if params := reflect.Indirect(reflect.ValueOf(msg)).FieldByName("Params"); params.CanAddr() {
		switch p := params.Addr().Interface().(type) {
		case interface{ Validate() error }:
			return p.Validate()
		case sdk.HasValidateBasic:
			return p.ValidateBasic()
		}
	}
	return nil
}
