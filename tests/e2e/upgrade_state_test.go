package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/viper"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/tests/internal/testgenesis"
	"github.com/kitevote/kite/x/kite/types"
)

func (u *upgrade) key(name string) sdkclient.Context {
	return contextOf(u.t, u.home, name)
}

func (u *upgrade) lastHeight() int64 {
	info, err := u.rpc.ABCIInfo(u.t.Context())
	require.NoError(u.t, err)
	return info.Response.LastBlockHeight
}

// storeUndecodableProposals sends what no client would: a plan that holds a payment whose amount is no number.
func (u *upgrade) storeUndecodableProposals() {
	payment, err := codectypes.NewAnyWithValue(&banktypes.MsgSend{Amount: sdk.NewCoins(sdk.NewInt64Coin(app.Denom, 777))})
	require.NoError(u.t, err)
	broken := &codectypes.Any{TypeUrl: payment.TypeUrl, Value: bytes.Replace(payment.Value, []byte("777"), []byte("xyz"), 1)}
	plan, err := codectypes.NewAnyWithValue(&upgradetypes.MsgSoftwareUpgrade{
		Authority: types.TreasuryAddress().String(), Plan: upgradetypes.Plan{Name: "broken", Height: 1, UpgradedClientState: broken}, //nolint:staticcheck // the field still decodes
	})
	require.NoError(u.t, err)

	creator := u.key("user9")
	sender := creator.FromAddress.String()
	create := &types.MsgCreateElection{Sender: sender, Title: "Undecodable", Messages: []*codectypes.Any{plan}}
	factory, err := tx.Factory{}.WithTxConfig(creator.TxConfig).WithKeybase(creator.Keyring).WithChainID(creator.ChainID).
		WithAccountRetriever(creator.AccountRetriever).WithGas(2_000_000).Prepare(creator)
	require.NoError(u.t, err)
	builder, err := factory.BuildUnsignedTx(create, create, &types.MsgCancelElection{Sender: sender, ElectionId: cancelledUndecodable})
	require.NoError(u.t, err)
	require.NoError(u.t, tx.Sign(u.t.Context(), factory, creator.FromName, builder, true))
	encoded, err := creator.TxConfig.TxEncoder()(builder.GetTx())
	require.NoError(u.t, err)
	sent, err := u.rpc.BroadcastTxSync(u.t.Context(), encoded)
	require.NoError(u.t, err)
	require.Zero(u.t, sent.Code, sent.Log)
	require.Eventually(u.t, func() bool {
		done, err := u.rpc.Tx(u.t.Context(), sent.Hash, false)
		return err == nil && done.TxResult.IsOK()
	}, patience, clockPoll)
}

type answer struct {
	status int
	body   string
}

func (u *upgrade) get(path string) answer {
	response, err := http.Get("http://" + u.ports.REST() + path)
	require.NoError(u.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(u.t, err)
	return answer{response.StatusCode, string(body)}
}

// restPaths fills each route that the running node describes with every election and every account in use.
func (u *upgrade) restPaths() (paths []string) {
	var described struct{ Paths map[string]any }
	require.NoError(u.t, json.Unmarshal([]byte(u.get("/openapi.json").body), &described))
	addresses := []string{types.TreasuryAddress().String(), types.EscrowAddress().String()}
	for _, name := range strings.Fields("user0 user1 user2 user3 user4 user5 user6 user8 user9 user10 user11 delegate0 delegate1 delegate2 delegate5 delegate69") {
		addresses = append(addresses, u.key(name).FromAddress.String())
	}
	for _, route := range append(slices.Collect(maps.Keys(described.Paths)), "/cosmos/bank/v1beta1/balances/{address}") {
		for id := 1; id <= pendingUndecodable && !strings.Contains(route, "{hash}"); id++ {
			for _, address := range addresses {
				paths = append(paths, strings.NewReplacer("{election_id}", fmt.Sprint(id), "{address}", address).Replace(route))
			}
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

func (u *upgrade) answers(paths []string) map[string]answer {
	all := map[string]answer{}
	for _, path := range paths {
		all[path] = u.get(path)
	}
	return all
}

func (u *upgrade) requireSameAnswers(before, after map[string]answer) {
	for id, want := range map[int]string{
		executedElection: "EXECUTION_STATE_EXECUTED", queuedElection: "EXECUTION_STATE_QUEUED", privateElection: "PHASE_ENDED",
		tallyingElection: "PHASE_TALLYING", votingElection: "PHASE_VOTING", pendingElection: "PHASE_PENDING",
	} {
		require.Contains(u.t, before[fmt.Sprint("/kite/v1/elections/", id)].body, want)
	}
	if !u.first {
		require.Contains(u.t, before[fmt.Sprint("/kite/v1/elections/", halfCountedElection, "/blind")].body, "BLIND_STEP_KIND_STIR")
	}
	undecodable := []string{"/kite/v1/elections", fmt.Sprint("/kite/v1/elections/", cancelledUndecodable), fmt.Sprint("/kite/v1/elections/", pendingUndecodable)}
	for path, then := range before {
		now := after[path]
		switch {
		case u.first && slices.Contains(undecodable, path):
			require.Equal(u.t, http.StatusOK, now.status, "%s: %s", path, now.body)
			require.Contains(u.t, now.body, "Undecodable")
		case path == fmt.Sprint("/kite/v1/elections/", upgradeElection, "/dry_run"):
			require.Contains(u.t, now.body, `"failed_message":1`, "a plan that was applied cannot be scheduled again")
		case then.status == http.StatusOK:
			requireKept(u.t, path, decode(u.t, []byte(then.body)), decode(u.t, []byte(now.body)))
		default:
			require.Equal(u.t, then.status, now.status, "%s: %s", path, now.body)
		}
	}
}

// requireImportKeepsAll runs the first block of a genesis file, and exports it again.
func requireImportKeepsAll(t *testing.T, file string) {
	genesis := testgenesis.Read(t, file)
	chain, err := app.New(log.NewNopLogger(), dbm.NewMemDB(), viper.New(), baseapp.SetChainID(genesis.ChainID))
	require.NoError(t, err)
	defer chain.Close()
	_, err = chain.InitChain(genesis.InitChainRequest())
	require.NoError(t, err)
	_, err = chain.FinalizeBlock(&abci.RequestFinalizeBlock{Height: genesis.InitialHeight, Time: genesis.GenesisTime})
	require.NoError(t, err)
	_, err = chain.Commit()
	require.NoError(t, err)
	exported, err := chain.Export(0, false)
	require.NoError(t, err)

	then, now := decode(t, genesis.AppState)[types.ModuleName], decode(t, exported.AppState)[types.ModuleName]
	require.IsType(t, map[string]any{}, then)
	delete(then.(map[string]any), "version")
	requireKept(t, "app_state.kite", then, now)
}

func decode(t *testing.T, text []byte) (object map[string]any) {
	require.NoError(t, json.Unmarshal(text, &object))
	return object
}

// requireKept compares decoded JSON. Objects may have gained fields.
func requireKept(t *testing.T, place string, then, now any) {
	t.Helper()
	require.IsType(t, then, now, place)
	switch then := then.(type) {
	case map[string]any:
		for name, value := range then {
			requireKept(t, place+"."+name, value, now.(map[string]any)[name])
		}
	case []any:
		require.Len(t, now, len(then), place)
		for i, value := range then {
			requireKept(t, fmt.Sprintf("%s[%d]", place, i), value, now.([]any)[i])
		}
	default:
		require.Equal(t, then, now, place)
	}
}
