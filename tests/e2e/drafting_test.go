package e2e

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/types"
)

type drafted struct {
	Title, Description, Disclosure string
	Options                        []string
	Messages                       []json.RawMessage
	MaxDeposit                     struct{ Amount string } `json:"max_deposit"`
}

// draftElection returns what create-election would send, and its notes.
func (u user) draftElection(arguments string) (drafted, string) {
	u.t.Helper()
	stdout, stderr, err := u.try("kited tx kite create-election --from user0 --generate-only " + arguments)
	require.NoError(u.t, err, stderr)
	var unsigned struct{ Body struct{ Messages []drafted } }
	require.NoError(u.t, json.Unmarshal([]byte(stdout), &unsigned))
	return unsigned.Body.Messages[0], stderr
}

func TestAProposalIsReadAndTriedBeforeItIsSigned(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) {
		config.UseStrictProfile("max-disclosure")
		config.Settings = []string{"guardian=user9", "idle_period=2d"}
	})
	c.run(`printf '\xef\xbb\xbf# Caf\xc3\xa9\r\n\r\nText.\r\n' > notepad.md && printf '# Caf\xe9\n' > latin.md
		echo '{"title": "Roof", "summary": "It leaks.", "deposit": "1ukite", "messages": [{"@type": "/cosmos.bank.v1beta1.MsgSend",
			"from_address": "treasury", "to_address": "%s", "amount": [{"denom": "ukite", "amount": "0700"}]}]}' > gov.json
		echo '{"@type": "/cosmos.upgrade.v1beta1.MsgSoftwareUpgrade", "authority": "treasury", "plan": {"name": "late", "height": "1"}}' > late.json
		echo '{"@type": "/cosmos.consensus.v1.MsgUpdateParams", "authority": "treasury", "block": {"max_bytes": "3000", "max_gas": "100000000"},
			"evidence": {"max_age_num_blocks": "100000", "max_age_duration": "21d"}, "validator": {"pub_key_types": ["ed25519"]}}' > tiny.json`, c.address("user5"))

	election, notes := c.draftElection(`--title T --description-file notepad.md --options '"Bern CH", Graz' --options c,d --disclose blind`)
	require.Equal(t, "# Café\n\nText.\n", election.Description)
	require.Equal(t, []string{"Bern CH", "Graz", "c", "d"}, election.Options)
	require.Equal(t, []string{"DISCLOSURE_BLIND", "11000000"}, []string{election.Disclosure, election.MaxDeposit.Amount})
	require.NotContains(t, notes, "Warning")
	election, _ = c.draftElection("--title T --description-file latin.md --description-encoding windows-1252")
	require.Equal(t, "# Café\n", election.Description)
	_, notes = c.draftElection("--title T --description notepad.md")
	require.Regexp(t, "Warning: .*--description-file", notes)
	election, _ = c.draftElection("--proposal gov.json")
	require.Equal(t, []string{"Roof", "It leaks."}, []string{election.Title, election.Description})
	require.Contains(t, string(election.Messages[0]), `"amount":"700"`)
	election, _ = c.draftElection("--title T --messages gov.json --messages late.json --force")
	require.Len(t, election.Messages, 2)

	for arguments, want := range map[string]string{
		"--spend user3:2e3ukite":                                        "not in plain decimal digits",
		"--spend user3:40kites":                                         `did you mean "kite"`,
		"--spend user3:600000kite --spend user4:600000kite":             "message 2: spendable balance 400,000 KITE is smaller than 600,000 KITE",
		fmt.Sprintf("--spend %s:1kite", types.EscrowAddress().String()): "--force",
		"--messages late.json":                                          "in the past",
		"--messages tiny.json":                                          "max_bytes",
		"--options '3,000 seats,7,500 seats'":                           "may be part of a number",
		`--options '"Bern, CH","Graz, AT"'`:                             "a name with no comma",
		"--description-file latin.md":                                   "--description-encoding",
	} {
		c.fails("kited tx kite create-election --title T --from user0 -y "+arguments, want)
	}

	require.Regexp(t, `(?s)"min_members": 3,\s+"cancel_replacement": true`, c.run("kited tx kite draft reshare 2 user1 user2 user3 user4 --cancel-replacement"))
	require.Contains(t, c.notes("kited tx kite draft replace-key 2 user1 user2 user3 --min-members 2"), "no spare")
	c.fails("kited tx kite draft grant-topic ops MsgUpdateParams", "could be")
	c.fails("kited tx kite draft params max_topics=99", "max_topics is 99")
	c.draftElection("--title Strict --messages <(kited tx kite draft profile strict)")

	c.tx("user0", "create-election --title Terms --messages <(kited tx kite draft params timelock=1d deposit=25kite quorum=4%; kited tx kite draft grant-topic roofs --budget 9kite)",
		"create-election --proposal gov.json")
	c.decide(1, "user0", "delegate0")
	c.decide(2, "user0", "delegate0")
	c.endTimelock(1, 2)
	c.tx("user9", "veto 2")
	c.fails("kited tx kite execute 2 --from user0 -y", "veto")
	c.tx("user0", "execute 1")
	require.Regexp(t, `"deposit":"25000000".*"timelock":"86400s".*"quorum_basis_points":400`, c.run("kited q kite params -o json"))
	c.fails("kited tx kite evict delegate1 --from user0 -y", "may keep its seat")
}

func TestGenesisSaysWhatItsParamsRisk(t *testing.T) {
	t.Parallel()
	u := newUser(t, "KITED_KEYRING_BACKEND=test")
	u.run("kited init node --chain-id kite-1 && kited keys add op && kited genesis add-genesis-account op 900kite && echo '# mine' >> .kited/config/app.toml")
	notes := u.notes("kited genesis validate")
	require.Contains(t, notes, "Warning: require_topic_grants is weaker")
	require.Contains(t, notes, "Warning: quorum is 100,000 KITE, above the supply outside the treasury, 900 KITE")
	require.Contains(t, notes, "Warning: deposit is 1,000 KITE, above")

	require.Contains(t, u.run("kited genesis set-profile strict && kited genesis set-params quorum=500kite guardian=op"), "gas price")
	require.Regexp(t, `(?s)\nminimum-gas-prices = "0.025ukite"\n.*# mine`, u.run("cat .kited/config/app.toml"))
	u.run(`sed -i.old 's/0.025ukite/0.5ukite/' .kited/config/app.toml && kited genesis set-profile strict && grep -q 0.5ukite .kited/config/app.toml`)
	notes = u.notes("kited genesis fund-treasury 2000000000000kite && kited genesis validate")
	require.NotRegexp(t, "weaker|quorum is", notes)
	require.Contains(t, notes, "Warning: require_holder_overrule is off")
	require.Contains(t, notes, "Warning: supermajority is off")
	require.NotContains(t, u.notes("kited genesis set-params require_holder_overrule=yes supermajority=2/3 && kited genesis validate"), "is off")
	require.Contains(t, notes, "above 2^40 power units")

	u.run(`sed 's/"deposit": "/&0/' .kited/config/genesis.json > octal.json`)
	u.fails("kited genesis validate octal.json", "would not read as decimal")
	u.fails("kited genesis set-profile strct", `did you mean "strict"`)
}
