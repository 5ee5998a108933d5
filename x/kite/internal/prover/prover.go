// Package prover holds the files with which a browser proves on the holder's own device, and serves them.
//
// A page imports assets/prover.js, which runs worker.js in a Web Worker. That starts the WebAssembly through
// engine.js, and the WebAssembly is package engine around package holder. The WebAssembly is built, never
// committed: `go generate` makes it, and the Makefile runs that before it builds kited.
package prover

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"errors"
	"io/fs"
	"net/http"
	"path"
	"strconv"
	"time"
)

//go:generate go run ./build assets

//go:embed assets
var embedded embed.FS

const (
	program = "prover.wasm.gz"
	// workerPolicy applies inside the worker, which takes its policy from its script and not from the page.
	workerPolicy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'"
)

var names = []string{"prover.js", "worker.js", "engine.js", "wasm_exec.js", program}

// ErrNotBuilt means that this binary was built without the WebAssembly.
var ErrNotBuilt = errors.New("this kited has no prover for browsers, since a plain `go build` or `go install` leaves it out: " +
	"use a released binary, or run `make install` in Kite's source, which needs only Go")

// Handler serves the prover's files by the last part of the path, or returns ErrNotBuilt.
func Handler() (http.Handler, error) { return serve(assets()) }

// Digest is the SHA-256 of prover.wasm.gz in hexadecimal, or empty if this binary has none.
func Digest() string {
	content, err := fs.ReadFile(assets(), program)
	if err != nil {
		return ""
	}
	return hexDigest(content)
}

func assets() fs.FS {
	folder, _ := fs.Sub(embedded, "assets") // It fails only for a malformed name.
	return folder
}

func hexDigest(content []byte) string {
	digest := sha256.Sum256(content)
	return hex.EncodeToString(digest[:])
}

type file struct {
	content []byte
	tag     string
}

func serve(folder fs.FS) (http.Handler, error) {
	files := map[string]file{}
	for _, name := range names {
		content, err := fs.ReadFile(folder, name)
		if err != nil {
			return nil, ErrNotBuilt
		}
		files[name] = file{content, strconv.Quote(hexDigest(content))}
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := path.Base(r.URL.Path)
		found, ok := files[name]
		if !ok {
			http.NotFound(w, r)
			return
		}
		kind := "text/javascript; charset=utf-8"
		if name == program {
			kind = "application/gzip"
		}
		// A browser keeps the files, and asks at each visit whether they have changed.
		for header, value := range map[string]string{"Content-Type": kind, "Cache-Control": "no-cache", "ETag": found.tag, "Content-Security-Policy": workerPolicy} {
			w.Header().Set(header, value)
		}
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(found.content))
	}), nil
}
