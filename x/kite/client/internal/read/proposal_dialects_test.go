package read

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

func init() {
	authz.RegisterInterfaces(cdc.InterfaceRegistry())
	consensustypes.RegisterInterfaces(cdc.InterfaceRegistry())
	distrtypes.RegisterInterfaces(cdc.InterfaceRegistry())
	stakingtypes.RegisterInterfaces(cdc.InterfaceRegistry())
}

// readFile reads a text in which FROM and TO stand for two addresses.
func readFile(text string) (Proposal, error) {
	units := input.NewUnits("ukite", banktypes.Metadata{Display: "kite", Symbol: "KITE", DenomUnits: []*banktypes.DenomUnit{{Denom: "kite", Exponent: 6}}})
	text = strings.NewReplacer("FROM", `"`+types.TreasuryAddress().String()+`"`, "TO", `"`+payee+`"`).Replace(text)
	return ProposalReader{Codec: cdc, Units: units}.Read(strings.NewReader(text))
}

func payment(amount string) string {
	return `{"@type": "/cosmos.bank.v1beta1.MsgSend", "from_address": FROM, "to_address": TO, "amount": ` + amount + `}`
}

func TestPaymentsInEveryDialect(t *testing.T) {
	const amino = `{"type": "cosmos-sdk/MsgSend", "value": {"from_address": FROM, "to_address": TO, "amount": [{"amount": "70", "denom": "ukite"}]}}`
	for text, want := range map[string]string{
		payment(`[{"denom": "ukite", "amount": "0070"}]`):                                     "70ukite",
		payment(`[{"denom": "ukite", "amount": "70"}, {"denom": "ibc/0A1B", "amount": "3"}]`): "3ibc/0A1B,70ukite",
		payment(`{"denom": "ukite", "amount": "70"}`):                                         "70ukite",
		payment(`"0.5kite"`):                                          "500000ukite",
		payment(`["2 KITE", "1uatom"]`):                               "1uatom,2000000ukite",
		strings.Replace(payment(`"7ukite"`), "FROM", `"treasury"`, 1): "7ukite",
		amino: "70ukite",
		`{"chain_id": "c", "msgs": [` + amino + `]}`:                                                                                                   "70ukite",
		`{"type": "cosmos-sdk/StdTx", "value": {"msg": [` + amino + `]}}`:                                                                              "70ukite",
		`{"messages": [` + amino + `], "metadata": "", "expedited": false}`:                                                                            "70ukite",
		`{"typeUrl": "/cosmos.bank.v1beta1.MsgSend", "value": {"fromAddress": FROM, "toAddress": TO, "amount": [{"denom": "ukite", "amount": "70"}]}}`: "70ukite",
	} {
		file, err := readFile(text)
		require.NoError(t, err, text)
		require.Len(t, file.Messages, 1)
		require.Equal(t, want, file.Messages[0].(*banktypes.MsgSend).Amount.String(), text)
		require.Empty(t, file.Warnings)
	}
}

func TestNestedValuesAreReadAsMeant(t *testing.T) {
	file, err := readFile(`{"@type": "/cosmos.authz.v1beta1.MsgExec", "grantee": FROM, "msgs": [` + payment(`[{"denom": "ukite", "amount": "011"}]`) + `]}`)
	require.NoError(t, err)
	inner, err := file.Messages[0].(*authz.MsgExec).GetMessages()
	require.NoError(t, err)
	require.Equal(t, "11ukite", inner[0].(*banktypes.MsgSend).Amount.String())

	file, err = readFile(`{"@type": "/cosmos.distribution.v1beta1.MsgUpdateParams", "authority": FROM, "params": {"community_tax": "3%"}}`)
	require.NoError(t, err)
	require.Equal(t, "0.030000000000000000", file.Messages[0].(*distrtypes.MsgUpdateParams).Params.CommunityTax.String())

	const consensus = `"authority": FROM, "block": {"max_bytes": 9000000, "max_gas": "0100"}, "validator": {"pub_key_types": ["ed25519"]}, "evidence": `
	for _, text := range []string{
		`{"@type": "/cosmos.consensus.v1.MsgUpdateParams", ` + consensus + `{"max_age_duration": "2d"}}`,
		`{"type": "cosmos-sdk/x/consensus/MsgUpdateParams", "value": {` + consensus + `{"max_age_duration": "172800000000000"}}}`,
	} {
		file, err = readFile(text)
		require.NoError(t, err)
		update := file.Messages[0].(*consensustypes.MsgUpdateParams)
		require.Equal(t, []any{int64(100), 48 * time.Hour}, []any{update.Block.MaxGas, update.Evidence.MaxAgeDuration})
	}
}

