package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDemoRunsInAnEmptyHomeAndLeavesNothing(t *testing.T) {
	slow(t)
	u := newUser(t)
	output := u.with("TMPDIR=" + u.dir).run("kited demo 2>&1")
	require.Regexp(t, `(?s)What an observer sees +What user0 knows.*yes +█+░+ +61%.*winner: Lima.*--delegates 3$`, output)
	left, err := os.ReadDir(u.dir)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestPagesRunAsWritten(t *testing.T) {
	slow(t)
	t.Parallel()
	for page, want := range map[string]string{
		"README.md":      `(?s)50 KITE to delegate1.*Fund the audit: passed`,
		"docs/voting.md": `(?s)winner: Docs.*Executed election 1.*opens it to Docs > Wallet.*The receipt matches the chain.*Left the delegates`,
	} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			u, code := newUser(t, fmt.Sprint("KITED_PORT_BASE=", freePorts(t, 1))), blocks(t, page, "", "sh")
			if strings.HasPrefix(code[0], "make ") {
				// One of these targets is this very test, so make only says what it would run.
				root, err := filepath.Abs(filepath.Join("..", ".."))
				require.NoError(t, err)
				require.Contains(t, u.with("MAKEFLAGS=n").run("cd %q\n%s", root, code[0]), "build/kited demo")
				code = code[1:]
			}
			net := u.start("%s", code[0]).await("Try, in another terminal")
			require.Regexp(t, want, u.run("%s", strings.Join(code[1:], "")))
			net.interrupt()
		})
	}
}

func TestLocalnetSuggestsCommandsThatWorkAndResumes(t *testing.T) {
	slow(t)
	t.Parallel()
	u, ports := newUser(t), freePorts(t, 1)
	net := u.start("kited localnet --home 'my net' --port-base %d --voting-period %s", ports, votingPeriod).await("query kite election")
	require.Contains(t, net.text(), "for testing only")
	u.fails("kited localnet --home 'my net'", "already running")
	suggested := slices.DeleteFunc(strings.Split(net.text(), "\n"), func(line string) bool { return !strings.HasPrefix(line, "  kited ") })
	u.run("%s", strings.Join(suggested, "\n"))
	net.interrupt()

	u.fails("kited localnet --home 'my net' --committee 1/1", "leave that out to resume it")
	u.fails("kited q kite params --home 'my net'", "cannot reach the node")
	clock := drive(t, ports, filepath.Join(u.dir, "my net"))
	net = u.start("kited localnet --home 'my net'").await("has resumed")
	clock.endVote(1)
	u = u.with("KITED_HOME=my net")
	require.Equal(t, result{Outcome: "OUTCOME_PASSED", BasisPoints: []int{10000, 0, 0}, Totals: []string{}}, u.result(1))
	require.Contains(t, u.run("kited view --from user0"), "election 1, A first question: yes")
	u.tx("user0", "undelegate")
	require.Contains(t, u.run("kited q bank balances user0 -o json"), `"amount":"1000000000000"`)
	net.interrupt()
}
