package e2e

import (
	"fmt"
	"net/url"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

// vestingKinds each lock 1,000 KITE. So little of it vests during a test that whole tokens stay the same.
var vestingKinds = map[string]string{
	"continuous": "create-vesting-account %s 1000kite 30000d",
	"delayed":    "create-vesting-account %s 1000kite 400d --delayed",
	"periodic":   `create-periodic-vesting-account %s <(echo '{"start_time": '$(date +%%s)', "periods": [{"coins": "1000kite", "length_seconds": 9999999}]}')`,
	"permanent":  "create-permanent-locked-account %s 1000kite",
}

// vest makes a vesting account, and gives it 20 KITE that it can spend.
func (u user) vest(kind, address string) {
	u.t.Helper()
	u.sent("vesting " + fmt.Sprintf(vestingKinds[kind], address) + " --from user0")
	u.sent("bank send user0 " + address + " 20kite")
}

// ownPage serves a local page for a key that the localnet's does not have.
func (c chain) ownPage(key string) chain {
	server := c.start("kited ui --from %s", key).await("http://")
	c.Net = &localnet.Net{PageURL: regexp.MustCompile(`http://\S+`).FindString(server.text())}
	return c
}

func TestVestingAccountsUseEveryCommand(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.MinGasPrices = "0.01ukite" })
	const locked = `(1,000|999\.\d+) KITE`
	elections := 0
	create := func(c chain, creator, options string) int {
		elections++
		c.tx(creator, "create-election --title Vested --disclose totals "+options)
		return elections
	}
	for kind := range vestingKinds {
		t.Run(kind, func(t *testing.T) {
			c := c.as(t)
			c.run("kited keys add %s", kind)
			c.vest(kind, c.address(kind))
			require.Contains(t, c.run("kited q auth account %s", kind), "original_vesting")
			require.Regexp(t, `Spendable +20(\.\d+)? KITE\nLocked +`+locked, c.view(kind))
			own := c.ownPage(kind)
			_, page := own.open("as/"+kind+"/power", nil)
			require.Regexp(t, `Locked</span> `+locked, page)

			c.sent("bank send " + kind + " user0 all")
			c.fails("kited tx kite create-election --title Unpaid -y --from "+kind, "cannot pay fees")
			c.sent("bank send user0 " + kind + " 20kite")
			for _, tooMuch := range []string{"delegate delegate0 500kite", "register 500kite", "delegate delegate0 20kite delegate1 all"} {
				c.fails("kited tx kite "+tooMuch+" -y --from "+kind, "KITE of the account's balance is locked by vesting")
			}
			_, page = own.open("as/"+kind+"/power", url.Values{"action": {"delegate"}, "delegate0": {"delegate0"}, "amount0": {"500"}})
			require.Regexp(t, `role="alert">[^<]*locked by vesting`, page)
			require.Contains(t, c.notes("kited tx kite delegate delegate0 all -y --from "+kind), "locked by vesting")
			c.tx(kind, "redelegate delegate1 all --topic art", "undelegate")

			c.sent("staking delegate validator0 all --from " + kind)
			c.tx(kind, "delegate delegate0 60% delegate1 40% --staked", "sync-stake")
			require.Regexp(t, `Staked +1,019\.\d+ KITE, of which 1,010 KITE counts`, c.view(kind))
			c.run("kited view export-receipt --from %s | kited view check-receipt -", kind)
			c.sent("bank send user0 " + kind + " 5kite")
			id := create(c, kind, "--spend "+kind+":1kite")
			c.tx(kind, fmt.Sprint("start-election ", id))
			review, _ := own.open(fmt.Sprintf("as/%s/elections/%d", kind, id), url.Values{"action": {"vote"}, "rank0": {"yes"}})
			own.open(review, url.Values{})
			require.Equal(t, []string{"1010", "0", "0"}, c.result(id).Totals)
			c.endTimelock(id)
			c.tx(kind, fmt.Sprint("execute ", id), "undelegate --sign-mode amino-json", fmt.Sprint("cancel-election ", create(c, kind, "")))

			c.tx(kind, "register 1kite --staked", "add-stake 2kite", "reduce-stake 1kite", "edit-delegate --name "+kind)
			id = create(c, kind, "--ballots private")
			c.decide(id, kind, kind)
			require.Equal(t, []string{"1021", "0", "0"}, c.result(id).Totals)
			c.tx(kind, "unregister")
			c.sent("distribution withdraw-rewards validator0 --from " + kind)
			c.sent("staking unbond validator0 all --from " + kind)
		})
	}

	t.Run("as the committee", func(t *testing.T) {
		c := c.as(t)
		for kind := range vestingKinds {
			c.daemon(kind).await("able to pay its fees")
		}
		c.run("kited tx kite draft reshare 3 continuous delayed periodic permanent > reshare.json")
		id := create(c, "user0", "--messages reshare.json")
		c.decide(id, "user0", "delegate0")
		c.endTimelock(id)
		c.tx("user0", fmt.Sprint("execute ", id))
		c.eventually("kited q kite committee | grep 'Epoch 2: any 3 of these 4'")
		id = create(c, "user0", "")
		c.decide(id, "user0", "delegate0")
		require.Equal(t, []string{"1", "0", "0"}, c.result(id).Totals)
	})
}
