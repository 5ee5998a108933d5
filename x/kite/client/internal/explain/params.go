package explain

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cosmos/gogoproto/proto"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

const kitePackage = "kite.v1"

// values are a module's params as JSON writes them, by dotted name.
type values map[string]string

// settings follows the params through one proposal, so that each message is compared with what those before it leave.
type settings struct {
	Chain
	compare  bool
	byModule map[string]values
	kite     *types.Params
}

// describe words a message that sets params, and nothing else. It knows any module that follows the SDK's
// convention of MsgUpdateParams beside Query/Params.
func (s *settings) describe(ctx context.Context, msg sdk.Msg) (text, doubt string) {
	module, replaces := strings.CutSuffix(proto.MessageName(msg), ".MsgUpdateParams")
	var before, after values
	switch m := msg.(type) {
	case *types.MsgChangeParams:
		module, after = kitePackage, values{}
		for _, change := range m.Changes {
			after[change.Name] = change.Value
		}
		before, after = s.stepKite(ctx, after, func(p types.Params) (types.Params, error) { return p.With(m.Changes...) })
	case *types.MsgUpdateParams:
		before, after = s.stepKite(ctx, kiteValues(m.Params), func(p types.Params) (types.Params, error) { return m.Resulting(p), nil })
	default:
		if replaces {
			before, after = s.step(ctx, module, msg)
		}
	}
	if after == nil {
		return "", ""
	}
	return s.word(module, before, after, replaces)
}

// stepKite gives no params before, and those written as the ones after, where it cannot compare.
func (s *settings) stepKite(ctx context.Context, written values, apply func(types.Params) (types.Params, error)) (before, after values) {
	if !s.compare {
		return nil, written
	}
	if s.kite == nil {
		params, err := ask.Params(ctx, s.Query())
		if err != nil {
			return nil, written
		}
		s.kite = &params
	}
	next, err := apply(*s.kite)
	if err != nil {
		return nil, written
	}
	before, s.kite = kiteValues(*s.kite), &next
	return before, kiteValues(next)
}

func kiteValues(params types.Params) values {
	all := values{}
	for _, param := range params.Values() {
		all[param.Name] = param.Value
	}
	return all
}

// step is stepKite for any other module. It gives nothing for a message that it cannot take apart.
func (s *settings) step(ctx context.Context, module string, msg sdk.Msg) (before, after values) {
	fields := s.fields(msg)
	if fields == nil {
		return nil, nil
	}
	delete(fields, "authority")
	after = values{}
	if params, ok := fields["params"].(map[string]any); ok && len(fields) == 1 {
		after.add("", params)
	} else {
		// The consensus module's message holds its params in sections, and keeps a section that is left out.
		maps.DeleteFunc(fields, func(_ string, section any) bool { return section == nil })
		after.add("", fields)
	}
	if !s.compare {
		return nil, after
	}
	if s.byModule[module] == nil {
		s.byModule[module] = s.fetch(ctx, module)
	}
	if before = maps.Clone(s.byModule[module]); before != nil {
		maps.Copy(s.byModule[module], after)
	}
	return before, after
}

// fetch is nil if the module has no such query, or the node does not answer it.
func (s *settings) fetch(ctx context.Context, module string) values {
	request, reply := newMessage(module+".QueryParamsRequest"), newMessage(module+".QueryParamsResponse")
	if request == nil || reply == nil || s.Conn.Invoke(ctx, "/"+module+".Query/Params", request, reply) != nil {
		return nil
	}
	params, ok := s.fields(reply)["params"].(map[string]any)
	if !ok {
		return nil
	}
	all := values{}
	all.add("", params)
	return all
}

func newMessage(name string) proto.Message {
	pointer := proto.MessageType(name)
	if pointer == nil {
		return nil
	}
	message, _ := reflect.New(pointer.Elem()).Interface().(proto.Message)
	return message
}

// fields is a message as JSON writes it, or nil if it cannot be written.
func (c Chain) fields(message proto.Message) (fields map[string]any) {
	encoded, err := c.Codec.MarshalJSON(message)
	if err != nil {
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.UseNumber()
	if decoder.Decode(&fields) != nil {
		return nil
	}
	return fields
}

func (v values) add(prefix string, fields map[string]any) {
	for name, field := range fields {
		switch field := field.(type) {
		case map[string]any:
			v.add(prefix+name+".", field)
		case string:
			v[prefix+name] = field
		default:
			encoded, _ := json.Marshal(field) //nolint:errchkjson // it came from JSON
			v[prefix+name] = string(encoded)
		}
	}
}

var (
	zero         = regexp.MustCompile(`^(|0|0\.0+|0s|false|null|\[\])$`)
	decimal      = regexp.MustCompile(`^-?\d+\.\d+$`)
	protoVersion = regexp.MustCompile(`^cosmos\.|\.v\d\w*$`)
)

func (s *settings) word(module string, before, after values, replaces bool) (text, doubt string) {
	var (
		lines []string
		reset bool
	)
	for _, name := range slices.Sorted(maps.Keys(after)) {
		now, then := s.value(module, name, before[name]), s.value(module, name, after[name])
		switch {
		case before == nil:
			lines = append(lines, display.Line(name)+": "+then)
		case before[name] != after[name] && (!zero.MatchString(before[name]) || !zero.MatchString(after[name])):
			lines = append(lines, display.Line(name)+": "+now+" → "+then)
			reset = reset || replaces && zero.MatchString(after[name])
		}
	}
	params := "the " + protoVersion.ReplaceAllString(module, "") + " params"
	switch {
	case len(lines) == 0:
		return "Leave " + params + " as they are", "does nothing: " + params + " have those values already"
	case before == nil:
		return "Set " + params + ":\n  " + strings.Join(lines, "\n  "), ""
	case reset:
		doubt = fmt.Sprintf("replaces all of %s, so a field that it leaves out is reset to zero or off (%s)", params, strings.Join(lines, "; "))
	}
	return "Change " + params + ":\n  " + strings.Join(lines, "\n  "), doubt
}

// value shows a param in the units that people use. Two values that differ never read the same.
func (s *settings) value(module, name, written string) string {
	if module == kitePackage {
		if shown, ok := s.kiteAmount(name, written); ok {
			return shown
		}
	}
	if duration, err := time.ParseDuration(written); err == nil && written != "0" {
		return display.ExactDuration(duration)
	}
	switch {
	case written == "" || written == "null":
		return "none"
	case decimal.MatchString(written):
		return strings.TrimSuffix(strings.TrimRight(written, "0"), ".")
	default:
		return display.Name(written)
	}
}

func (s *settings) kiteAmount(name, written string) (string, bool) {
	number, err := strconv.ParseUint(written, 10, 64)
	if err != nil {
		return "", false
	}
	switch read.KindOfParam(name) {
	case read.AmountParam:
		return s.Tokens.FormatAmount(math.NewIntFromUint64(number)), true
	case read.PowerParam:
		return s.Tokens.FormatPower(number), true
	default:
		return "", false
	}
}
