package localnet

import (
	"context"
	"net"
	"os/exec"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAPortInUseIsNamed(t *testing.T) {
	ports, err := FreePorts(1)
	require.NoError(t, err)
	listener, err := net.Listen("tcp", ports.REST())
	require.NoError(t, err)
	defer listener.Close()
	require.ErrorContains(t, ports.checkFree(), ports.REST())
}

func TestCheckingAPortLeavesItFreeWhileProcessesStart(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux holds processes back")
	}
	// Before its first process, Go tries out pidfds with a fork that ignores the lock.
	require.NoError(t, exec.Command("true").Run())
	ports, err := FreePorts(1)
	require.NoError(t, err)
	starting, stop := context.WithCancel(t.Context())
	var starters sync.WaitGroup
	defer starters.Wait()
	defer stop()
	for range 4 {
		starters.Go(func() {
			for starting.Err() == nil {
				_ = exec.Command("true").Run()
			}
		})
	}
	for range 300 {
		require.NoError(t, ports.checkFree())
	}
}
