package holder

import (
	"bytes"
	"crypto/sha256"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/cosmos/btcutil/bech32"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/testutil/testkeys"
)

func address(name string) string {
	hash := sha256.Sum256([]byte(name))
	text, _ := bech32.EncodeFromBase256("kite", hash[:20])
	return text
}

var (
	secret = elgamal.ScalarFromUint64(77)
	prover = Prover{ChainID: "kite-1", Sender: address("holder")}
)

func testKeys(t *testing.T) Keys {
	return Keys{Proving: testkeys.Proving(t, circuits.Fold), Committee: elgamal.BaseMulVarTime(secret)}
}

func sealedBy(proved Proved) (s Sealed) {
	s.Proof.Commitment, s.Origin.ChainID = proved.Proof.Commitment, prover.ChainID
	return s
}

func requireProves(t *testing.T, statement fold.Statement, proved Proved, plaintexts ...uint64) {
	t.Helper()
	entries, err := fold.Verify(testkeys.Verifying(t, circuits.Fold), statement, proved.Vector, proved.Proof)
	require.NoError(t, err)
	require.Len(t, entries, len(plaintexts))
	for i, m := range plaintexts {
		require.True(t, entries[i].Decrypt(secret).Equal(elgamal.Plain(m).C2), "entry %d", i)
	}
}

func TestDelegationIsProvedAndItsReceiptOpensOnlyIt(t *testing.T) {
	keys, set, names := testKeys(t), []uint32{2, 5, 9}, map[uint32]string{2: address("ann"), 5: address("bo"), 9: address("cy")}
	proved, err := prover.ProveDelegation(keys, "grants", set, []Choice{{names[9], 9, 30}, {names[2], 2, 12}})
	require.NoError(t, err)
	requireProves(t, prover.Delegation("grants", set, 42, keys.Committee), proved, 12, 0, 30)

	onChain := Delegation{ID: DelegationID(set, proved.Vector), Topic: "grants", Set: set, Sealed: sealedBy(proved)}
	check := func(edit func(*Receipt)) ([]uint32, error) {
		receipt, err := ReadReceipt(bytes.NewReader(proved.Receipt.Encode()))
		require.NoError(t, err)
		edit(receipt)
		return CheckDelegation(receipt, onChain, func(slot uint32) string { return names[slot] })
	}
	slots, err := check(func(r *Receipt) { r.Choices[0].Delegate = strings.ToUpper(names[9]) })
	require.NoError(t, err)
	require.Equal(t, []uint32{9, 2}, slots)
	for name, edit := range map[string]func(*Receipt){
		"another delegate": func(r *Receipt) { r.Choices[0].Delegate = names[5] },
		"a Kelvin sign":    func(r *Receipt) { r.Choices[0].Delegate = "\u212a" + names[9][1:] },
		"another position": func(r *Receipt) { r.Choices[0].Position, r.Choices[0].Delegate = 1, names[5] },
		"another weight":   func(r *Receipt) { r.Choices[0].Weight++ },
		"another topic":    func(r *Receipt) { r.Topic = "" },
		"another chain":    func(r *Receipt) { r.ChainID = "kite-2" },
		"another id":       func(r *Receipt) { r.DelegationID = strings.Repeat("00", 32) },
	} {
		_, err := check(edit)
		require.ErrorIs(t, err, ErrReceiptMismatch, name)
	}
	for _, choice := range []Choice{{names[2], 3, 1}, {names[2], 2, 0}} {
		_, err = prover.ProveDelegation(keys, "", set, []Choice{{names[9], 9, 1}, choice})
		require.ErrorContains(t, err, "each chosen delegate")
	}
}

func TestBallotIsProvedAndItsReceiptOpensOnlyIt(t *testing.T) {
	keys, election := testKeys(t), Election{ID: 4, Options: []string{"a", "b", "c"}, Ranks: 2}
	power := elgamal.Encrypt(keys.Committee, 8, elgamal.RandomScalar())
	proved, err := prover.ProveBallot(keys, election, 2, power, []uint32{2, 0})
	require.NoError(t, err)
	requireProves(t, prover.Ballot(election, 2, power, keys.Committee), proved, 0, 0, 8, 8, 0, 0)

	options, err := CheckBallot(proved.Receipt, election, Ballot{4, 2, sealedBy(proved)})
	require.NoError(t, err)
	require.Equal(t, []string{"c", "a"}, options)
	_, err = CheckBallot(proved.Receipt, election, Ballot{4, 3, sealedBy(proved)})
	require.ErrorIs(t, err, ErrReceiptMismatch)
	proved.Receipt.Choices[0].Option = "b"
	_, err = CheckBallot(proved.Receipt, election, Ballot{4, 2, sealedBy(proved)})
	require.ErrorIs(t, err, ErrReceiptMismatch)

	for _, options := range [][]uint32{nil, {3}, {0, 1, 2}} {
		_, err = prover.ProveBallot(keys, election, 2, power, options)
		require.ErrorContains(t, err, "at most 2 of its 3 options")
	}
	_, err = prover.ProveBallot(keys, election, 0, power, []uint32{0})
	require.ErrorContains(t, err, "a revision")
}

