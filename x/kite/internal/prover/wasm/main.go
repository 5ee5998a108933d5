//go:build js && wasm

// Command wasm is the prover that runs in a browser, or under Node. assets/engine.js starts it.
package main

import (
	"os"
	"runtime/debug"
	"syscall/js"

	"github.com/kitevote/kite/x/kite/internal/prover/engine"
)

// gcPercent trades memory for time: the collector shares the only thread with the proof.
const gcPercent = 300

func main() {
	debug.SetGCPercent(gcPercent)
	var prover engine.Engine
	// The arguments are a method, a JSON request and a Uint8Array.
	call := js.FuncOf(func(_ js.Value, args []js.Value) any {
		file := make([]byte, args[2].Length())
		js.CopyBytesToGo(file, args[2])
		return string(prover.Call(args[0].String(), []byte(args[1].String()), file))
	})
	// The program's argument names the function that takes its entry point.
	js.Global().Call(os.Args[1], call)
	select {}
}
