package localnet

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kitevote/kite/cmd/internal/node"
)

const (
	// maxNodes is more than one machine runs well.
	maxNodes = 64
	// snapshotInterval lets a new node join by state sync soon after the start.
	snapshotInterval = 100
)

// NodeHome is the home of a network's node with that number, from 0.
func NodeHome(home string, i int) string { return filepath.Join(home, fmt.Sprint("node", i)) }

// CreateNetwork writes, under config.Home, a home for each validator and then for each node that does
// not validate. Node i listens on config.Ports.Node(i), and dials every validator.
func CreateNetwork(ctx context.Context, config Config, validators, fullNodes int) (err error) {
	if validators < 1 || fullNodes < 0 || validators > maxNodes || fullNodes > maxNodes-validators {
		return fmt.Errorf("a network needs at least one validator, and at most %d nodes in all", maxNodes)
	}
	if err := config.validate(validators + fullNodes); err != nil {
		return err
	}
	const marker = "node0"
	home, err := claimFolder(config.Home, marker)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, home.release()) }()
	if home.has(marker) {
		return fmt.Errorf("%s already holds a network: start its nodes, or choose another --home", config.Home)
	}
	return home.fill(func(staging string) error { return config.buildNetwork(ctx, staging, validators, validators+fullNodes) })
}

func (c Config) buildNetwork(ctx context.Context, home string, validators, nodes int) error {
	var (
		identities []node.Identity
		peers      []string
	)
	for i := range nodes {
		// The keys come first: a node's settings name its peers by theirs.
		identity, err := c.writeNode(node.DefaultConfig(NodeHome(home, i)), c.Ports.Node(i))
		if err != nil {
			return err
		}
		if i < validators {
			identities = append(identities, identity)
			peers = append(peers, identity.NodeID+"@"+c.Ports.Node(i).P2P())
		}
	}
	genesis, err := c.newGenesis(ctx, home, identities)
	if err != nil {
		return err
	}
	for i := range nodes {
		others := slices.Clone(peers)
		if i < validators {
			others = slices.Delete(others, i, i+1)
		}
		settings := node.DefaultConfig(NodeHome(home, i))
		settings.Comet.Moniker = filepath.Base(settings.Home())
		settings.Comet.P2P.PersistentPeers = strings.Join(others, ",")
		settings.App.StateSync.SnapshotInterval = snapshotInterval
		if _, err := c.writeNode(settings, c.Ports.Node(i)); err != nil {
			return err
		}
		if err := genesis.Write(node.GenesisFile(settings.Home())); err != nil {
			return err
		}
		if err := c.writeClientConfig(settings.Home(), c.Ports.Node(i)); err != nil {
			return err
		}
	}
	return c.writeClientConfig(home, c.Ports)
}
