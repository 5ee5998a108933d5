// Command govchaind is an example host: a chain with the SDK's x/gov and x/staking, in whose votes privately lent
// stake counts. Package host has the wiring to copy, and docs/gov.md is the guide.
package main

import (
	"os"

	"github.com/kitevote/kite/cmd/commands"
	"github.com/kitevote/kite/cmd/govchaind/host"
)

func main() { os.Exit(commands.Main(host.Spec())) }
