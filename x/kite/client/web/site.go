package web

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// maxLogoSize leaves a first visit within its budget.
const maxLogoSize = 128 << 10

// checkSite refuses a name, a logo or an address that every page would then get wrong.
func (c *Config) checkSite() error {
	if len(c.Name) > types.MaxNameLength || display.Line(c.Name) != c.Name {
		return fmt.Errorf("the page's name must be one line of at most %d bytes", types.MaxNameLength)
	}
	if len(c.Logo) > maxLogoSize {
		return fmt.Errorf("the logo is larger than %d KiB: use a smaller picture", maxLogoSize>>10)
	}
	if c.Logo != nil && logoType(c.Logo) == "" {
		return errors.New("the logo is not a picture that browsers show: use PNG, JPEG, WebP or SVG")
	}
	c.URL = strings.TrimSuffix(c.URL, "/")
	if parsed, err := url.Parse(c.URL); c.URL != "" && (err != nil || parsed.Host == "" || c.URL != "https://"+parsed.Host && c.URL != "http://"+parsed.Host) {
		return fmt.Errorf("%.100q is not the page's address: give one like https://vote.example.org, with no path", c.URL)
	}
	return nil
}

func logoType(logo []byte) string {
	switch kind := http.DetectContentType(logo); {
	case strings.HasPrefix(kind, "image/"):
		return kind
	case strings.HasPrefix(kind, "text/") && bytes.Contains(logo, []byte("<svg")):
		return "image/svg+xml"
	default:
		return ""
	}
}

func (s *Server) sendLogo(w http.ResponseWriter, r *http.Request) {
	if s.config.Logo == nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", logoType(s.config.Logo))
	w.Header().Set("Cache-Control", "public, max-age=3600")
	// Other sites show it in their previews of a link.
	w.Header().Set("Cross-Origin-Resource-Policy", "cross-origin")
	_, _ = w.Write(s.config.Logo)
}

// Name is that of the DAO.
func (v *visit) Name() string { return cmp.Or(v.server.config.Name, "Kite") }

// Logo is the path of its picture.
func (v *visit) Logo() string {
	if v.server.config.Logo == nil {
		return v.Root + "static/kite.svg"
	}
	return v.Root + "logo"
}

// Origin starts the page's addresses, where a relative one will not do.
func (v *visit) Origin() string {
	if v.request.Header.Get("X-Forwarded-Proto") == "https" {
		return cmp.Or(v.server.config.URL, "https://"+v.request.Host)
	}
	return cmp.Or(v.server.config.URL, "http://"+v.request.Host)
}

// Here is the page's own address, without what the visitor has typed.
func (v *visit) Here() string { return v.Origin() + v.request.URL.EscapedPath() }
