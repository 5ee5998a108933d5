package node

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
)

// unknownSettings warns of what nothing reads in a home's files: another chain's settings, or misplaced or misspelt ones.
func unknownSettings(home string) (warnings []string) {
	comet := settingNames(reflect.TypeFor[cmtconfig.Config](), "")
	// The app's settings and the flags are read from either file, and CometBFT's only from its own.
	either := append(settingNames(reflect.TypeFor[serverconfig.Config](), ""),
		flags.FlagChainID, flags.FlagLogLevel, flags.FlagLogFormat, flags.FlagLogNoColor, "verbose_log_level", server.FlagIAVLSyncPruning)
	server.StartCmd(nil, "").Flags().VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains(comet, flag.Name) {
			either = append(either, flag.Name)
		}
	})
	for _, file := range []struct {
		name  string
		known []string
	}{{"config.toml", slices.Concat(comet, either)}, {"app.toml", either}} {
		settings := viper.New()
		settings.SetConfigFile(configFile(home, file.name))
		if settings.ReadInConfig() != nil {
			continue // The node reports that.
		}
		unknown := slices.DeleteFunc(settings.AllKeys(), func(name string) bool { return slices.Contains(file.known, name) })
		if len(unknown) > 0 {
			slices.Sort(unknown)
			warnings = append(warnings, fmt.Sprintf("%s has settings that kited does not read there, and that do nothing: %q", file.name, unknown))
		}
	}
	return warnings
}

// settingNames lists the names under which viper fills a struct.
func settingNames(settings reflect.Type, prefix string) (names []string) {
	for field := range settings.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("mapstructure"), ",")
		kind := field.Type
		if kind.Kind() == reflect.Pointer {
			kind = kind.Elem()
		}
		switch {
		case kind.Kind() != reflect.Struct:
			names = append(names, prefix+name)
		case name == "":
			names = append(names, settingNames(kind, prefix)...)
		default:
			names = append(names, settingNames(kind, prefix+name+".")...)
		}
	}
	return names
}
