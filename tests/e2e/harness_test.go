package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	spec "github.com/kitevote/kite/cmd/chain"
	"github.com/kitevote/kite/cmd/commands"
	"github.com/kitevote/kite/cmd/govchaind/host"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/internal/edition"
	"github.com/kitevote/kite/tests/internal/testclock"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// patience bounds every wait. Nothing here asserts a speed.
	patience = 4 * time.Minute
	// votingPeriod is more than a busy machine can miss. Tests skip the rest of it: see clock.
	votingPeriod = time.Hour
	// nextEdition makes kited the release after this one, which changes no module. See TestMain.
	nextEdition = "KITE_TEST_NEXT_EDITION"
)

var programs = map[string]func() spec.Spec{"kited": spec.Kited, "govchaind": host.Spec, "stockchaind": host.StockSpec}

// TestMain is one of the programs when it is run under that name, which saves linking their binaries.
func TestMain(m *testing.M) {
	if program := programs[filepath.Base(os.Args[0])]; program != nil {
		if os.Getenv(nextEdition) != "" {
			edition.Current++
		}
		os.Exit(commands.Main(program()))
	}
	bin, err := os.MkdirTemp("", "kite-bin-")
	if err != nil {
		log.Fatal(err)
	}
	self, _ := os.Executable()
	for name := range programs {
		err = errors.Join(err, os.Symlink(self, filepath.Join(bin, name)))
	}
	if err := errors.Join(err, os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))); err != nil {
		log.Fatal(err)
	}
	m.Run()
	_ = os.RemoveAll(bin)
}

// user is someone at a terminal, with a folder and a home of their own.
type user struct {
	t   *testing.T
	dir string
	env []string
}

func newUser(t *testing.T, env ...string) user {
	dir := t.TempDir()
	return user{t, dir, append([]string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir}, env...)}
}

func (u user) with(env ...string) user { return user{u.t, u.dir, slices.Concat(u.env, env)} }

func (u user) command(name string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), 8*patience)
	u.t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = u.dir, u.env, time.Second
	return cmd
}

func (u user) try(script string) (stdout, stderr string, err error) {
	var out, notes bytes.Buffer
	cmd := u.command("bash", "-euo", "pipefail", "-c", script)
	cmd.Stdout, cmd.Stderr = &out, &notes
	err = cmd.Run()
	return out.String(), notes.String(), err
}

// run returns the stdout of a shell script that must succeed.
func (u user) run(format string, args ...any) string {
	u.t.Helper()
	script := fmt.Sprintf(format, args...)
	stdout, stderr, err := u.try(script)
	require.NoError(u.t, err, "%s\n%s%s", script, stdout, stderr)
	return strings.TrimSpace(stdout)
}

func (u user) fails(script, want string) {
	u.t.Helper()
	stdout, stderr, err := u.try(script)
	require.Error(u.t, err, script)
	require.Contains(u.t, stderr, want, script)
	require.NotContains(u.t, stderr, "goroutine ", script)
	require.Empty(u.t, stdout, script)
}

// eventually returns the stdout of a script once it succeeds.
func (u user) eventually(format string, args ...any) string {
	u.t.Helper()
	script := fmt.Sprintf(format, args...)
	for deadline := time.Now().Add(patience); ; time.Sleep(700 * time.Millisecond) {
		stdout, stderr, err := u.try(script)
		if err == nil {
			return strings.TrimSpace(stdout)
		}
		require.True(u.t, time.Now().Before(deadline), "%s\n%s%s", script, stdout, stderr)
	}
}

// tx sends `kited tx kite` commands.
func (u user) tx(from string, commands ...string) {
	u.t.Helper()
	for _, command := range commands {
		u.run("kited tx kite %s --from %s -y", command, from)
	}
}

func (u user) address(key string) string { return u.run("kited keys show %s --address", key) }

type result struct {
	Outcome, Winner string
	BasisPoints     []int `json:"basis_points"`
	Totals          []string
}

func (u user) result(id int) (r result) {
	u.t.Helper()
	require.NoError(u.t, json.Unmarshal([]byte(u.eventually("kited q kite result %d -o json", id)), &r))
	return r
}

// process is a command that runs until it is stopped.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	mutex  sync.Mutex
	output bytes.Buffer
	wait   func() error
}

