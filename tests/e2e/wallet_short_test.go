package e2e

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/cmd/localnet"
)

const proverReady = "The prover is ready"

// dropCourier ends what the page does after the first of a short signature's transactions, as closing its tab would.
const dropCourier = `const real = fetch; window.fetch = (url, ...rest) => url === "/courier.json" ? new Promise(() => { document.body.append("Stopped") }) : real(url, ...rest)`

func (v *visitor) halfSend() (stored string) {
	v.t.Helper()
	v.review("Review")
	v.script(dropCourier)
	v.refusedAt("Sign and send", "Stopped")
	v.open("/power")
	v.sees("has yet to be sent")
	return v.script(`return localStorage.getItem(%q)`, v.halfSentKey())
}

func (v *visitor) halfSentKey() string {
	return v.script(`return Object.keys(localStorage).find((key) => key.endsWith("/drawn")).replace(/drawn$/, "half-sent")`)
}

// gasOf lists the gas that was wanted and used by each transaction for which the account paid.
func (s publicSite) gasOf(address string) (gas []string) {
	found, err := must(s.Context("user0")).Client.TxSearch(s.t.Context(), fmt.Sprintf("tx.fee_payer='%s'", address), false, new(1), new(100), "asc")
	require.NoError(s.t, err)
	for _, tx := range found.Txs {
		gas = append(gas, fmt.Sprint(len(tx.Tx), tx.TxResult.GasWanted, tx.TxResult.GasUsed))
	}
	return gas
}

func TestAWalletThatSignsLittleLendsInAFullSet(t *testing.T) {
	s := newPublicSite(t, func() chain {
		return newChain(t, func(config *localnet.Config) { config.Delegates, config.MinGasPrices = 1024, "0.01ukite" })
	})
	// The first to delegate pays for powers that the store lacks.
	s.tx("user1", "delegate delegate0 1kite")
	ana, ben := s.newVisitor("ana", true), s.newVisitor("ben", true)
	for v, choice := range map[*visitor][]string{
		ana: {"delegate0", "delegate3", "amount0", "12"},
		ben: {"delegate0", "delegate1000", "amount0", "5", "delegate1", "delegate512", "amount1", "7"},
	} {
		v.connect()
		v.open("/power")
		v.sees(proverReady)
		v.fill(choice...)
		v.review("Review")
		v.sees("set of 1,024 delegates")
		v.sees("any site that gets your wallet to sign")
		v.look("short-review")
		v.send("Delegated 12 KITE")
		v.sees(proverReady)
		require.Equal(t, []string{"text", "text", "amino"}, v.signed())
	}
	requireSameRequests(t, ana, ben)
	require.Len(t, s.gasOf(ana.Address), 2)
	require.Equal(t, s.gasOf(ana.Address), s.gasOf(ben.Address))

	phone := s.visitorWith("phone", ben.Address, ben.Mnemonic, false)
	phone.connect()
	phone.open("/power")
	phone.look("sealed")
	phone.refusedAt("Find my choice", "7 KITE to delegate512")
	home := newUser(t, "KITED_NODE="+s.Ports.NodeURI(), "KITED_KEYRING_BACKEND=test", "WORDS="+ben.Mnemonic)
	require.Contains(t, home.run(`echo "$WORDS" | kited keys add same --recover; kited view --from same`), "5 KITE to delegate1000")

	// This wallet does not say that it has a Ledger's limit.
	phone.open("/elections/new")
	phone.fill("title", "Long", "description", strings.Repeat("Sixty thousand bytes", 3000))
	phone.review("Review")
	phone.send("You created this election")

	ana.fill("delegate0", "delegate9", "amount0", "12")
	stored, key := ana.halfSend(), ana.halfSentKey()
	ana.look("half-sent")
	ana.requireAccessible("a half-sent transaction")
	require.Contains(t, ana.script(`return sessionStorage.getItem("wallet.doc")`), `"amount":{"amount":"12000000"`)
	restore := func(text string) {
		ana.script(`localStorage.setItem(%q, %q)`, key, text)
		ana.open("/power")
	}
	// The throwaway key tries to withdraw, and to send the same message for 13 KITE.
	message := regexp.MustCompile(`message\\":\\"([0-9a-f]+)`).FindStringSubmatch(stored)[1]
	withdrawal := fmt.Sprintf("0a16%x12%02x0a%02x%x", "/kite.v1.MsgUndelegate", len(ana.Address)+2, len(ana.Address), ana.Address)
	for other, want := range map[string]string{
		withdrawal: "authorization not found",
		strings.Replace(message, fmt.Sprintf("%x", "12000000"), fmt.Sprintf("%x", "13000000"), 1): "The grant is for another message",
	} {
		restore(strings.Replace(stored, message, other, 1))
		ana.click("Finish sending it")
		ana.sees(want[1:])
	}
	restore(stored)
	ana.refusedAt("Finish sending it", "12 KITE to delegate9")
	restore(stored)
	ana.refusedAt("Finish sending it", "The grant was used already")
	require.NotContains(t, ana.text(), "has yet to be sent")

	ana.fill("delegate0", "delegate10")
	ana.halfSend()
	s.skip(31 * time.Minute)
	ana.refusedAt("Finish sending it", "has expired")
	ana.sees("12 KITE to delegate9")

	require.NoError(t, s.Stop())
	require.Contains(t, s.run("kited export"), "secp256r1", "an export holds the throwaway keys' accounts")
}

func TestSealsThatDoNotOpenLoseNothing(t *testing.T) {
	s := siteWithFees(t)
	v := s.newVisitor("ana", false)
	v.connect()
	v.open("/power")
	v.fill("delegate0", "delegate1", "amount0", "5")
	v.review("Review")
	require.NotContains(t, v.text(), "Keep a backup")
	v.tellWallet("varies", "yes")
	v.refusedAt("Sign and send", "signs the same text differently each time")
	v.clickOn(`//input[@name="seal"]`)
	v.sees("Keep a backup")
	v.sees("Download the receipt")
	v.send("recorded only in this browser")
	v.tellWallet("varies", "")

	var foreign struct {
		Body struct {
			Messages []struct {
				Seal []byte `json:"sealed_receipt"`
			}
		}
	}
	require.NoError(t, json.Unmarshal([]byte(s.run("kited tx kite delegate delegate2 5kite --recoverable --from user1 --generate-only")), &foreign))
	for _, edit := range []string{
		`s|"sealed_receipt":"[^"]*"|"sealed_receipt":"` + base64.StdEncoding.EncodeToString(foreign.Body.Messages[0].Seal) + `"|`,
		`s|("sealed_receipt":".{40}).{8}|\1AAAAAAAA|`,
	} {
		s.with("EDIT=" + edit).run(`kited tx kite redelegate delegate2 5kite --recoverable --from ana --generate-only | sed -E "$EDIT" > unsigned.json
			kited tx sign unsigned.json --from ana > signed.json; kited tx broadcast signed.json; rm -r "$KITED_HOME/kite/receipts"`)
		require.Regexp(t, "the sealed receipt does not open.*your tokens are safe", s.run("kited view --from ana"))
		v.open("/power")
		v.refusedAt("Find my choice", "The sealed receipt does not open")
	}
	v.review("Withdraw all")
	v.send("5 KITE is back")
}
