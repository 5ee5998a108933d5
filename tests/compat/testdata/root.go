package main

import (
	"github.com/spf13/cobra"

	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/commands"
)

func root() *cobra.Command { return commands.Root(chain.Kited()) }
