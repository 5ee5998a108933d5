package read

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/types"
)

var (
	cdc   = codectestutil.CodecOptions{}.NewCodec()
	payee = types.EscrowAddress().String()
	send  = fmt.Sprintf(`{
  "@type": "/cosmos.bank.v1beta1.MsgSend",
  "from_address": %q,
  "to_address": %q,
  "amount": [{"denom": "ukite", "amount": "5"}]
}`, types.TreasuryAddress().String(), payee)
)

func init() {
	sdk.RegisterInterfaces(cdc.InterfaceRegistry())
	banktypes.RegisterInterfaces(cdc.InterfaceRegistry())
	types.RegisterInterfaces(cdc.InterfaceRegistry())
}

func TestEveryWayToSaveAFileReadsTheSame(t *testing.T) {
	want := banktypes.NewMsgSend(types.TreasuryAddress(), types.EscrowAddress(), sdk.Coins{sdk.NewInt64Coin("ukite", 5)})
	for _, text := range []string{"[" + send + "]", send, `{"body": {"messages": [` + send + `], "memo": ""}, "auth_info": {}, "signatures": []}` + "\n"} {
		for _, saved := range []encoding.Encoding{
			unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
			unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		} {
			for _, newline := range []string{"\n", "\r\n"} {
				file, err := saved.NewEncoder().String(strings.ReplaceAll(text, "\n", newline))
				require.NoError(t, err)
				proposed, err := ProposalReader{Codec: cdc}.Read(strings.NewReader(file))
				require.NoError(t, err)
				require.Equal(t, []sdk.Msg{want}, proposed.Messages)
			}
		}
	}
}

func TestAFaultIsNamedWithItsPlace(t *testing.T) {
	second := func(from, to string) string { return "[" + send + ",\n" + strings.Replace(send, from, to, 1) + "]" }
	for file, want := range map[string]string{
		second("MsgSend", "MsgSned"):  `line 8, column 12: message 2: there is no message type "/cosmos.bank.v1beta1.MsgSned"; did you mean`,
		second("to_address", "to"):    `line 10, column 9: message 2: unknown field "to"`,
		second(`"5"`, `"five"`):       "line 11, column 13: message 2:",
		second(payee, payee+"x"):      `line 10, column 17: message 2: "` + payee + `x" is not an address`,
		second(`"ukite"`, `" ukite"`): `line 11, column 13: message 2: "5" of " ukite" is not a coin`,
		second(`"5"`, `"0"`):          "line 7, column 1: message 2: a payment needs",
		`{"@type": "/kite.v1.MsgReshare", "authority": "` + types.TreasuryAddress().String() + `"}`: "line 1, column 1: message 1:",
		second("@type", "type"):                                `line 7, column 1: message 2: it is not an object with an "@type"`,
		second(types.TreasuryAddress().String(), payee):        "line 7, column 1: message 2: " + types.ErrWrongSigner.Error(),
		second(`"amount": [`, `"to_address": "", "amount": [`): `line 11, column 3: the key "to_address" is there twice`,
		second(`"ukite"`, "“ukite”"):                           "line 11, column 24: JSON does not allow",
		second("ukite", "\xe9"):                                "line 11, column 25: this is not valid Unicode",
		"[" + send + ",]":                                      "line 6, column 3:",
		"[" + send:                                             "line 6, column 2: the JSON ends too early",
		strings.Repeat(send, types.MaxProposalMessages+1):      "at most 32 messages",
		strings.Repeat("[", 100) + strings.Repeat("]", 100):    "nested too deeply",
		strings.Repeat(" ", maxFileSize+1):                     "larger than",
		"[]":                                                   "holds no message",
		"\n":                                                   "is empty",
	} {
		_, err := ProposalReader{Codec: cdc}.Read(strings.NewReader(file))
		require.ErrorContains(t, err, want)
	}
}
