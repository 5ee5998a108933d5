package surface_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	gogoproto "github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"
	"google.golang.org/genproto/googleapis/api/annotations"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/types/descriptorpb"

	"cosmossdk.io/api/amino"
	msgv1 "cosmossdk.io/api/cosmos/msg/v1"

	"github.com/kitevote/kite/tests/internal/surface"
)

// requireLost checks that a change loses a fact with that text, or none if the text is empty.
func requireLost(t *testing.T, before, after surface.Facts, text string) {
	t.Helper()
	require.NotEqual(t, slices.Sorted(slices.Values(before)), slices.Sorted(slices.Values(after)), "the change was not seen")
	if lost := before.LostIn(after); text == "" {
		require.Empty(t, lost)
	} else {
		require.Contains(t, strings.Join(lost, "\n"), text)
	}
}

func TestChangesToCommands(t *testing.T) {
	describe := func(edit func(vote *cobra.Command)) surface.Facts {
		root, vote := &cobra.Command{Use: "kited"}, &cobra.Command{Use: "vote ID", Aliases: []string{"v"}, Args: cobra.RangeArgs(1, 2)}
		root.PersistentFlags().String("home", "", "")
		vote.Flags().BoolP("yes", "y", false, "")
		root.AddCommand(vote)
		edit(vote)
		return surface.Commands(root)
	}
	before := describe(func(*cobra.Command) {})
	for name, change := range map[string]struct {
		edit func(*cobra.Command)
		lost string
	}{
		"a new flag":        {func(c *cobra.Command) { c.Flags().Int("gas", 0, "") }, ""},
		"a new command":     {func(c *cobra.Command) { c.Root().AddCommand(&cobra.Command{Use: "veto"}) }, ""},
		"more arguments":    {func(c *cobra.Command) { c.Args = cobra.MinimumNArgs(1) }, ""},
		"a new name":        {func(c *cobra.Command) { c.Use = "cast ID" }, "`kited vote` exists"},
		"no alias":          {func(c *cobra.Command) { c.Aliases = nil }, "alias v"},
		"fewer arguments":   {func(c *cobra.Command) { c.Args = cobra.ExactArgs(1) }, "takes 2 arguments"},
		"no flag":           {func(c *cobra.Command) { c.ResetFlags() }, "vote --yes`"},
		"no inherited flag": {func(c *cobra.Command) { c.Root().ResetFlags() }, "vote --home`"},
		"no shorthand":      {func(c *cobra.Command) { c.Flag("yes").Shorthand = "" }, "shorthand -y"},
		"another type":      {func(c *cobra.Command) { c.ResetFlags(); c.Flags().IntP("yes", "y", 0, "") }, "type bool"},
		"a needed value":    {func(c *cobra.Command) { c.Flag("yes").NoOptDefVal = "" }, "with no value"},
		"a needed flag":     {func(c *cobra.Command) { _ = c.MarkFlagRequired("yes") }, "is optional"},
		"a needed new flag": {func(c *cobra.Command) { c.Flags().Int("gas", 0, ""); _ = c.MarkFlagRequired("gas") }, "needs no flag"},
	} {
		t.Run(name, func(t *testing.T) { requireLost(t, before, describe(change.edit), change.lost) })
	}
}

func named[T interface{ GetName() string }](items []T, name string) T {
	return items[slices.IndexFunc(items, func(item T) bool { return item.GetName() == name })]
}

