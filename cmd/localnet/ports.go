package localnet

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"runtime"
	"strconv"
	"syscall"
)

// portsPerNode is the width of the range of ports that a local node keeps for itself.
const portsPerNode = 10

// Ports is the first of a local node's ports, all on 127.0.0.1.
type Ports int

// loopback is the address of a port on 127.0.0.1.
func loopback(port int) string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(port)) }

// RPC is the address of CometBFT's RPC, which the command line uses.
func (p Ports) RPC() string { return loopback(int(p)) }

// NodeURI is RPC as --node takes it.
func (p Ports) NodeURI() string { return "tcp://" + p.RPC() }

// P2P is the address for peers.
func (p Ports) P2P() string { return loopback(int(p) + 1) }

// GRPC is the address for gRPC.
func (p Ports) GRPC() string { return loopback(int(p) + 2) }

// REST is the address for REST.
func (p Ports) REST() string { return loopback(int(p) + 3) }

// Page is the port of a localnet's web page.
func (p Ports) Page() int { return int(p) + 4 }

// metrics is the address for Prometheus, if config.toml turns it on.
func (p Ports) metrics() string { return loopback(int(p) + 5) }

// Node is the range of the node that many places after this one.
func (p Ports) Node(index int) Ports { return p + Ports(index*portsPerNode) }

// validate checks that the ranges of that many nodes exist.
func (p Ports) validate(nodes int) error {
	if highest := 1<<16 - nodes*portsPerNode; p < 1 || int(p) > highest {
		return fmt.Errorf("--port-base is %d; it must be from 1 to %d", p, highest)
	}
	return nil
}

// checkFree names a port that a node would open and something else holds.
func (p Ports) checkFree() error {
	// A process started now would inherit a listener, and hold its port for a moment after it is closed.
	// Other systems take this lock within Listen, so they could wait for themselves.
	if runtime.GOOS == "linux" {
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	for _, address := range []string{p.RPC(), p.P2P(), p.GRPC(), p.REST(), loopback(p.Page())} {
		listener, err := net.Listen("tcp", address)
		if err != nil {
			return fmt.Errorf("cannot listen on %s (%w): stop what uses that port, or choose another --port-base", address, errors.Unwrap(err))
		}
		if err := listener.Close(); err != nil {
			return err
		}
	}
	return nil
}

// FreePorts finds ranges for that many nodes, which nothing listens on now.
func FreePorts(nodes int) (Ports, error) {
	// Below the ports that systems hand to outgoing connections, and the ones that Cosmos nodes use by default.
	const lowest, ranges, tries = Ports(11_000), 1_500, 100
	var err error
	for range tries {
		ports := lowest.Node(rand.IntN(ranges - nodes)) //nolint:gosec // no secret
		err = nil
		for i := 0; i < nodes && err == nil; i++ {
			err = ports.Node(i).checkFree()
		}
		if err == nil {
			return ports, nil
		}
	}
	return 0, fmt.Errorf("found no free ports: %w", err)
}
