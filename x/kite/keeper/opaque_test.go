package keeper_test

import (
	"bytes"
	"encoding/binary"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/audit"
	"github.com/kitevote/kite/x/kite/types"
)

// storeMessages puts messages into a stored election, as an earlier release could have taken them.
func storeMessages(c *testchain.Chain, id uint64, messages ...*codectypes.Any) {
	e := c.Election(id)
	e.Messages = messages
	c.Put(binary.BigEndian.AppendUint64([]byte{40}, id), c.Codec.MustMarshal(&e))
}

func TestAStoredMessageThatCannotBeShownBreaksNothing(t *testing.T) {
	c := newChain(t)
	good := proposal(t, pay(c, treasury, 1)).Messages[0]
	execute := ripe(t, c, pay(c, treasury, 1))
	stored := []*codectypes.Any{
		{TypeUrl: good.TypeUrl, Value: good.Value},
		{TypeUrl: good.TypeUrl, Value: []byte{0xff}},
		{TypeUrl: "/dropped.v1.MsgGone", Value: []byte{1, 2}},
		{TypeUrl: good.TypeUrl, Value: c.Codec.MustMarshal(&banktypes.MsgSend{ToAddress: "\xff"})},
	}
	storeMessages(c, execute.ElectionId, stored...)

	listed, err := c.Query.Elections(t.Context(), &types.QueryElectionsRequest{})
	require.NoError(t, err)
	text, err := c.Codec.MarshalJSON(listed)
	require.NoError(t, err)
	require.Equal(t, 3, strings.Count(string(text), "/kite.v1.OpaqueMessage"))
	require.Equal(t, stored, types.StoredMessages(c.Election(execute.ElectionId).Messages))
	refused(t, restarted(t, c), execute, types.ErrInvalidProposalMsg)

	record, err := audit.Export(t.Context(), c.Query, c.ChainID, execute.ElectionId)
	require.NoError(t, err)
	var file bytes.Buffer
	require.NoError(t, audit.Write(&file, c.Codec, record))
	record, err = audit.Read(&file, c.Codec)
	require.NoError(t, err)
	_, err = audit.Verify(record)
	require.NoError(t, err)
}

func TestAFileOpensAfterItsMessagesTypeIsDropped(t *testing.T) {
	c := newChain(t)
	execute := ripe(t, c, pay(c, treasury, 1))
	drop := func(text []byte) []byte {
		return bytes.ReplaceAll(text, []byte(sendURL), []byte("/dropped.v1.MsgGone"))
	}

	genesis := c.Export()
	text := c.Codec.MustMarshalJSON(genesis.Kite)
	require.Error(t, types.UnmarshalFile(c.Codec, bytes.ReplaceAll(text, []byte("to_address"), []byte("typo")), genesis.Kite), "damage is not hidden")
	require.NoError(t, types.UnmarshalFile(c.Codec, drop(text), genesis.Kite))
	later, err := c.Import(genesis, c.ChainID)
	require.NoError(t, err)
	later = restarted(t, later)
	require.Contains(t, string(later.Codec.MustMarshalJSON(later.Export().Kite)), stranger, "the text is kept")
	refused(t, later, execute, types.ErrInvalidProposalMsg)

	record, err := audit.Export(t.Context(), c.Query, c.ChainID, execute.ElectionId)
	require.NoError(t, err)
	var file bytes.Buffer
	require.NoError(t, audit.Write(&file, c.Codec, record))
	record, err = audit.Read(bytes.NewReader(drop(file.Bytes())), c.Codec)
	require.NoError(t, err)
	_, err = audit.Verify(record)
	require.NoError(t, err)
}

func TestAMessageThatTextWouldChangeIsRefused(t *testing.T) {
	c := newChain(t)
	e := proposal(t, &banktypes.MsgSend{FromAddress: treasury, ToAddress: stranger, Amount: sdk.Coins{{Denom: "\xff", Amount: c.Coin(1).Amount}}})
	e.Sender, e.Title = c.Account("creator", 10), "?"
	require.ErrorContains(t, types.CheckPrintable(c.Codec, e.Messages[0]), "not UTF-8")
	_, err := c.Deliver(&e)
	require.Error(t, err)

	nested := proposal(t, pay(c, treasury, 1))
	for range 16 {
		nested = proposal(t, &nested)
	}
	require.ErrorContains(t, types.CheckPrintable(c.Codec, nested.Messages[0]), "nested")
}
