package explain

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

func inWords(t *testing.T, packed *codectypes.Any) string {
	return chain().Proposal(t.Context(), types.Election{Messages: []*codectypes.Any{packed}}).Messages[0]
}

// The chain checks no text inside a proposal's messages.
func TestEscapesInAMessageAreShownAsText(t *testing.T) {
	const escape = "\x1b[2J\u202e"
	for _, msg := range []sdk.Msg{&banktypes.MsgSend{ToAddress: escape}, &types.MsgRegister{Name: escape}} {
		packed, err := codectypes.NewAnyWithValue(msg)
		require.NoError(t, err)
		text := inWords(t, packed)
		require.Contains(t, text, `[2J\u202e`)
		require.NotContains(t, text, "\x1b")
	}
	require.Equal(t, `/\x1b, which this program cannot read`, inWords(t, &codectypes.Any{TypeUrl: "/\x1b"}))
}

func FuzzMessagesFile(f *testing.F) {
	f.Add(fmt.Appendf(nil, `[{"@type": "/cosmos.bank.v1beta1.MsgSend", "from_address": %q, "to_address": %q, "amount": [{"denom": "ukite", "amount": "5"}]}]`,
		types.TreasuryAddress().String(), types.EscrowAddress().String()))
	reader := read.ProposalReader{Codec: chain().Codec}
	f.Add([]byte(`{"body": {"messages": [{"@type": "/kite.v1.MsgUpdateParams", "params": {"power_unit": null, "timelock": "1s"}}]}}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		proposed, err := reader.Read(bytes.NewReader(file))
		if err != nil {
			require.NotContains(t, err.Error(), "\x1b")
		}
		for _, msg := range proposed.Messages {
			packed, err := codectypes.NewAnyWithValue(msg)
			require.NoError(t, err)
			require.NotContains(t, inWords(t, packed), "\x1b")
		}
	})
}