// Whatever the SDK prints, the reader must take back unchanged.
func TestWhatTheSDKPrintsReadsBack(t *testing.T) {
	treasury, expiry := types.TreasuryAddress(), time.Date(2040, 1, 2, 3, 4, 5, 6, time.UTC)
	grant, err := authz.NewMsgGrant(treasury, types.EscrowAddress(), banktypes.NewSendAuthorization(sdk.NewCoins(sdk.NewInt64Coin("ukite", 9)), nil), &expiry)
	require.NoError(t, err)
	for _, msg := range []sdk.Msg{
		grant, &types.MsgUpdateParams{Authority: treasury.String(), Params: types.DefaultParams("ukite").Strict()},
		&stakingtypes.MsgUpdateParams{Authority: treasury.String(), Params: stakingtypes.DefaultParams()},
		&distrtypes.MsgUpdateParams{Authority: treasury.String(), Params: distrtypes.DefaultParams()},
		&types.MsgUploadKeyChunk{Sender: treasury.String(), Data: []byte{1, 2}},
	} {
		printed, err := cdc.MarshalInterfaceJSON(msg)
		require.NoError(t, err)
		file, err := readFile(string(printed))
		require.NoError(t, err)
		require.Equal(t, cdc.MustMarshal(msg), cdc.MustMarshal(file.Messages[0]))
	}
}

func TestAGovProposal(t *testing.T) {
	file, err := readFile(`{"title": " Roof ", "summary": "It leaks.", "metadata": "https://example.org/roof", "deposit": "1ukite", "expedited": true,
		"messages": [` + payment(`"1kite"`) + `]}`)
	require.NoError(t, err)
	require.Equal(t, []any{"Roof", "It leaks.", 1, 3}, []any{file.Title, file.Description, len(file.Messages), len(file.Warnings)})
	file, err = readFile(`{"title": "Only words", "summary": "No message.", "messages": null}`)
	require.NoError(t, err)
	require.Empty(t, file.Messages)
}

func TestTheFaultyFieldIsNamed(t *testing.T) {
	update := func(module, fields string) string {
		return `{"@type": "/` + module + `.MsgUpdateParams", "authority": FROM, ` + fields + `}`
	}
	for text, want := range map[string]string{
		payment(`[{"denom": "ukite", "amount": 70}]`):        "amount[0].amount is 70; it must be in double quotes",
		payment(`[{"denom": "ukite", "amount": "0x46"}]`):    `amount[0].amount: "0x46" is not a whole number in decimal`,
		payment(`[{"denom": "ukite", "amount": "7kite"}]`):   "amount[0].amount:",
		payment(`[{"denom": "ukite", "amount": "7uatom"}]`):  "amount[0].amount:",
		payment(`[{"denom": "ukite"}]`):                      "amount[0].amount is missing",
		payment(`[{"denom": "kite", "amount": "70"}]`):       `for 70 KITE, write {"denom": "ukite", "amount": "70000000"}`,
		payment(`[{"denom": "ukites", "amount": "70"}]`):     "its denom is ukite",
		payment(`["1kite", "2kite"]`):                        `has "ukite" twice`,
		payment(`"1kite", "toAddress": TO`):                  "to_address is there twice",
		strings.Replace(payment(`"1kite"`), "FROM", "TO", 1): "make its from_address " + types.TreasuryAddress().String(),

		update("cosmos.staking.v1beta1", `"params": {"max_entries": 9}`):                    "leaves out params.unbonding_time, params.max_validators",
		update("cosmos.staking.v1beta1", `"params": {"max_entries": 9.5}`):                  "params.max_entries:",
		update("cosmos.staking.v1beta1", `"params": {"max_entries": 5000000000}`):           "params.max_entries: \"5000000000\" is out of range",
		update("cosmos.staking.v1beta1", `"params": {"max_entires": 9}`):                    `unknown field "params.max_entires"; did you mean "max_entries"`,
		update("cosmos.staking.v1beta1", `"params": {"unbonding_time": "21"}`):              "params.unbonding_time:",
		update("cosmos.distribution.v1beta1", `"params": {"withdraw_addr_enabled": "yes"}`): `params.withdraw_addr_enabled is "yes"; it must be true or false`,
		update("cosmos.consensus.v1", `"block": {"max_bytes": "9", "max_gas": "9"}`):        "leaves out evidence, validator",
		update("kite.v1", `"params": {"max_topics": 2}`):                                    "leaves out params.denom, params.power_unit",
		update("kite.v1", `"params": {"max_disclosure": "DISCLOSURE_BLND"}`):                `params.max_disclosure: there is no value`,

		`{"title": "T", "summery": "S"}`:  `line 1, column 27: unknown field "summery"; did you mean "summary"`,
		`{"title": "T",}`:                 "a comma before a closing bracket",
		"// mine\n{}":                     "does not allow comments",
		"```json\n{}\n```":                "Markdown's fence",
		`{"title": 7}`:                    "title is 7; it must be in double quotes",
		`{"title": "T", "messages": {}}`:  "messages is {}; it must be a list",
		`{"title": "T"} {"title": "U"}`:   "a second proposal",
		`{"type": "MsgPay", "value": {}}`: `there is no message type "MsgPay"`,
	} {
		_, err := readFile(text)
		if assert.ErrorContains(t, err, want, text) {
			assert.NotContains(t, err.Error(), ".go:")
		}
	}
}
