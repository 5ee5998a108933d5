package types_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/types"
)

func TestAGrantTakesItsOneMessageAndShowsTheTruth(t *testing.T) {
	five, none := sdk.NewInt64Coin("ukite", 5), sdk.NewInt64Coin("ukite", 0)
	msg := &types.MsgRedelegate{Amount: five, Topic: "grants", Vector: []byte{1}}
	grant := func(msg sdk.Msg) *types.MessageAuthorization {
		a, err := types.NewMessageAuthorization(msg)
		require.NoError(t, err)
		return a
	}
	reply, err := grant(msg).Accept(t.Context(), msg)
	require.NoError(t, err)
	require.True(t, reply.Accept && reply.Delete)

	for name, edit := range map[string]func(*types.MessageAuthorization){
		"another vector": func(a *types.MessageAuthorization) {
			*a = *grant(&types.MsgRedelegate{Amount: five, Topic: "grants", Vector: []byte{2}})
		},
		"another type":   func(a *types.MessageAuthorization) { a.Msg = sdk.MsgTypeURL(&types.MsgDelegate{}) },
		"another amount": func(a *types.MessageAuthorization) { a.Amount = &none },
		"no amount":      func(a *types.MessageAuthorization) { a.Amount = nil },
		"a stake":        func(a *types.MessageAuthorization) { a.WholeStake = true },
		"no topic":       func(a *types.MessageAuthorization) { a.Topic = "" },
	} {
		a := grant(msg)
		edit(a)
		reply, err := a.Accept(t.Context(), msg)
		require.ErrorIs(t, err, types.ErrOtherMessage, name)
		require.False(t, reply.Accept || reply.Delete, name)
	}

	staked := grant(&types.MsgDelegate{Amount: none, Parts: 100})
	require.True(t, staked.WholeStake)
	require.Nil(t, staked.Amount)
	_, err = types.NewMessageAuthorization(&banktypes.MsgSend{})
	require.ErrorContains(t, err, "not one of Kite's messages")
	for _, edit := range []func(*types.MessageAuthorization){
		func(a *types.MessageAuthorization) { a.Sha256 = strings.ToUpper(a.Sha256) },
		func(a *types.MessageAuthorization) { a.Sha256 += "00" },
		func(a *types.MessageAuthorization) { a.Amount = &sdk.Coin{} },
		func(a *types.MessageAuthorization) { a.Topic = "no topic!" },
	} {
		a := grant(msg)
		edit(a)
		require.Error(t, a.ValidateBasic())
	}
}