func (u user) start(format string, args ...any) *process {
	p := &process{t: u.t, cmd: u.command("bash", "-c", "exec "+fmt.Sprintf(format, args...))}
	p.cmd.Stdout, p.cmd.Stderr, p.wait = p, p, sync.OnceValue(p.cmd.Wait)
	// An open stdin keeps a prompt waiting.
	_, err := p.cmd.StdinPipe()
	require.NoError(u.t, err)
	require.NoError(u.t, p.cmd.Start())
	u.t.Cleanup(func() {
		if p.kill(); u.t.Failed() {
			text := p.text()
			u.t.Logf("%s\n%s", p.cmd, text[max(0, len(text)-3000):])
		}
	})
	return p
}

func (p *process) Write(b []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output.Write(b)
}

func (p *process) text() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output.String()
}

func (p *process) await(text string) *process {
	p.t.Helper()
	require.Eventually(p.t, func() bool { return strings.Contains(p.text(), text) || strings.Contains(p.text(), "Error: ") }, patience, 20*time.Millisecond, text)
	require.Contains(p.t, p.text(), text)
	return p
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	_ = p.wait()
}

func (p *process) interrupt() {
	p.t.Helper()
	require.NoError(p.t, p.cmd.Process.Signal(os.Interrupt))
	require.NoError(p.t, p.wait())
}

var (
	portsMutex sync.Mutex
	portsTaken = map[localnet.Ports]bool{}
)

// freePorts never gives a range twice, since a test may stop its node and start it again.
func freePorts(t *testing.T, nodes int) localnet.Ports {
	portsMutex.Lock()
	defer portsMutex.Unlock()
	for {
		ports, err := localnet.FreePorts(nodes)
		require.NoError(t, err)
		fresh := true
		for i := range nodes {
			fresh, portsTaken[ports.Node(i)] = fresh && !portsTaken[ports.Node(i)], true
		}
		if fresh {
			return ports
		}
	}
}

// chain is a localnet in this process, with a user whose commands go to it.
type chain struct {
	user
	*localnet.Net
	clock
}

// newChain has three delegates of one power unit each, and may disclose totals.
func newChain(t *testing.T, edits ...func(*localnet.Config)) chain {
	config := localnet.DefaultConfig()
	config.Home, config.Ports, config.TestKeys, config.Delegates = t.TempDir(), freePorts(t, 1), testkeys.Pairs(t), 3
	config.Params.VotingPeriod, config.Params.MaxDisclosure = votingPeriod, types.DISCLOSURE_TOTALS
	for _, edit := range edits {
		edit(&config)
	}
	driver := new(testclock.Clock)
	net, err := localnet.Start(t.Context(), config, driver.Drive)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, net.Stop()) })
	return chain{newUser(t, "KITED_HOME="+config.Home), net, newClock(t, driver, config.Ports)}
}

// result ends an election's vote, and waits for the committee.
func (c chain) result(id int) result {
	c.t.Helper()
	c.endVote(id)
	return c.user.result(id)
}

func (c chain) client(key string) *client.Client {
	clientCtx, err := c.Context(key)
	require.NoError(c.t, err)
	return client.New(clientCtx)
}

// decide starts an election, and has one delegate vote yes.
func (u user) decide(id int, creator, voter string) {
	u.t.Helper()
	u.tx(creator, fmt.Sprint("start-election ", id))
	u.tx(voter, fmt.Sprintf("vote %d yes", id))
}

// blocks returns the code in one language from a page of the manual, or from the section under a heading.
func blocks(t *testing.T, page, heading, language string) (code []string) {
	text, err := os.ReadFile(filepath.Join("..", "..", page))
	require.NoError(t, err)
	section := string(text)
	if heading != "" {
		_, section, _ = strings.Cut(section, "# "+heading+"\n")
		section, _, _ = strings.Cut(section, "\n##")
	}
	for _, rest := range strings.Split(section, "```"+language+"\n")[1:] {
		block, _, _ := strings.Cut(rest, "```")
		code = append(code, block)
	}
	require.NotEmpty(t, code, "%s has no %s under %q", page, language, heading)
	return code
}

// follow runs a section of the operations page as it is written.
func (u user) follow(heading string) string {
	u.t.Helper()
	return u.run("%s", strings.Join(blocks(u.t, "docs/operations.md", heading, "sh"), ""))
}
