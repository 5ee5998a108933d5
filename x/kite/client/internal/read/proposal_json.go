package read

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"time"

	cosmosproto "github.com/cosmos/cosmos-proto"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"cosmossdk.io/api/amino"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/internal/textfile"
	"github.com/kitevote/kite/x/kite/types"
)

const coinName = "cosmos.base.v1beta1.Coin"

// rewriter turns a message as people write it into the JSON that the SDK reads as they meant it. The SDK
// would take 010 for eight, refuse unsorted coins only at execution, and name no field in its errors.
type rewriter struct {
	registry codectypes.InterfaceRegistry
	units    input.Units
	// amino is set within an amino message, whose durations are in nanoseconds.
	amino bool
	// offset is that of the outermost message's field in hand.
	offset int
	// omitted are the paths of the fields that were left out.
	omitted []string
}

// packed rewrites a message with its type: protobuf's "@type", or the type and value of amino or CosmJS.
func (r *rewriter) packed(v textfile.Value, path string) (map[string]any, error) {
	name, body := v.Fields["@type"], v
	if v.Fields["value"].Fields != nil && name.Raw == nil && len(v.Fields) == 2 {
		if name, body = v.Fields["typeUrl"], v.Fields["value"]; name.Raw == nil {
			name = v.Fields["type"]
		}
	}
	url, isText := name.Text()
	if !isText {
		return nil, fmt.Errorf(`%s is not an object with an "@type", as --generate-only prints`, cmp.Or(path, "it"))
	}
	if path == "" {
		r.offset = name.Offset
	}
	known := r.knownTypes()
	if known[govSubmission] == nil {
		if err := withoutGov(url, body); err != nil {
			return nil, err
		}
	}
	descriptor, found := known[url]
	// Within a wrapper that the chain knows, such content is in its place.
	if err := legacyContent(url); err != nil && path == "" {
		return nil, err
	}
	if !found {
		return nil, fmt.Errorf("there is no message type %.100q; %s", url, input.Hint(url, slices.Sorted(maps.Keys(known)), "check its spelling"))
	}
	r.amino = r.amino || !strings.HasPrefix(url, "/")
	fields, err := r.message(descriptor, body, path, "@type")
	if err == nil {
		fields["@type"] = "/" + string(descriptor.FullName())
	}
	return fields, err
}

// knownTypes has each type that a message may be or hold, by its URL and by its amino name.
func (r *rewriter) knownTypes() map[string]protoreflect.MessageDescriptor {
	known := map[string]protoreflect.MessageDescriptor{}
	for _, face := range r.registry.ListAllInterfaces() {
		for _, url := range r.registry.ListImplementations(face) {
			found, _ := r.registry.FindDescriptorByName(protoreflect.FullName(strings.TrimPrefix(url, "/")))
			if descriptor, ok := found.(protoreflect.MessageDescriptor); ok {
				known[url] = descriptor
				if name, _ := proto.GetExtension(descriptor.Options(), amino.E_Name).(string); name != "" {
					known[name] = descriptor
				}
			}
		}
	}
	return known
}

func (r *rewriter) message(descriptor protoreflect.MessageDescriptor, v textfile.Value, path string, ignored ...string) (map[string]any, error) {
	if v.Fields == nil {
		return nil, mistyped(path, v, "an object")
	}
	byName := map[string]protoreflect.FieldDescriptor{}
	var names []string
	for i := range descriptor.Fields().Len() {
		field := descriptor.Fields().Get(i)
		names = append(names, string(field.Name()))
		byName[string(field.Name())], byName[field.JSONName()] = field, field
		if name, _ := proto.GetExtension(field.Options(), amino.E_FieldName).(string); name != "" && r.amino {
			byName[name] = field
		}
	}
	fields := map[string]any{}
	for _, key := range v.Keys() {
		field, value := byName[key], v.Fields[key]
		if path == "" {
			r.offset = value.Offset
		}
		switch {
		case slices.Contains(ignored, key):
			continue
		case field == nil:
			return nil, fmt.Errorf("unknown field %.100q; %s", join(path, key), input.Hint(key, names, "the fields are "+brief(names)))
		case fields[string(field.Name())] != nil:
			return nil, fmt.Errorf("%s is there twice, in two spellings; remove one", join(path, string(field.Name())))
		case string(value.Raw) == "null":
			continue
		}
		rewritten, err := r.field(field, value, join(path, string(field.Name())))
		if err != nil {
			return nil, err
		}
		fields[string(field.Name())] = rewritten
	}
	for _, name := range names {
		if fields[name] == nil {
			r.omitted = append(r.omitted, join(path, name))
		}
	}
	return fields, nil
}

