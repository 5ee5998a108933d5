// Package web is the page for voters. Pages are rendered on the server, where html/template keeps users'
// text as text; one small script keeps them fresh. There are two ways to serve them.
//
// A public page is for anyone, behind a proxy. It holds no key and keeps nothing: the visitor's browser
// proves, and the visitor's wallet signs. No request that it makes depends on a hidden choice.
//
// A local page is for this machine only, and proves and signs here, through the Go client and the local
// keyring. Since it can sign, every path starts with a token that is drawn for each run. The token is
// not a cookie, which a browser would send to every other port of 127.0.0.1.
package web

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"embed"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; worker-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	// maxFormSize holds the largest description, and the largest messages as JSON, with every byte escaped.
	maxFormSize   = 3*types.MaxDescriptionLength + 7*types.MaxProposalBytes
	maxHeaderSize = 16 << 10
	readTimeout   = 10 * time.Second
	// slowTimeout leaves time for a large form on a slow line, and writeTimeout for a block.
	slowTimeout  = time.Minute
	writeTimeout = 5 * time.Minute
)

//go:embed templates static
var files embed.FS

// Config is what the page needs.
type Config struct {
	// Context gives the node, the keyring and the home directory. On a public page, its fee granter pays
	// for the visitors that it has given an allowance.
	Context sdkclient.Context
	// Accounts are the names of the keys that the page may act as. It opens with the first.
	Accounts []string
	// ClientOptions set fees and gas: see [client.WithTxFactory].
	ClientOptions []client.Option
	// Port is on 127.0.0.1; 0 takes any that is free.
	Port int
	// Public serves anyone, with no keyring: visitors prove in their browsers, and sign with their own wallets.
	Public bool
	// Listen is a public page's host and port. Without it, the page is on Port.
	Listen string
	// WalletRPC and WalletREST are the URLs that a public page suggests to a wallet that does not know the chain.
	WalletRPC, WalletREST string
	// Name and Logo are the DAO's own. The logo is a PNG, JPEG, WebP or SVG file of up to 128 KiB.
	Name string
	Logo []byte
	// URL is where visitors reach a public page, for its feeds and link previews. Without it, each request says.
	URL string
}

// Server is the page, with its port open.
type Server struct {
	config   Config
	listener net.Listener
	token    string
	drafts   drafts
	cache    cache
	// reader acts as nobody, and keeps the proving key for a public page.
	reader *client.Client
	// sponsor is a public page's fee granter.
	sponsor sdk.AccAddress

	mutex   sync.Mutex
	clients map[string]*client.Client
}

// Listen opens the port. The caller must go on to Serve.
func Listen(config Config) (*Server, error) {
	if err := config.checkSite(); err != nil {
		return nil, err
	}
	var sponsor sdk.AccAddress
	switch {
	case config.Public:
		config.Accounts, sponsor = nil, config.Context.FeeGranter
		config.Context = config.Context.WithKeyring(nil).WithFromName("").WithFromAddress(nil).WithFeeGranterAddress(nil)
		config.Context.HomeDir = ""
	case len(config.Accounts) == 0:
		return nil, errors.New("the page needs an account: add --from KEY, or --public for visitors with wallets")
	case config.Listen != "":
		return nil, errors.New("a page that can sign listens only on 127.0.0.1: leave out --listen, or add --public")
	}
	listener, err := net.Listen("tcp", cmp.Or(config.Listen, net.JoinHostPort("127.0.0.1", strconv.Itoa(config.Port))))
	if err != nil {
		return nil, fmt.Errorf("%w: choose another port", err)
	}
	s := &Server{config: config, listener: listener, clients: map[string]*client.Client{}, reader: client.New(config.Context), sponsor: sponsor}
	if !config.Public {
		s.token = rand.Text()
	}
	return s, nil
}

// URL opens the page. Whoever has a local page's can sign as its accounts until the server stops.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() + s.root() }

func (s *Server) root() string {
	if s.config.Public {
		return "/"
	}
	return "/" + s.token + "/"
}

