// Command kited is Kite's node, command line, local test chain and web page.
package main

import (
	"os"

	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/commands"
)

func main() { os.Exit(commands.Main(chain.Kited())) }