func (r *rewriter) field(field protoreflect.FieldDescriptor, v textfile.Value, path string) (any, error) {
	switch {
	case field.IsMap():
		return v.Raw, nil
	case !field.IsList():
		return r.value(field, v, path)
	case field.Message() != nil && field.Message().FullName() == coinName:
		return r.coins(field.Message(), v, path)
	case !v.IsArray():
		return nil, mistyped(path, v, "a list, in square brackets")
	}
	items := make([]any, len(v.Items))
	for i, item := range v.Items {
		var err error
		if items[i], err = r.value(field, item, fmt.Sprintf("%s[%d]", path, i)); err != nil {
			return nil, err
		}
	}
	return items, nil
}

func (r *rewriter) value(field protoreflect.FieldDescriptor, v textfile.Value, path string) (any, error) {
	if descriptor := field.Message(); descriptor != nil {
		switch name := descriptor.FullName(); {
		case name == "google.protobuf.Any":
			return r.packed(v, path)
		case name == coinName:
			return r.coin(descriptor, v, path)
		case name == "google.protobuf.Duration":
			return fromText(v, path, r.duration)
		case name == "google.protobuf.Timestamp":
			return fromText(v, path, timestamp)
		case name.Parent() == "google.protobuf":
			return v.Raw, nil
		default:
			return r.message(descriptor, v, path)
		}
	}
	switch scalar := proto.GetExtension(field.Options(), cosmosproto.E_Scalar); {
	case scalar == "cosmos.Int":
		return fromText(v, path, r.integer)
	case scalar == "cosmos.Dec":
		return fromText(v, path, input.Text(input.Rate))
	case scalar == "cosmos.AddressString" && string(v.Raw) == `"`+input.TreasuryName+`"`:
		return types.TreasuryAddress().String(), nil
	}
	switch field.Kind() {
	case protoreflect.StringKind:
		return fromText(v, path, func(text string) (string, error) { return text, nil })
	case protoreflect.BytesKind:
		return fromText(v, path, base64Text)
	case protoreflect.BoolKind:
		if raw := string(v.Raw); raw != "true" && raw != "false" {
			return nil, mistyped(path, v, "true or false, without quotes")
		}
		return v.Raw, nil
	case protoreflect.EnumKind:
		return enum(field.Enum(), v, path)
	case protoreflect.FloatKind, protoreflect.DoubleKind:
		return v.Raw, nil
	default:
		return whole(field.Kind(), v, path)
	}
}

// coins takes a list in any order, one coin alone, or a text such as "5kite".
func (r *rewriter) coins(descriptor protoreflect.MessageDescriptor, v textfile.Value, path string) (any, error) {
	if text, isText := v.Text(); isText {
		coins, err := r.units.Coins(text)
		return coins, within(path, err)
	}
	items := v.Items
	if !v.IsArray() {
		items = []textfile.Value{v}
	}
	byDenom := map[string]any{}
	for i, item := range items {
		coin, err := r.coin(descriptor, item, fmt.Sprintf("%s[%d]", path, i))
		if err != nil {
			return nil, err
		}
		denom := fmt.Sprint(coin["denom"])
		if byDenom[denom] != nil {
			return nil, fmt.Errorf("%s has %.60q twice; add the two up", path, denom)
		}
		byDenom[denom] = coin
	}
	sorted := []any{}
	for _, denom := range slices.Sorted(maps.Keys(byDenom)) {
		sorted = append(sorted, byDenom[denom])
	}
	return sorted, nil
}

