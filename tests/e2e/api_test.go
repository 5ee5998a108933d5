package e2e

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/x/kite/types"
)

func TestRESTAndGRPCServeEveryQuery(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	c.tx("user0", "delegate delegate1 7kite", "create-election --title Paid --spend user1:1kite")
	c.decide(1, "user0", "delegate1")
	c.vote(1, "user0", "yes")
	c.result(1)
	get := func(path string) (int, []byte) {
		response, err := http.Get("http://" + c.Ports.REST() + path)
		require.NoError(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		return response.StatusCode, body
	}
	var described struct{ Paths map[string]map[string]any }
	_, openAPI := get("/openapi.json")
	require.NoError(t, json.Unmarshal(openAPI, &described))
	require.GreaterOrEqual(t, len(described.Paths), 21)
	chunk := c.run("kited q kite keys -o json | grep -o 'chunk_hashes\":..[^\"]*' | sed -n 1p | cut -d'\"' -f3 | base64 -d | od -An -tx1 | tr -d ' \n'")
	fill := strings.NewReplacer("delegations/{address}", "delegations/"+c.address("user0"), "holder_ballots/{address}", "holder_ballots/"+c.address("user0"),
		"{address}", c.address("delegate1"), "{election_id}", "1", "{proposal_id}", "1", "{round}", "1", "{hash}", chunk)
	for path, methods := range described.Paths {
		if methods["get"] == nil {
			response, err := http.Post("http://"+c.Ports.REST()+path, "application/json", strings.NewReader(`{"election_id": "1"}`))
			require.NoError(t, err)
			require.NoError(t, response.Body.Close())
			require.Equal(t, http.StatusOK, response.StatusCode, path)
			continue
		}
		want := http.StatusOK
		if strings.HasSuffix(path, "/interim") || strings.Contains(path, "/reads/") {
			want = http.StatusNotFound
		}
		status, body := get(fill.Replace(path))
		require.Equal(t, want, status, "%s: %.200s", path, body)
	}

	conn, err := grpc.NewClient(c.Ports.GRPC(), grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.ForceCodec(codec.NewProtoCodec(app.NewEncoding().Codec.InterfaceRegistry()).GRPCCodec())))
	require.NoError(t, err)
	defer conn.Close()
	page, err := types.NewQueryClient(conn).Delegates(t.Context(), &types.QueryDelegatesRequest{Pagination: &query.PageRequest{Limit: 2}})
	require.NoError(t, err)
	require.Len(t, page.Delegates, 2)
	require.NotEmpty(t, page.Pagination.NextKey)

	c.run(`for query in "auth account user0" "staking validators" "staking delegations validator0" "distribution rewards validator0" \
		"slashing signing-infos" "authz grants user0 user1" "feegrant grants-by-grantee user0" "upgrade plan" "bank balance user0 ukite" \
		"kite snapshot 1" "kite treasury" "kite noise" "kite delegation user0"; do kited query $query; done`)
	require.Contains(t, c.run("kited query consensus params -o json"), `"max_gas":"100000000"`)
	c.fails("kited tx kite undelegate --from user0 -y --gas 100000001", "exceeds block max gas")
}
