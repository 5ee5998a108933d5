package localnet

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/renameio/v2/maybe"
	"github.com/spf13/pflag"

	"github.com/kitevote/kite/cmd/internal/node"
)

const (
	manifestName    = node.LocalnetFile
	manifestVersion = 1
)

// manifest marks a folder as a localnet's, and records the flags that it last ran with.
type manifest struct {
	Version int               `json:"version"`
	Flags   map[string]string `json:"flags"`
}

func (c Config) manifest() manifest {
	m := manifest{Version: manifestVersion, Flags: map[string]string{}}
	c.Flags().VisitAll(func(flag *pflag.Flag) {
		if value := flag.Value.String(); !isOptional(flag) || value != "" && value != "false" {
			m.Flags[flag.Name] = value
		}
	})
	return m
}

// isOptional is true of the flags that a manifest leaves out when they are unset, as the first release's does.
func isOptional(flag *pflag.Flag) bool {
	return flag.Name == flagProfile || flag.Name == flagParam || flag.Name == flagCORS
}

func (m manifest) write(home string) error {
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return maybe.WriteFile(filepath.Join(home, manifestName), append(text, '\n'), 0o600)
}

// readManifest returns no flags if home has no localnet.
func readManifest(home string) (m manifest, err error) {
	path := filepath.Join(home, manifestName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		text, err = os.ReadFile(filepath.Join(home, builtName, manifestName))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return m, nil
	}
	if err != nil {
		return m, fmt.Errorf("cannot use %s as --home: %w", home, err)
	}
	if err := json.Unmarshal(text, &m); err != nil || len(m.Flags) == 0 {
		return m, fmt.Errorf("%s is damaged: restore it, or start a new chain in another --home", path)
	}
	if m.Version != manifestVersion {
		return m, fmt.Errorf("%s has version %d, and this release reads version %d", path, m.Version, manifestVersion)
	}
	return m, nil
}

// Recall gives each flag that the user left out the value that the localnet in home last ran with, if there is one.
func Recall(home string, flags *pflag.FlagSet) error {
	m, err := readManifest(home)
	if err != nil {
		return err
	}
	for name, value := range m.Flags {
		if flag := flags.Lookup(name); flag != nil && !flag.Changed {
			if err := flags.Set(name, value); err != nil {
				return fmt.Errorf("%s has a bad --%s: %w", filepath.Join(home, manifestName), name, err)
			}
		}
	}
	return nil
}

// checkGenesis refuses to resume a chain that is not the one that c asks for.
func (m manifest) checkGenesis(c Config) error {
	var differences []string
	c.genesisFlags().VisitAll(func(flag *pflag.Flag) {
		if made, known := m.Flags[flag.Name]; (known || isOptional(flag)) && made != flag.Value.String() {
			differences = append(differences, fmt.Sprintf("--%s %q, not %q", flag.Name, made, flag.Value))
		}
	})
	if len(differences) == 0 {
		return nil
	}
	return fmt.Errorf("the chain in %s was made with %s; leave that out to resume it, or start a new chain in another --home",
		c.Home, strings.Join(differences, ", and "))
}
