package kited

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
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
	visit(newRoot())
}