func TestADrawnSetIsKeptForTheNextAttempt(t *testing.T) {
	kept := map[string][]byte{}
	store := func(name string, update func([]byte) ([]byte, error)) error {
		changed, err := update(kept[name])
		if changed != nil {
			kept[name] = changed
		}
		return err
	}
	hiding, choices := Hiding{MaxSize: 1024, Active: slotsUpTo(500)}, []Choice{{Slot: 7}}
	set, warning, err := ChooseSet(hiding, choices, store)
	require.NoError(t, err)
	require.True(t, len(set) == 500 && warning == "" && len(kept) == 0, "the full set needs no record")

	hiding.Size = 9
	first, warning, err := ChooseSet(hiding, choices, store)
	require.NoError(t, err)
	require.Contains(t, warning, "only 9 of the 500")
	again, _, err := ChooseSet(hiding, choices, store)
	require.NoError(t, err)
	require.Equal(t, first, again)

	for name := range kept {
		kept[name] = []byte{}
	}
	_, _, err = ChooseSet(hiding, choices, store)
	require.ErrorIs(t, err, ErrDamagedDraws)
	for _, choices := range [][]Choice{{{Slot: 500}}, {{Slot: 7}, {Slot: 7}}} {
		_, _, err = ChooseSet(hiding, choices, store)
		require.ErrorContains(t, err, "must be active, and differ")
	}
}

func TestSplit(t *testing.T) {
	for _, test := range []struct {
		parts    uint32
		percents []uint32
		want     []uint64
		says     string
	}{
		{100, []uint32{1, 60, 39}, []uint64{1, 60, 39}, ""},
		{1, []uint32{100}, []uint64{1}, ""},
		{3, []uint32{40, 60}, []uint64{1, 2}, "rounded to 33.3%, 66.7%"},
		{5, []uint32{50, 50}, []uint64{3, 2}, "rounded to 60.0%, 40.0%"},
		{0, []uint32{100}, nil, "no staked power"},
		{1, []uint32{50, 50}, nil, "too small to split"},
		{10, []uint32{96, 4}, nil, "only 10 equal parts"},
		{100, []uint32{60, 30}, nil, "add up to 90%"},
		{100, []uint32{1<<32 - 1, 101}, nil, "add up to 4294967396%"},
		{100, []uint32{100, 0}, nil, "cannot get 0%"},
		{100, nil, nil, "add up to 0%"},
	} {
		weights, warning, err := Split(test.parts, test.percents)
		require.Equal(t, test.want, weights)
		if test.want == nil {
			require.ErrorContains(t, err, test.says)
			continue
		}
		require.NoError(t, err)
		require.Contains(t, warning, test.says)
		require.Equal(t, test.says == "", warning == "")
	}
}

func TestSplitSpendsEveryPartAndMissesNoShareByOne(t *testing.T) {
	for parts := uint32(1); parts <= 100; parts++ {
		for first := uint32(1); first < 99; first++ {
			for second := uint32(1); first+second < 100; second += 7 {
				percents := []uint32{first, second, 100 - first - second}
				weights, _, err := Split(parts, percents)
				if err != nil {
					require.Less(t, parts*slices.Min(percents), uint32(100), "only a share below one part may be refused")
					continue
				}
				require.EqualValues(t, parts, weights[0]+weights[1]+weights[2])
				for i, weight := range weights {
					require.InDelta(t, parts*percents[i], 100*weight, 99)
				}
			}
		}
	}
}

func TestCommitteeKeyMustHide(t *testing.T) {
	for _, encoded := range [][]byte{nil, elgamal.Point{}.Bytes()} {
		_, err := ParseCommitteeKey(encoded)
		require.ErrorContains(t, err, "cannot be one")
	}
}

func TestNothingOfTheSDKIsImported(t *testing.T) {
	imports, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	require.NoError(t, err)
	require.Contains(t, string(imports), "circuits/fold")
	require.NotRegexp(t, `cosmos-sdk|cosmossdk\.io|cometbft|protobuf`, string(imports))
}
