// Command kited is Kite's node, command line, local test chain and web page.
package main

import (
	"os"

	"github.com/kitevote/kite/internal/kited"
)

func main() { os.Exit(kited.Main()) }