func TestChangesToProtos(t *testing.T) {
	type files = []*descriptorpb.FileDescriptorProto
	all, err := gogoproto.MergedGlobalFileDescriptors()
	require.NoError(t, err)
	describe := func(edit func(files)) surface.Facts {
		edited := proto.CloneOf(all)
		edit(edited.File)
		registry, err := protodesc.NewFiles(edited)
		require.NoError(t, err)
		facts, err := surface.Protos(registry, "kite.")
		require.NoError(t, err)
		return facts
	}
	create := func(f files) *descriptorpb.DescriptorProto {
		return named(named(f, "kite/v1/tx.proto").MessageType, "MsgCreateElection")
	}
	title := func(f files) *descriptorpb.FieldDescriptorProto { return named(create(f).Field, "title") }
	query := func(f files) *descriptorpb.MethodDescriptorProto {
		return named(named(f, "kite/v1/query.proto").Service[0].Method, "Params")
	}
	// addField adds to a message that is signed as a part of another.
	addField := func(f files, evenIfEmpty bool) {
		field := &descriptorpb.FieldDescriptorProto{
			Name: new("extra"), Number: new(int32(999)), Type: descriptorpb.FieldDescriptorProto_TYPE_BOOL.Enum(), Options: &descriptorpb.FieldOptions{},
		}
		proto.SetExtension(field.Options, amino.E_DontOmitempty, evenIfEmpty)
		params := named(named(f, "kite/v1/params.proto").MessageType, "Params")
		params.Field = append(params.Field, field)
	}
	addStruct := func(f files) {
		params := named(named(f, "kite/v1/params.proto").MessageType, "Params")
		field := proto.CloneOf(named(params.Field, "noise"))
		field.Name, field.JsonName, field.Number = new("extra"), nil, new(int32(999))
		proto.ClearExtension(field.Options, amino.E_DontOmitempty)
		params.Field = append(params.Field, field)
	}
	before := describe(func(files) {})
	for name, change := range map[string]struct {
		edit func(files)
		lost string
	}{
		"a new field":          {func(f files) { addField(f, false) }, ""},
		"a new field in amino": {func(f files) { addField(f, true) }, "an empty kite.v1.Params"},
		"a field never nil":    {addStruct, "an empty kite.v1.Params"},
		"a field's name":       {func(f files) { title(f).Name = new("heading") }, "MsgCreateElection.title"},
		"a field's number":     {func(f files) { title(f).Number = new(int32(999)) }, "MsgCreateElection.title"},
		"a field's type":       {func(f files) { title(f).Type = descriptorpb.FieldDescriptorProto_TYPE_BYTES.Enum() }, "MsgCreateElection.title"},
		"a repeated field":     {func(f files) { title(f).Label = descriptorpb.FieldDescriptorProto_LABEL_REPEATED.Enum() }, "MsgCreateElection.title"},
		"an amino name":        {func(f files) { proto.SetExtension(create(f).Options, amino.E_Name, "kite/Other") }, "amino.name=kite/MsgCreateElection"},
		"a signer":             {func(f files) { proto.SetExtension(create(f).Options, msgv1.E_Signer, []string{"title"}) }, "signer=sender"},
		"an enum's number": {func(f files) {
			named(named(f, "kite/v1/params.proto").EnumType, "Disclosure").Value[1].Number = new(int32(99))
		}, "DISCLOSURE_OUTCOME = 1"},
		"an rpc's reply": {func(f files) { query(f).OutputType = query(f).InputType }, "rpc kite.v1.Query.Params"},
		"an rpc's route": {func(f files) { proto.ClearExtension(query(f).Options, annotations.E_Http) }, "get=/kite/v1/params"},
	} {
		t.Run(name, func(t *testing.T) { requireLost(t, before, describe(change.edit), change.lost) })
	}
}

func TestARouteThatIsDeclaredButNotServed(t *testing.T) {
	files, err := gogoproto.MergedRegistry()
	require.NoError(t, err)
	serving := func(patterns ...string) surface.Facts {
		rest := http.NewServeMux()
		for _, pattern := range patterns {
			rest.HandleFunc(pattern, func(http.ResponseWriter, *http.Request) {})
		}
		return surface.Routes(files, rest)
	}
	lost := serving("/kite/v1/params", "/kite/v1/elections/{id}").LostIn(serving("/kite/v1/params"))
	require.Equal(t, surface.Facts{"route GET /kite/v1/elections/{election_id} is served"}, lost)
}
