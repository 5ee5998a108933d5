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
	require.Len(t, urls, 36)
	for _, url := range urls {
		descriptor, err := proto.HybridResolver.FindDescriptorByName(protoreflect.FullName(strings.TrimPrefix(url, "/")))
		require.NoError(t, err)
		name, _ := protov2.GetExtension(descriptor.Options(), amino.E_Name).(string)
		require.Regexp(t, `^kite/\w{1,34}$`, name)
		msg, err := registry.Resolve(url)
		require.NoError(t, err)
		require.Contains(t, string(legacy.MustMarshalJSON(msg)), `{"type":"`+name+`"`)
	}
}
