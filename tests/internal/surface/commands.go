package surface

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// mostArguments is how far the number of a command's arguments is tried.
const mostArguments = 8

// Commands describes a command and all below it. Help texts and defaults may change, so they are left out.
func Commands(cmd *cobra.Command) (facts Facts) {
	path := cmd.CommandPath()
	facts.add("command `%s` exists", path)
	for _, alias := range cmd.Aliases {
		facts.add("command `%s` has the alias %s", path, alias)
	}
	for n := range mostArguments + 1 {
		// Many commands that take no arguments only ignore them.
		if cmd.Args != nil && cmd.Args(cmd, slices.Repeat([]string{"1"}, n)) == nil || cmd.Args == nil && n == 0 {
			facts.add("command `%s` takes %d arguments", path, n)
		}
	}
	needsFlag := false
	describe := func(flag *pflag.Flag) {
		facts.add("flag `%s --%s` has the type %s", path, flag.Name, flag.Value.Type())
		if flag.Shorthand != "" {
			facts.add("flag `%s --%s` has the shorthand -%s", path, flag.Name, flag.Shorthand)
		}
		facts.add("flag `%s --%s` with no value means %q", path, flag.Name, flag.NoOptDefVal)
		if slices.Contains(flag.Annotations[cobra.BashCompOneRequiredFlag], "true") {
			needsFlag = true
		} else {
			facts.add("flag `%s --%s` is optional", path, flag.Name)
		}
	}
	cmd.LocalFlags().VisitAll(describe)
	cmd.InheritedFlags().VisitAll(describe)
	if !needsFlag {
		facts.add("command `%s` needs no flag", path)
	}
	for _, child := range cmd.Commands() {
		facts = append(facts, Commands(child)...)
	}
	return facts
}
