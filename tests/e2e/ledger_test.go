package e2e

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	"github.com/cosmos/cosmos-sdk/crypto/ledger"
	"github.com/cosmos/cosmos-sdk/types/bech32"

	"github.com/kitevote/kite/cmd/localnet"
)

// ledgerScreen names a file, to which a mock of the Ledger's Cosmos app adds all that it signs.
const ledgerScreen = "KITE_TEST_LEDGER"

type mockLedger struct{ *secp256k1.PrivKey }

func init() {
	if os.Getenv(ledgerScreen) != "" {
		ledger.SetSkipDERConversion()
		ledger.SetDiscoverLedger(func() (ledger.SECP256K1, error) {
			return mockLedger{secp256k1.GenPrivKeyFromSecret([]byte("device"))}, nil
		})
	}
}

func (mockLedger) Close() error { return nil }

func (m mockLedger) GetPublicKeySECP256K1([]uint32) ([]byte, error) { return m.PubKey().Bytes(), nil }

func (m mockLedger) GetAddressPubKeySECP256K1(_ []uint32, prefix string) ([]byte, string, error) {
	if prefix != "cosmos" {
		return nil, "", errors.New("chain config not supported")
	}
	address, err := bech32.ConvertAndEncode(prefix, m.PubKey().Address())
	return m.PubKey().Bytes(), address, err
}

func (m mockLedger) SignSECP256K1(_ []uint32, doc []byte, _ byte) ([]byte, error) {
	if len(doc) > 16_384 {
		return nil, errors.New("output buffer too small")
	}
	screen, err := os.OpenFile(os.Getenv(ledgerScreen), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return nil, err
	}
	_, err = fmt.Fprintf(screen, "%s\n", doc)
	signature, signErr := m.Sign(doc)
	return signature, errors.Join(err, signErr, screen.Close())
}

func TestALedgerOnTheCommandLine(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.Delegates, config.MinGasPrices = 200, "0.01ukite" })
	u := c.with(ledgerScreen + "=screen")
	lastShown := func() string { return u.run("tail -n 1 screen") }
	require.Contains(t, u.run("kited keys add device --ledger --keyring-backend test 2>&1"), "should have shown cosmos1")
	device := u.address("device")
	c.sent("bank send user0 " + device + " 100kite")

	u.fails("kited tx kite delegate delegate7 7kite --from device -y --short-signature=false", "output buffer too small")
	u.fails("kited tx kite delegate delegate7 7kite --from device --short-signature --generate-only", "leave out --short-signature")
	review := u.run("echo y | kited tx kite delegate delegate7 7kite --recoverable --from device 2>&1")
	require.Regexp(t, `(?s)any site that gets your wallet.*a throwaway key.*Delegated 7 KITE`, review)
	require.Contains(t, review, "set of 200 delegates")
	require.Regexp(t, `"amount":\{"amount":"7000000","denom":"ukite"\},"msg":"/kite.v1.MsgDelegate","sha256":"[0-9a-f]{64}"`, lastShown())
	require.Less(t, len(lastShown()), 1200)

	elsewhere := newUser(t, ledgerScreen+"=screen", "KITED_NODE="+c.Ports.NodeURI(), "KITED_KEYRING_BACKEND=test")
	require.Contains(t, elsewhere.run("kited view --from %s", device), "the sealed one needs your key")
	require.Contains(t, elsewhere.run("kited keys add same --ledger; kited view --from same; kited view --from same"), "7 KITE to delegate7")
	require.Equal(t, "1", elsewhere.run("grep -c MsgSignData screen"), "the receipt is kept")

	u.run("kited tx staking delegate validator0 20kite --from device -y")
	u.tx("device", "redelegate delegate8 100% --staked --anonymity-set 5")
	require.Contains(t, lastShown(), `"whole_stake":true`)
	require.NotContains(t, lastShown(), `"amount":"0"`)

	require.NoError(t, os.WriteFile(filepath.Join(u.dir, "long.md"), []byte(strings.Repeat("Sixty thousand bytes", 3000)), 0o600))
	require.Contains(t, u.run("kited tx kite create-election --title Long --description-file long.md --from device -y"), "Created election 1.")
	u.tx("device", "cancel-election 1")
	require.Contains(t, lastShown(), "kite/MsgCancelElection", "what fits is signed whole")
	u.tx("device", "undelegate --short-signature")
	require.Contains(t, lastShown(), "MessageAuthorization")

	for _, route := range []string{"authz/v1beta1/grants/granter/", "feegrant/v1beta1/issued/"} {
		require.NotContains(t, fetch(t, "http://"+c.Ports.REST()+"/cosmos/"+route+device), "grantee", "both grants are used up")
	}
}