func (r *rewriter) coin(descriptor protoreflect.MessageDescriptor, v textfile.Value, path string) (map[string]any, error) {
	if text, isText := v.Text(); isText {
		coin, err := r.units.Coin(text)
		return map[string]any{"denom": coin.Denom, "amount": coin.Amount}, within(path, err)
	}
	// To any other tool this is a denom of its own, so it is not converted.
	if denom, _ := v.Fields["denom"].Text(); r.units.Resembles(denom) {
		hint := "its denom is " + r.units.Base
		if meant, err := r.units.Amount(strings.Trim(string(v.Fields["amount"].Raw), `"`) + denom); err == nil {
			hint = fmt.Sprintf(`for %s, write {"denom": %q, "amount": %q}`, r.units.Show(meant), r.units.Base, meant)
		}
		return nil, fmt.Errorf("%s.denom is %.60q, which is not the token on chain; %s", path, denom, hint)
	}
	// A unit in the amount would be at odds with the denom.
	unitless := rewriter{registry: r.registry}
	coin, err := unitless.message(descriptor, v, path)
	if err == nil && len(unitless.omitted) > 0 {
		err = fmt.Errorf("%s is missing", unitless.omitted[0])
	}
	return coin, err
}

func (r *rewriter) integer(text string) (string, error) {
	if amount, err := r.units.Amount(text); err == nil {
		return amount.String(), nil
	}
	return input.Text(input.Signed)(text)
}

func (r *rewriter) duration(text string) (string, error) {
	if nanoseconds, err := input.Whole[int64](text); err == nil && r.amino {
		return time.Duration(nanoseconds).String(), nil
	}
	return input.Text(input.Duration)(text)
}

// timestamp takes no time from now: a file should mean the same on any day.
func timestamp(text string) (string, error) {
	if _, err := input.Duration(text); err == nil {
		return "", errors.New("a file needs the time itself, such as \"2030-06-30T12:00:00Z\"")
	}
	moment, err := input.Time(text, time.Time{})
	return moment.Format(time.RFC3339Nano), err
}

func base64Text(text string) (string, error) {
	if _, err := base64.StdEncoding.DecodeString(text); err != nil {
		return "", fmt.Errorf("%.40q is not base64", text)
	}
	return text, nil
}

func enum(descriptor protoreflect.EnumDescriptor, v textfile.Value, path string) (any, error) {
	text, isText := v.Text()
	if !isText {
		return whole(protoreflect.Int32Kind, v, path)
	}
	names := make([]string, descriptor.Values().Len())
	for i := range names {
		names[i] = string(descriptor.Values().Get(i).Name())
	}
	i, err := input.One(text, names, "value")
	return names[i], within(path, err)
}

func whole(kind protoreflect.Kind, v textfile.Value, path string) (any, error) {
	text, isText := v.Text()
	if !isText {
		text = string(v.Raw)
	}
	n, err := input.Signed(text)
	if err != nil {
		return nil, within(path, err)
	}
	bits, name := 64, kind.String()
	if strings.HasSuffix(name, "32") {
		bits = 32
	}
	unsigned := strings.HasPrefix(name, "u") || strings.HasPrefix(name, "f")
	if !unsigned {
		bits--
	}
	if unsigned && n.IsNegative() || new(big.Int).Abs(n.BigInt()).BitLen() > bits {
		return nil, fmt.Errorf("%s: %.60q is out of range for a %s", path, text, name)
	}
	return json.Number(n.String()), nil
}

// fromText reads a value that has to be in quotes. Tools round the large numbers that are not.
func fromText(v textfile.Value, path string, read func(string) (string, error)) (any, error) {
	text, isText := v.Text()
	if !isText {
		return nil, mistyped(path, v, "in double quotes")
	}
	canonical, err := read(text)
	return canonical, within(path, err)
}

func mistyped(path string, v textfile.Value, want string) error {
	return fmt.Errorf("%s is %.40s; it must be %s", path, strings.Join(strings.Fields(string(v.Raw)), " "), want)
}

func within(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

func join(path, name string) string { return strings.TrimPrefix(path+"."+name, ".") }

// brief lists names, but not so many that the rest of an error is lost.
func brief(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
