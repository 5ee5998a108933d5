// Command build compiles the prover to WebAssembly, and puts it in a folder with the script that starts a Go program.
// The same source and the same version of Go give the same bytes, so anyone can check what a host serves.
package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/google/renameio/v2/maybe"
)

const source = "github.com/kitevote/kite/x/kite/internal/prover/wasm"

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: build FOLDER")
		os.Exit(2)
	}
	if err := build(context.Background(), os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "building the browser's prover:", err)
		os.Exit(1)
	}
}

func build(ctx context.Context, folder string) error {
	program, err := compile(ctx)
	if err != nil {
		return err
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	if _, err := packer.Write(program); err != nil {
		return err
	}
	if err := packer.Close(); err != nil {
		return err
	}
	// The script must come from the same release of Go as the program.
	root, err := goCommand(ctx, "env", "GOROOT").Output()
	if err != nil {
		return err
	}
	starter, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(root)), "lib", "wasm", "wasm_exec.js"))
	if err != nil {
		return err
	}
	if err := publish(folder, "wasm_exec.js", starter); err != nil {
		return err
	}
	return publish(folder, "prover.wasm.gz", packed.Bytes())
}

func compile(ctx context.Context) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "kite-prover")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, "prover.wasm")
	if err := goCommand(ctx, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -buildid=", "-o", path, source).Run(); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

func goCommand(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "go", args...) //nolint:gosec // the arguments are this program's own
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0"), os.Stderr
	return cmd
}

// publish leaves a file that is right alone, since another build may be embedding it.
func publish(folder, name string, content []byte) error {
	path := filepath.Join(folder, name)
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, content) { //nolint:gosec // whoever builds names the folder
		return nil
	}
	return maybe.WriteFile(path, content, 0o644)
}
