package web

import (
	"net/http"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
	// A visit takes about twenty requests, and an office may share one address.
	requestsPerSecond = 20
	requestBurst      = 300
	// heavyCost is that of a request that has the node run something, or that fetches megabytes.
	heavyCost = 10
	// maxVisitors bounds the memory of the limits. Past it, they start afresh.
	maxVisitors = 1 << 16
	// maxBusy is how many requests are served at once.
	maxBusy = 256
	// maxAudits is how many audits and downloads of a record run at once. Each can take a core for minutes,
	// and one visitor may have only half of them.
	maxAudits = 4
	// subscriberBits is the part of an IPv6 address that one customer gets whole.
	subscriberBits = 56
)

// limits keep one visitor, or a crowd, from taking all of a public page or of its node.
type limits struct {
	mutex    sync.Mutex
	visitors map[netip.Prefix]*rate.Limiter
	busy     chan struct{}
	// auditors has a visitor once for each of its audits.
	auditors []netip.Prefix
}

func newLimits() *limits {
	return &limits{visitors: map[netip.Prefix]*rate.Limiter{}, busy: make(chan struct{}, maxBusy)}
}

func (l *limits) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !l.allow(visitor(r), cost(r), time.Now()) {
			w.Header().Set("Retry-After", "5")
			http.Error(w, "Too many requests have come from your address. Wait a moment, and try again.", http.StatusTooManyRequests)
			return
		}
		if isAudit(r) {
			if !l.beginAudit(visitor(r)) {
				w.Header().Set("Retry-After", "30")
				http.Error(w, "This page runs only a few audits at once, and others are under way. Try again in a minute, "+
					"or check the election on your own machine with `kited audit`.", http.StatusServiceUnavailable)
				return
			}
			defer l.endAudit(visitor(r))
		}
		select {
		case l.busy <- struct{}{}:
			defer func() { <-l.busy }()
			next.ServeHTTP(w, r)
		default:
			http.Error(w, "This page is busy. Wait a moment, and try again.", http.StatusServiceUnavailable)
		}
	})
}

func (l *limits) allow(visitor netip.Prefix, cost int, now time.Time) bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.visitors[visitor] == nil {
		if len(l.visitors) == maxVisitors {
			clear(l.visitors)
		}
		l.visitors[visitor] = rate.NewLimiter(requestsPerSecond, requestBurst)
	}
	return l.visitors[visitor].AllowN(now, cost)
}

func (l *limits) beginAudit(visitor netip.Prefix) bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	own := 0
	for _, auditor := range l.auditors {
		if auditor == visitor {
			own++
		}
	}
	if len(l.auditors) == maxAudits || own == maxAudits/2 {
		return false
	}
	l.auditors = append(l.auditors, visitor)
	return true
}

func (l *limits) endAudit(visitor netip.Prefix) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	at := slices.Index(l.auditors, visitor)
	l.auditors = slices.Delete(l.auditors, at, at+1)
}

func isAudit(r *http.Request) bool {
	return strings.HasSuffix(r.URL.Path, "/audit") || strings.HasSuffix(r.URL.Path, "/record.json")
}

func cost(r *http.Request) int {
	path := r.URL.Path
	if r.Method == http.MethodPost || strings.HasPrefix(path, "/keys/") ||
		slices.Contains([]string{".json", ".atom", ".ics"}, filepath.Ext(path)) || isAudit(r) || strings.Contains(path, ".wasm") {
		return heavyCost
	}
	return 1
}

// visitor believes only the last hop of X-Forwarded-For, and only from a peer on a private network: the host's own proxy.
func visitor(r *http.Request) netip.Prefix {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	address := peer.Addr().Unmap()
	if address.IsLoopback() || address.IsPrivate() {
		hops := strings.Join(r.Header.Values("X-Forwarded-For"), ",")
		if forwarded, err := netip.ParseAddr(strings.TrimSpace(hops[strings.LastIndex(hops, ",")+1:])); err == nil {
			address = forwarded.Unmap()
		}
	}
	prefix, _ := address.Prefix(min(address.BitLen(), subscriberBits))
	return prefix
}
