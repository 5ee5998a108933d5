package surface

import (
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/dynamicpb"
)

// Protos describes the messages, enums and services of the packages whose names start with prefix.
//
// Options are part of a fact, since they hold the amino names, the signers and the routes.
func Protos(files *protoregistry.Files, prefix string) (Facts, error) {
	d := &protoDescriber{extensions: dynamicpb.NewTypes(files), signed: map[protoreflect.FullName]bool{}}
	files.RangeFiles(func(file protoreflect.FileDescriptor) bool {
		if strings.HasPrefix(string(file.Package()), prefix) {
			each(file.Messages(), d.message)
			each(file.Enums(), d.enum)
			each(file.Services(), d.service)
		}
		return true
	})
	return d.facts, d.err
}

type protoDescriber struct {
	extensions *dynamicpb.Types
	signed     map[protoreflect.FullName]bool
	facts      Facts
	err        error
}

type list[T any] interface {
	Len() int
	Get(int) T
}

func each[T any](items list[T], visit func(T)) {
	for i := range items.Len() {
		visit(items.Get(i))
	}
}

func (d *protoDescriber) message(message protoreflect.MessageDescriptor) {
	options := d.options(message)
	d.facts.add("message %s has the options [%s]", message.FullName(), options)
	each(message.Fields(), d.field)
	each(message.Messages(), d.message)
	each(message.Enums(), d.enum)
	if strings.Contains(options, "cosmos.msg.v1.signer=") {
		d.signedPart(message)
	}
}

func (d *protoDescriber) field(field protoreflect.FieldDescriptor) {
	kind := field.Kind().String()
	switch {
	case field.Message() != nil:
		kind = string(field.Message().FullName())
	case field.Enum() != nil:
		kind = string(field.Enum().FullName())
	}
	if oneof := field.ContainingOneof(); oneof != nil {
		kind += " in the oneof " + string(oneof.Name())
	}
	d.facts.add("field %s = %d is %s %s, named %s in JSON, with the options [%s]",
		field.FullName(), field.Number(), field.Cardinality(), kind, field.JSONName(), d.options(field))
}

// signedPart pins the fields that amino JSON writes even when they are empty. With one more, the node
// would check an older wallet's signature against other bytes than the wallet signed. A field that is not
// nullable counts too, since the SDK encodes each message again as it unpacks it.
func (d *protoDescriber) signedPart(message protoreflect.MessageDescriptor) {
	if d.signed[message.FullName()] {
		return
	}
	d.signed[message.FullName()] = true
	var always []string
	each(message.Fields(), func(field protoreflect.FieldDescriptor) {
		options := d.options(field)
		alwaysEncoded := !field.IsList() && strings.Contains(options, "gogoproto.nullable=false")
		if alwaysEncoded || strings.Contains(options, "amino.dont_omitempty=true") {
			always = append(always, string(field.Name()))
		}
		if field.Message() != nil {
			d.signedPart(field.Message())
		}
	})
	slices.Sort(always)
	d.facts.add("the amino JSON of an empty %s has exactly the fields %v", message.FullName(), always)
}

func (d *protoDescriber) enum(enum protoreflect.EnumDescriptor) {
	each(enum.Values(), func(value protoreflect.EnumValueDescriptor) {
		d.facts.add("enum %s has %s = %d", enum.FullName(), value.Name(), value.Number())
	})
}

func (d *protoDescriber) service(service protoreflect.ServiceDescriptor) {
	d.facts.add("service %s has the options [%s]", service.FullName(), d.options(service))
	each(service.Methods(), func(method protoreflect.MethodDescriptor) {
		d.facts.add("rpc %s takes %s (stream: %t), returns %s (stream: %t), and has the options [%s]", method.FullName(),
			method.Input().FullName(), method.IsStreamingClient(), method.Output().FullName(), method.IsStreamingServer(), d.options(method))
	})
}

// options decodes them again, so that they read the same whichever extensions are linked into the build.
func (d *protoDescriber) options(of protoreflect.Descriptor) string {
	options := of.Options().ProtoReflect().New()
	encoded, err := proto.Marshal(of.Options())
	if err == nil {
		err = proto.UnmarshalOptions{Resolver: d.extensions}.Unmarshal(encoded, options.Interface())
	}
	if err != nil {
		d.err = fmt.Errorf("the options of %s: %w", of.FullName(), err)
	}
	return text(options)
}

// text stands in for prototext, which varies its output from build to build on purpose.
func text(message protoreflect.Message) string {
	var parts []string
	message.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		name := strings.Trim(field.TextName(), "[]")
		if name == "deprecated" || name == "additional_bindings" { // Routes lists the latter one by one.
			return true
		}
		add := func(value protoreflect.Value) {
			if field.Message() != nil {
				parts = append(parts, fmt.Sprintf("%s={%s}", name, text(value.Message())))
			} else {
				parts = append(parts, fmt.Sprintf("%s=%v", name, value))
			}
		}
		if field.IsList() {
			each(value.List(), add)
		} else {
			add(value)
		}
		return true
	})
	if unknown := message.GetUnknown(); len(unknown) > 0 {
		parts = append(parts, fmt.Sprintf("unknown=%x", unknown))
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}
