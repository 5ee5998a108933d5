package types_test

import (
	"strings"
	"testing"

	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"
	protov2 "google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"cosmossdk.io/api/amino"

	"github.com/cosmos/cosmos-sdk/codec"
	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/types"
)

func TestEveryMessageHasOneAminoNameThatALedgerTakes(t *testing.T) {
	registry, legacy := codectestutil.CodecOptions{}.NewInterfaceRegistry(), codec.NewLegacyAmino()
	sdk.RegisterInterfaces(registry)
	types.RegisterInterfaces(registry)
	types.RegisterLegacyAminoCodec(legacy)
	urls := registry.ListImplementations(sdk.MsgInterfaceProtoName)
	require.Len(t, urls, 39)
	for _, url := range urls {
		descriptor, err := proto.HybridResolver.FindDescriptorByName(protoreflect.FullName(strings.TrimPrefix(url, "/")))
		require.NoError(t, err)
		name, _ := protov2.GetExtension(descriptor.Options(), amino.E_Name).(string)
		require.Regexp(t, `^kite/\w{1,34}$`, name)
		requireResolved(t, descriptor.(protoreflect.MessageDescriptor))
		msg, err := registry.Resolve(url)
		require.NoError(t, err)
		require.Contains(t, string(legacy.MustMarshalJSON(msg)), `{"type":"`+name+`"`)
	}
}

// Go registers the generated files in the order of their names. A type from a later file stays a placeholder
// with no fields, and an amino signature would then cover none of them.
func requireResolved(t *testing.T, message protoreflect.MessageDescriptor) {
	for i := range message.Fields().Len() {
		field := message.Fields().Get(i)
		placeholder := field.Message() != nil && field.Message().IsPlaceholder() || field.Enum() != nil && field.Enum().IsPlaceholder()
		require.False(t, placeholder, "%s has a type from a proto file whose name sorts after its own", field.FullName())
		if field.Message() != nil {
			requireResolved(t, field.Message())
		}
	}
}