// Serve answers until ctx ends, and then closes the port.
func (s *Server) Serve(ctx context.Context) error {
	server := &http.Server{ReadHeaderTimeout: readTimeout, BaseContext: func(net.Listener) context.Context { return ctx }}
	if s.config.Public {
		server.Handler, server.MaxHeaderBytes = confine(s.publicRoutes()), maxHeaderSize
		server.ReadTimeout, server.IdleTimeout, server.WriteTimeout = slowTimeout, slowTimeout, writeTimeout
		watching, stop := context.WithCancel(ctx)
		defer stop()
		directory := &watcher{server: s}
		directory.refresh(watching)
		go directory.run(watching)
	} else {
		server.Handler = confine(s.guard(s.routes()))
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// confine keeps a page from loading or telling anything elsewhere, and bounds what it is sent.
func confine(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store",
			"Referrer-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Resource-Policy": "same-origin",
		} {
			w.Header().Set(name, value)
		}
		r.Body = http.MaxBytesReader(w, r.Body, maxFormSize)
		next.ServeHTTP(w, r)
	})
}

// guard lets through to a local page only what the page itself, or the user who opened it, asks.
func (s *Server) guard(next http.Handler) http.Handler {
	_, port, _ := net.SplitHostPort(s.listener.Addr().String())
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		given, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		origin := r.Header.Get("Origin")
		switch {
		case r.Host != "127.0.0.1:"+port && r.Host != "localhost:"+port:
			http.Error(w, "This page answers only as 127.0.0.1.", http.StatusForbidden)
		case origin != "http://"+r.Host && (origin != "" || r.Method != http.MethodGet):
			http.Error(w, "This request comes from another site.", http.StatusForbidden)
		case subtle.ConstantTimeCompare([]byte(given), []byte(s.token)) != 1:
			http.Error(w, "Open the whole address that kited printed. It changes with each run.", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (s *Server) routes() http.Handler {
	mux, root := http.NewServeMux(), "/"+s.token
	mux.HandleFunc("GET "+root+"/{$}", func(w http.ResponseWriter, r *http.Request) {
		account := max(0, slices.Index(s.config.Accounts, r.FormValue("account")))
		section := max(0, slices.IndexFunc(sections, func(other link) bool { return other.Path == r.FormValue("section") }))
		http.Redirect(w, r, s.base(s.config.Accounts[account])+sections[section].Path, http.StatusSeeOther)
	})
	as := root + "/as/{account}/"
	s.handlePages(mux, root, as)
	mux.Handle("GET "+as+"receipt.json", s.visit(downloadReceipt))
	mux.Handle("POST "+as+"receipts", s.visit(importReceipt))
	mux.Handle("POST "+as+"review/{draft}", s.visit(sign))
	return mux
}

// handlePages adds what the local and the public page share.
func (s *Server) handlePages(mux *http.ServeMux, root, base string) {
	mux.Handle("GET "+root+"/static/{file}", http.StripPrefix(root, http.FileServerFS(files)))
	mux.HandleFunc("GET "+root+"/logo", s.sendLogo)
	for path, p := range pages {
		mux.Handle("GET "+base+path, s.visit(p.show))
		if p.actions != nil {
			mux.Handle("POST "+base+path, s.visit(p.act))
		}
	}
	mux.Handle("GET "+base+"elections/{id}/record.json", s.visit(downloadRecord))
}

func (s *Server) base(account string) string {
	if s.config.Public {
		return "/"
	}
	return "/" + s.token + "/as/" + url.PathEscape(account) + "/"
}

// client is kept from request to request, with the proving key that it has loaded.
func (s *Server) client(account string) (*client.Client, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.clients[account] == nil {
		if !slices.Contains(s.config.Accounts, account) {
			return nil, errors.New("this page was not started with that account")
		}
		address, name, _, err := sdkclient.GetFromFields(s.config.Context, s.config.Context.Keyring, account)
		if err != nil {
			return nil, err
		}
		s.clients[account] = client.New(s.config.Context.WithFromName(name).WithFromAddress(address), s.config.ClientOptions...)
	}
	return s.clients[account], nil
}
