package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	gogoproto "github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/tx/signing/aminojson"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

var npmPackage = flag.String("npm-package", "", "the absolute path of the TypeScript package, from `npm pack`")

func TestTheTypeScriptPackage(t *testing.T) {
	if *npmPackage == "" {
		t.Skip("needs -npm-package: run `make js`")
	}
	c := newChain(t, func(config *localnet.Config) { config.Delegates, config.MinGasPrices = 12, "0.01ukite" })
	// npm needs this user's cache and settings.
	developer(t).run(`cp js/test/*.js %q && cd %[1]q && echo '{"type": "module"}' > package.json
		npm install --prefer-offline --no-audit --no-fund %q`, c.dir, *npmPackage)

	cases, err := json.Marshal(aminoCases(t))
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(c.dir, "cases.json"), cases, 0o600))
	c.run("node amino.js cases.json")

	// These accounts are made after genesis, so their numbers do not fit a JavaScript number.
	rpc := "http://" + c.Ports.RPC()
	validator := c.run("kited keys show validator0 --bech val --address")
	mnemonics := map[string]string{}
	newKey := func(name string) user {
		var key struct{ Mnemonic string }
		require.NoError(t, json.Unmarshal([]byte(c.run("kited keys add %s --output json 2>&1", name)), &key))
		mnemonics[name] = key.Mnemonic
		return c.with("KITE_MNEMONIC="+key.Mnemonic, "VALIDATOR="+validator)
	}
	newAccount := func(name string) user {
		account := newKey(name)
		c.run("kited tx bank send user0 %s 1000kite -y", name)
		return account
	}
	holder, staker, delegate := newAccount("holder"), newAccount("staker"), newAccount("robin")

	holder.run("node act.js %s direct mistakes", rpc)
	receipt := holder.run("node node_modules/@kitevote/kite/examples/delegate.js %s %s 7000000", rpc, c.address("delegate5"))
	require.Contains(t, c.run("kited view check-receipt %s", receipt), "7 KITE to delegate5")
	require.Empty(t, c.run("find receipts -perm /077"))

	holder.run("node act.js %s amino split", rpc)
	staker.run("node act.js %s amino stake", rpc)
	delegate.run("node act.js %s amino register propose voteAsDelegate", rpc)
	for file, want := range map[string]string{
		"split.json": "20 KITE to delegate1", "topic.json": "50 KITE to delegate2", "staked.json": "to delegate1", "ballot.json": "no in election 2",
	} {
		require.Contains(t, c.run("kited view check-receipt %s", file), want)
	}
	c.vote(1, "delegate0", "yes", "delegate1", "no")
	c.vote(2, "delegate0", "yes", "delegate2", "abstain")
	holder.run("node act.js %s direct moveInAnElection voteAsHolder leave", rpc)
	require.Equal(t, []string{"310", "101", "50"}, c.result(1).Totals)
	require.Equal(t, []string{"301", "9", "51"}, c.result(2).Totals)

	holder.run("node act.js %s direct lendToRobin", rpc)
	c.tx("user0", "create-election --title Confidential --ballots confidential --disclose totals", "start-election 3")
	delegate.run("node act.js %s amino voteConfidentially", rpc)
	holder.run("node act.js %s direct tooEarly", rpc)
	c.beginHoldersPeriod(3)
	holder.run("node act.js %s amino readAndOverrule", rpc)
	staker.run("node act.js %s direct overruleUnread", rpc)
	require.Contains(t, c.run("kited view check-receipt overruling.json"), "abstain in election 3")
	require.Equal(t, []string{"400", "9", "38"}, c.result(3).Totals)

	staker.run("node act.js %s amino asLedger", rpc)
	require.Contains(t, c.run("kited view check-receipt recovered.json"), "to delegate4")
	require.Contains(t, c.run("kited view --from staker"), "to delegate4", "the Go client opens the same seal")

	for kind := range vestingKinds {
		vesting := newKey(kind)
		c.vest(kind, c.address(kind))
		vesting.run("node act.js %s direct stake; node act.js %[1]s amino undelegate", rpc)
	}

	developer(t).run("js/node_modules/.bin/esbuild --bundle --format=esm --log-level=error --external:crypto %[1]q/page.js --outfile=%[1]q/bundle.js", c.dir)
	b := newBrowser(t)
	b.do(chromedp.Navigate(serveApp(c)))
	get(b, chromedp.Evaluate[bool](fmt.Sprintf("delegate(%q, %q); true", mnemonics["holder"], c.address("delegate3"))))
	b.sees("Done: ")
	require.NoError(t, os.WriteFile(filepath.Join(c.dir, "browser.json"), []byte(strings.TrimPrefix(b.text(), "Done: ")), 0o600))
	require.Contains(t, c.run("cat browser.json >&2; kited view check-receipt browser.json"), "4 KITE to delegate3")
}

