package localnet

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/internal/node"
	"github.com/kitevote/kite/x/kite/types"
)

// parse gives the config of a command line in home.
func parse(t *testing.T, home string, args ...string) Config {
	config, set := DefaultConfig(), pflag.NewFlagSet("", pflag.ContinueOnError)
	config.Home = home
	set.AddFlagSet(config.Flags())
	require.NoError(t, set.Parse(args))
	require.NoError(t, Recall(home, set))
	config.Settle(set)
	return config
}

func TestTheStrictProfileHasEveryGuardOnAndYieldsToWhatWasTyped(t *testing.T) {
	params, err := parse(t, t.TempDir(), "--profile", "strict").GenesisParams()
	require.NoError(t, err)
	zero := types.Params{}.Values()
	for _, weak := range params.Weaknesses() {
		for i, value := range params.Values() {
			if value.Name == weak.Param && value.Name != "voting_delay" {
				require.NotContains(t, []string{zero[i].Value, "0"}, value.Value, value.Name)
			}
		}
	}
	require.Equal(t, types.DISCLOSURE_BLIND, params.MaxDisclosure)
	require.Equal(t, time.Minute, params.VotingPeriod)

	params, err = parse(t, t.TempDir(), "--param", "voting_period=20s", "--profile", "strict", "--max-disclosure", "percent", "--param", "seat_price=3kite").GenesisParams()
	require.NoError(t, err)
	require.Equal(t, []any{4 * time.Second, types.DISCLOSURE_PERCENT, uint64(3)}, []any{*params.ObjectionPeriod, params.MaxDisclosure, params.SeatPrice})

	params, err = parse(t, t.TempDir(), "--profile", "strict", "--tally-window", "5s").GenesisParams()
	require.NoError(t, err)
	require.Equal(t, 5*time.Second, params.TallyWindow)

	_, err = parse(t, t.TempDir(), "--param", "max_topics=99").GenesisParams()
	require.ErrorContains(t, err, "max_topics is 99")
}

func TestAChainResumesOnlyWithTheProfileThatMadeIt(t *testing.T) {
	for _, made := range [][]string{nil, {"--profile", "strict", "--param", "timelock=1m", "--param", "guardian=user1"}} {
		home := t.TempDir()
		first := parse(t, home, made...).manifest()
		require.NoError(t, first.write(home))
		require.Equal(t, first, parse(t, home).manifest())
		require.NoError(t, first.checkGenesis(parse(t, home, made...)))
		require.ErrorContains(t, first.checkGenesis(parse(t, home, "--param", "timelock=2m")), "leave that out")
	}
	// The first release wrote neither flag, and a change of flags would rewrite the node's settings.
	plain := DefaultConfig().manifest()
	require.NotContains(t, plain.Flags, "profile")
	require.NotContains(t, plain.Flags, "param")
	require.ErrorContains(t, plain.checkGenesis(parse(t, t.TempDir(), "--profile", "strict")), "--profile")
}

func TestCORSFollowsItsFlagFromRunToRun(t *testing.T) {
	home := t.TempDir()
	ports, err := FreePorts(1)
	require.NoError(t, err)
	first := parse(t, home, "--port-base", fmt.Sprint(int(ports)))
	_, err = first.writeNode(node.DefaultConfig(home), ports)
	require.NoError(t, errors.Join(err, first.manifest().write(home)))
	for _, run := range []struct {
		args []string
		want bool
	}{{[]string{"--cors"}, true}, {nil, true}, {[]string{"--cors=false"}, false}} {
		require.NoError(t, parse(t, home, run.args...).resume())
		settings, _, err := node.ReadConfig(home)
		require.NoError(t, err)
		require.Equal(t, []bool{run.want, run.want}, []bool{settings.App.API.EnableUnsafeCORS, settings.Comet.RPC.IsCorsEnabled()})
	}
}
