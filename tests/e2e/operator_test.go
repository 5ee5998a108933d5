package e2e

import (
	"bytes"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/testutil/testkeys"
	"github.com/kitevote/kite/x/kite/types"
)

func TestAnOperatorsMistakesCostNothing(t *testing.T) {
	slow(t)
	t.Parallel()
	u := newUser(t, "KITED_KEYRING_BACKEND=test", fmt.Sprint("KITED_PORT_BASE=", freePorts(t, 1)))
	u.run(`kited init node --chain-id kite-1 && kited keys add op && kited ceremony init transcript && mkdir papers && echo mine > papers/notes
		genesis=.kited/config/genesis.json && cp $genesis before.json
		sed 's/"max_gas": "[0-9]*"/"max_gas": "-1"/' $genesis > unlimited.json
		delegate='{"address": "'$(kited keys show op --address)'", "stake": "100000000", "active": true}'
		sed "s/\"delegates\": \[\]/\"delegates\": [$delegate]/" $genesis > unbacked.json`)
	for command, want := range map[string]string{
		"init again --chain-id kite-2":                      "a node's home already",
		"genesis validate unlimited.json":                   "needs a gas limit",
		"genesis validate unbacked.json":                    "the bank gives the escrow account",
		"genesis validate papers/notes":                     "papers/notes",
		"genesis set-committee 2 op":                        "threshold",
		"genesis set-keys papers":                           "not a folder of keys",
		"genesis set-keys":                                  "or --test",
		"export":                                            "no block yet",
		"ceremony init papers":                              "not empty",
		"ceremony finalize transcript --beacon b":           "nobody has contributed",
		"localnet --home papers":                            "already holds other files",
		"localnet --home .kited":                            "already holds other files",
		"localnet --committee 3/2":                          "1 <= T <= N",
		"localnet --committee 3":                            "such as 2/3",
		"localnet --accounts -1":                            "--accounts is -1",
		"localnet --delegates 10001":                        "--delegates is 10001",
		"localnet --block-time 1ms":                         "--block-time is 1ms",
		"localnet --chain-id ''":                            "--chain-id must have",
		"localnet --minimum-gas-prices free":                "must be a price",
		"localnet --balance lots":                           "is not an amount",
		"localnet --port-base 65530":                        "--port-base is 65530",
		"testnet --home nodes --validators 0":               "a network needs",
		"genesis set-committee two op":                      "is not a threshold",
		"committee run --from op --poll-interval 0":         "--poll-interval and --keep-retired must",
		"localnet --quorum 1.5kite":                         "--quorum",
		"localnet --block-gas 1000000":                      "the costliest transaction",
		"committee run --from op --generate-only":           "for a single transaction",
		"committee backup share.age --from op":              "holds no share",
		"ceremony verify transcript --genesis nowhere.json": "there is no nowhere.json",
	} {
		u.fails("kited "+command, want)
	}
	u.run("cmp before.json .kited/config/genesis.json && grep mine papers/notes && test ! -e .kited-localnet")
}

func TestAnEncryptedShareTalliesAndNewKeysTakeOver(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t, func(config *localnet.Config) { config.Threshold, config.Members, config.NoTally = 1, 1, true })
	c.run("echo 'a long passphrase' > right.txt && echo 'another passphrase' > new.txt")
	const daemon = "kited committee run --from member0 --poll-interval 300ms --passphrase-file "
	c.start(daemon + "right.txt").await("holding a share").interrupt()
	require.Empty(t, c.run(`grep -L age-encryption "$KITED_HOME"/committee/*/share-* || true`))
	c.fails(daemon+"new.txt", "passphrase")
	c.run("kited committee passphrase --from member0 --passphrase-file right.txt --new-passphrase-file new.txt")
	c.fails(daemon+"right.txt", "passphrase")

	const backup = "kited committee backup share.age --from member0 --passphrase-file new.txt"
	c.run(backup + ` && mv "$KITED_HOME"/committee lost`)
	const restore = "kited committee restore share.age --backup-passphrase-file new.txt --from "
	c.fails(restore+"user0", "check --from")
	c.fails("kited committee restore share.age --from member0", "a passphrase is needed")
	require.Contains(t, c.run(restore+"member0"), "encrypted at rest")
	c.fails(backup, "may be the only copy")
	c.start(daemon + "new.txt").await("holding a share")
	c.fails("kited committee passphrase --from member0 --passphrase-file new.txt --new-passphrase-file right.txt", "stop it first")

	require.NoError(t, ceremony.WriteKeys(filepath.Join(c.dir, "keys"), testkeys.Pairs(t), bytes.Repeat([]byte{0xab}, 32)))
	c.tx("user0", "upload-keys keys", "create-election --title Keys --messages <(kited tx kite draft circuit-keys keys)")
	c.decide(1, "user0", "delegate0")
	require.Contains(t, c.run("kited q kite keys"), "TEST keys")
	c.endTimelock(1)
	c.tx("user0", "execute 1")
	require.Contains(t, c.run("kited q kite keys"), "Version 2: from the ceremony with digest abab")
}

func TestAProposalCannotStrandTokensThroughTheGasLimit(t *testing.T) {
	slow(t)
	t.Parallel()
	c := newChain(t)
	proposals := []struct{ maxGas, then, refusal string }{
		{"-1", "", "needs a gas limit"},
		// Each of these two changes would be allowed alone.
		{"80000000", "kited tx kite draft params max_active_delegates=12000", "the costliest start"},
		{"80000000", "", ""},
	}
	for i, p := range proposals {
		c.run(`echo '{"@type": "/cosmos.consensus.v1.MsgUpdateParams", "authority": "%s", "block": {"max_bytes": "4194304", "max_gas": "%s"},
			"evidence": {"max_age_num_blocks": "100000", "max_age_duration": "172800s"}, "validator": {"pub_key_types": ["ed25519"]}}' > gas.json`,
			types.TreasuryAddress().String(), p.maxGas)
		c.tx("user0", "create-election --title Gas --force --messages <(cat gas.json; "+p.then+")")
		c.decide(i+1, "user0", "delegate0")
	}
	c.endTimelock(1, 2, 3)
	for i, p := range proposals {
		require.Equal(t, "OUTCOME_PASSED", c.result(i+1).Outcome)
		// A fixed limit skips the estimate, so the refusal comes from a block.
		reply := c.run("kited tx kite execute %d --gas 1000000 --from user1 -y 2>&1 || true", i+1)
		want := "80000000"
		if p.refusal != "" {
			require.Contains(t, reply, p.refusal)
			want = "100000000"
		}
		require.Contains(t, c.run("kited q consensus params -o json"), `"max_gas":"`+want+`"`)
	}
}
