package surface

import (
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/viper"
	"google.golang.org/genproto/googleapis/api/annotations"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server/api"
	"github.com/cosmos/cosmos-sdk/server/config"

	"github.com/kitevote/kite/app"
)

var pathVariable = regexp.MustCompile(`\{[^}]*\}`)

// Routes tries every route that the protos declare, the SDK's too, and lists those that rest serves.
func Routes(files *protoregistry.Files, rest http.Handler) (facts Facts) {
	try := func(method, path string) {
		if path == "" {
			return
		}
		reply := httptest.NewRecorder()
		rest.ServeHTTP(reply, httptest.NewRequest(method, pathVariable.ReplaceAllString(path, "1"), nil))
		// There is no node behind the routes, so one that exists fails in some other way.
		if reply.Code != http.StatusNotImplemented && reply.Code != http.StatusNotFound {
			facts.add("route %s %s is served", method, path)
		}
	}
	try(http.MethodGet, "/openapi.json")
	files.RangeFiles(func(file protoreflect.FileDescriptor) bool {
		each(file.Services(), func(service protoreflect.ServiceDescriptor) {
			each(service.Methods(), func(method protoreflect.MethodDescriptor) {
				first, _ := proto.GetExtension(method.Options(), annotations.E_Http).(*annotations.HttpRule)
				for _, rule := range append([]*annotations.HttpRule{first}, first.GetAdditionalBindings()...) {
					try(http.MethodGet, rule.GetGet())
					try(http.MethodPost, rule.GetPost())
				}
			})
		})
		return true
	})
	return facts
}

// restHandler has the routes of a node's REST server. It listens nowhere.
func restHandler() (http.Handler, error) {
	home, err := os.MkdirTemp("", "kite-surface-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(home)
	options := viper.New()
	options.Set(flags.FlagHome, home)
	chain, err := app.New(log.NewNopLogger(), dbm.NewMemDB(), options)
	if err != nil {
		return nil, err
	}
	codec := chain.Encoding.Codec
	rest := api.New(client.Context{}.WithCodec(codec).WithInterfaceRegistry(codec.InterfaceRegistry()), log.NewNopLogger(), nil)
	chain.RegisterAPIRoutes(rest, config.APIConfig{})
	rest.Router.PathPrefix("/").Handler(rest.GRPCGatewayRouter)
	return rest.Router, chain.Close()
}
