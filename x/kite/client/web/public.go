package web

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"maps"
	"net/http"
	"strconv"
	"sync"

	"github.com/klauspost/compress/gzhttp"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/internal/prover"
)

const (
	// accountCookie names the account that a visitor's wallet gave. It is public, and grants nothing.
	accountCookie = "kite-account"

	defaultWalletRPC  = "http://localhost:26657"
	defaultWalletREST = "http://localhost:1317"
)

var profilePage = page{parse("profile"), func(*visit) (any, error) { return struct{}{}, nil }, nil}

// publicRoutes need no token, since no request can sign.
func (s *Server) publicRoutes() http.Handler {
	mux := http.NewServeMux()
	s.handlePages(mux, "", "/")
	mux.Handle("GET /{$}", http.RedirectHandler("/about", http.StatusSeeOther))
	mux.Handle("GET /profile", s.visit(profilePage.show))
	mux.Handle("GET /directory.json", s.visit(sendDirectory))
	mux.Handle("GET /chain.json", s.visit(describeChain))
	mux.Handle("GET /proving.json", s.visit(sendProvingFacts))
	mux.Handle("GET /keys/{hash}", s.visit(sendProvingKey))
	mux.Handle("GET /elections/{id}/votes.json", s.visit(sendVotes))
	mux.Handle("GET /feed.atom", s.visit(sendFeed))
	mux.Handle("GET /calendar.ics", s.visit(sendCalendar))
	mux.Handle("POST /wallet.json", s.visit(sendWalletDoc))
	mux.Handle("POST /courier.json", s.visit(sendCourierDoc))
	mux.Handle("POST /transactions", s.visit(broadcast))
	scripts, err := prover.Handler()
	if err != nil {
		scripts = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { http.Error(w, err.Error(), http.StatusNotImplemented) })
	}
	mux.Handle("GET /prover/", scripts)
	// The prover and the key are compressed already. A first visit has little room beside them.
	compress, _ := gzhttp.NewWrapper(gzhttp.ExceptContentTypes([]string{"application/gzip", "application/octet-stream"})) // These options are valid.
	return newLimits().guard(compress(mux))
}

// context acts as a public page's connected account, if any. It has no keyring to sign with, and no home to keep anything in.
func (v *visit) context() sdkclient.Context {
	var address sdk.AccAddress
	if cookie, err := v.request.Cookie(accountCookie); err == nil {
		address, _ = sdk.AccAddressFromBech32(cookie.Value) // Anything else is no account.
	}
	return v.server.config.Context.WithFromAddress(address)
}

// Prefix starts the chain's addresses.
func (*visit) Prefix() string { return sdk.GetConfig().GetBech32AccountAddrPrefix() }

// KeyHash is that of the chain's proving key, which the browser checks.
func (v *visit) KeyHash() string { return base64.StdEncoding.EncodeToString(v.keyHash) }

// ProverDigest names the prover's build, to compare with one's own.
func (*visit) ProverDigest() string { return proverDigest() }

var proverDigest = sync.OnceValue(prover.Digest)

func (v *visit) sendJSON(value any) error {
	v.writer.Header().Set("Content-Type", "application/json")
	return json.NewEncoder(v.writer).Encode(value)
}

// sendProvingKey names the key by its hash, so that a browser fetches it once.
func sendProvingKey(v *visit) error {
	if v.request.PathValue("hash") != hex.EncodeToString(v.keyHash) || len(v.keyHash) != sha256.Size {
		http.NotFound(v.writer, v.request)
		return nil
	}
	file, err := v.server.reader.ProvingKeyFile(v.ctx, circuits.Fold)
	if err != nil {
		return err
	}
	v.writer.Header().Set("Content-Type", "application/octet-stream")
	v.writer.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	v.writer.Header().Set("Content-Length", strconv.Itoa(len(file)))
	_, _ = v.writer.Write(file)
	return nil
}

// describeChain gives Keplr's ChainInfo, for a wallet that does not know the chain.
func describeChain(v *visit) error {
	prices, err := v.GasPrices(v.ctx)
	if err != nil {
		return err
	}
	price, err := prices.AmountOf(v.Tokens.Base).Float64()
	if err != nil {
		return err
	}
	type object = map[string]any
	currency := object{"coinDenom": v.Tokens.Symbol, "coinMinimalDenom": v.Tokens.Base, "coinDecimals": v.Tokens.Exponent}
	fee := maps.Clone(currency)
	fee["gasPriceStep"] = object{"low": price, "average": price, "high": 2 * price}
	config := sdk.GetConfig()
	return v.sendJSON(object{
		"chainId": v.Chain, "chainName": cmp.Or(v.server.config.Name, v.Chain),
		"rpc": cmp.Or(v.server.config.WalletRPC, defaultWalletRPC), "rest": cmp.Or(v.server.config.WalletREST, defaultWalletREST),
		"bip44": object{"coinType": config.GetCoinType()},
		"bech32Config": object{
			"bech32PrefixAccAddr": config.GetBech32AccountAddrPrefix(), "bech32PrefixAccPub": config.GetBech32AccountPubPrefix(),
			"bech32PrefixValAddr": config.GetBech32ValidatorAddrPrefix(), "bech32PrefixValPub": config.GetBech32ValidatorPubPrefix(),
			"bech32PrefixConsAddr": config.GetBech32ConsensusAddrPrefix(), "bech32PrefixConsPub": config.GetBech32ConsensusPubPrefix(),
		},
		"currencies": []object{currency}, "feeCurrencies": []object{fee}, "stakeCurrency": currency,
	})
}
