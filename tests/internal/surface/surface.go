// Package surface describes what a build of Kite offers to other programs, as a list of facts.
//
// Facts are worded so that a compatible change only adds to them: a build is compatible with an earlier
// one if it has all of its facts. This package is also compiled into each release, so it may use only
// what the first one had.
package surface

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/circuits"
)

// Facts are sentences about a build.
type Facts []string

func (f *Facts) add(format string, args ...any) { *f = append(*f, fmt.Sprintf(format, args...)) }

// LostIn returns the facts that no longer hold in a later build.
func (f Facts) LostIn(later Facts) Facts {
	holds := make(map[string]bool, len(later))
	for _, fact := range later {
		holds[fact] = true
	}
	return slices.DeleteFunc(slices.Clone(f), func(fact string) bool { return holds[fact] })
}

// Describe gives the facts of this build, whose command line is root.
func Describe(root *cobra.Command) (Facts, error) {
	files, err := proto.MergedRegistry()
	if err != nil {
		return nil, err
	}
	protos, err := Protos(files, "kite.")
	if err != nil {
		return nil, err
	}
	rest, err := restHandler()
	if err != nil {
		return nil, err
	}
	facts := slices.Concat(Commands(root), protos, Routes(files, rest))
	registry := app.NewEncoding().Codec.InterfaceRegistry()
	for _, name := range registry.ListAllInterfaces() {
		for _, typeURL := range registry.ListImplementations(name) {
			facts.add("the chain decodes %s as a %s", strings.TrimPrefix(typeURL, "/"), name)
		}
	}
	for _, name := range circuits.Names() {
		facts.add("circuit %s has the fingerprint %s", name, name.Fingerprint())
	}
	slices.Sort(facts)
	return facts, nil
}