// serveApp returns the address of an app that is built on the package.
func serveApp(c chain) string {
	routes := http.NewServeMux()
	routes.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><script type="module" src="/bundle.js"></script><body>`)
	})
	routes.Handle("/bundle.js", http.FileServer(http.Dir(c.dir)))
	routes.Handle("/prover/", http.FileServer(http.Dir(filepath.Join(c.dir, "node_modules", "@kitevote", "kite", "dist"))))
	routes.Handle("/rpc", http.StripPrefix("/rpc", httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: c.Ports.RPC()})))
	server := httptest.NewServer(routes)
	c.t.Cleanup(server.Close)
	return server.URL
}

type aminoCase struct {
	TypeURL string          `json:"typeUrl"`
	Encoded []byte          `json:"encoded"`
	Amino   json.RawMessage `json:"amino"`
	// Plain is the message as a standard encoder writes it.
	Plain         []byte                      `json:"plain"`
	Authorization *types.MessageAuthorization `json:"authorization"`
}

// aminoCases has each of Kite's messages twice, empty and with every field set, as the node reads it.
func aminoCases(t *testing.T) (cases []aminoCase) {
	registry := app.NewEncoding().Codec.InterfaceRegistry()
	encoder := aminojson.NewEncoder(aminojson.EncoderOptions{FileResolver: registry})
	for _, typeURL := range registry.ListImplementations(sdk.MsgInterfaceProtoName) {
		if !strings.HasPrefix(typeURL, "/kite.v1.Msg") {
			continue
		}
		found, err := registry.FindDescriptorByName(protoreflect.FullName(typeURL[1:]))
		require.NoError(t, err)
		empty, full := dynamicpb.NewMessage(found.(protoreflect.MessageDescriptor)), dynamicpb.NewMessage(found.(protoreflect.MessageDescriptor))
		setEveryField(t, full)
		for _, message := range []*dynamicpb.Message{empty, full} {
			plain, err := proto.Marshal(message)
			require.NoError(t, err)
			decoded, err := registry.Resolve(typeURL)
			require.NoError(t, err)
			require.NoError(t, gogoproto.Unmarshal(plain, decoded), typeURL)
			encoded, err := gogoproto.Marshal(decoded)
			require.NoError(t, err)
			require.NoError(t, proto.Unmarshal(encoded, message))
			amino, err := encoder.Marshal(message)
			require.NoError(t, err, typeURL)
			// The samples' denoms are not valid ones, and that changes no field.
			authorization, _ := types.NewMessageAuthorization(decoded)
			cases = append(cases, aminoCase{typeURL, encoded, amino, plain, authorization})
		}
	}
	return cases
}

func setEveryField(t *testing.T, message protoreflect.Message) {
	fields := message.Descriptor().Fields()
	switch message.Descriptor().FullName() {
	case "google.protobuf.Any":
		payment, err := codectypes.NewAnyWithValue(banktypes.NewMsgSend(types.TreasuryAddress(), types.EscrowAddress(), sdk.NewCoins(sdk.NewInt64Coin(app.Denom, 5))))
		require.NoError(t, err)
		message.Set(fields.ByName("type_url"), protoreflect.ValueOfString(payment.TypeUrl))
		message.Set(fields.ByName("value"), protoreflect.ValueOfBytes(payment.Value))
		return
	case "google.protobuf.Duration", "google.protobuf.Timestamp":
		message.Set(fields.ByName("seconds"), protoreflect.ValueOfInt64(90_061))
		message.Set(fields.ByName("nanos"), protoreflect.ValueOfInt32(120_000_000))
		return
	}
	samples := map[protoreflect.Kind]any{
		protoreflect.BoolKind: true, protoreflect.EnumKind: protoreflect.EnumNumber(2), protoreflect.Uint32Kind: uint32(7),
		protoreflect.Uint64Kind: uint64(1<<64 - 1), protoreflect.Int64Kind: int64(-1 << 62), protoreflect.StringKind: "42", protoreflect.BytesKind: []byte{0xfb, 0xff},
	}
	for i := range fields.Len() {
		field := fields.Get(i)
		sample, known := samples[field.Kind()]
		switch {
		case field.Message() != nil && field.IsList():
			setEveryField(t, message.Mutable(field).List().AppendMutable().Message())
		case field.Message() != nil:
			setEveryField(t, message.Mutable(field).Message())
		case !known:
			t.Fatalf("%s needs a sample of %s", field.FullName(), field.Kind())
		case field.IsList():
			message.Mutable(field).List().Append(protoreflect.ValueOf(sample))
		default:
			message.Set(field, protoreflect.ValueOf(sample))
		}
	}
}
