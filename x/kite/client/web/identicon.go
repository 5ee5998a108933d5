package web

import (
	"crypto/sha256"
	"fmt"
	"html/template"
	"strings"
)

// identicon draws an address as a mirrored grid of five by five. It is part of the page, so that no request
// tells whom a visitor looks at. It helps to find an account again, and proves nothing: it has few enough
// forms that anyone can search for an address with the same one.
func identicon(address string) template.HTML {
	const side = 5
	digest := sha256.Sum256([]byte(address))
	var path strings.Builder
	for row := range side {
		for column := range side {
			if digest[2+row]>>min(column, side-1-column)&1 == 1 {
				fmt.Fprintf(&path, "M%d %dh1v1h-1z", column+1, row+1)
			}
		}
	}
	hue := (int(digest[0])<<8 | int(digest[1])) % 360
	return template.HTML(fmt.Sprintf( //nolint:gosec // only numbers go into it
		`<svg class="identicon" viewBox="0 0 7 7" aria-hidden="true"><path fill="hsl(%d 60%% 50%% / .16)" d="M0 0h7v7H0z"/><path fill="hsl(%[1]d 55%% 50%%)" d="%s"/></svg>`,
		hue, path.String()))
}
