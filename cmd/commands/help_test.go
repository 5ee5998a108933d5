package commands

import (
	"maps"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"

	"github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/govchaind/host"
)

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		assert.NotEmpty(t, cmd.Short, cmd.CommandPath())
		if !cmd.HasSubCommands() && !cmd.Hidden {
			assert.True(t, cmd.Example != "" || strings.Contains(cmd.Long, "$ "), cmd.CommandPath())
			assert.NotRegexp(t, `(?m)^  kited [a-z -]+[<\[]`, cmd.Example, "a usage line is no example")
		}
		for _, child := range cmd.Commands() {
			visit(child)
		}
	}
	visit(Root(chain.Kited()))
}

// A command that a later SDK adds or renames would get its amounts and names unread.
func TestEveryArgumentOfTheSDKsTransactionsIsRead(t *testing.T) {
	unused := maps.Clone(sdkForms)
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		path := pathOf(cmd)
		delete(unused, path)
		if unordered := cmd.Flags().Lookup("unordered"); unordered != nil {
			assert.True(t, unordered.Hidden, path)
		}
		if strings.HasPrefix(path, "tx ") && !strings.HasPrefix(path, "tx kite") && cmd.Use != cmd.Name() {
			_, listed := sdkForms[path]
			assert.True(t, listed || path == "tx decode" || path == "tx staking rotate-cons-pub-key", path)
		}
		for _, child := range cmd.Commands() {
			visit(child)
		}
	}
	visit(Root(chain.Kited()))
	visit(Root(host.Spec()))
	assert.Empty(t, unused)
}
