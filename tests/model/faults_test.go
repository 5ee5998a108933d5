package model_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// TestPlantedFaultsAreCaught builds the keeper with one fault at a time, from an overlay that leaves the source alone.
func TestPlantedFaultsAreCaught(t *testing.T) {
	if !*long {
		t.Skip("it builds the keeper once for each fault: run `make model`")
	}
	const (
		powers = "powers in the topic|plaintext is out of range"
		// Power that is lent to a delegate who has left shows only in the total.
		followed   = powers + "|not conserved|tokens count twice|MsgVoteAsHolder|MsgSyncStake"
		totals     = "totals of election|plaintext is out of range|not the sum of the ballots"
		holderVote = "MsgVoteAsHolder"
	)
	for name, fault := range map[string]fault{
		"overwrite on re-registration": {
			"delegate.go", "after.Active, after.Stake = true, msg.Stake.Amount",
			`after.Active, after.Stake = true, msg.Stake.Amount
			committee, _ := k.committees.Present(ctx)
			powers, _ := k.ledger.Lent(ctx, committee.KeyId, "", []uint32{after.Slot})
			forged, _ := k.ledger.Holdings(ctx, "nobody")
			forged.General = &types.Delegation{KeyId: committee.KeyId, AnonymitySet: []uint32{after.Slot}, Vector: powers.Bytes()}
			_ = k.ledger.Rescale(ctx, forged, 0)`,
			"powers in the topic|plaintext is out of range",
		},
		"no subtraction on a vote change": {"ballot.go", "err = v.retract(ctx, cells)", "err = nil", "totals of election|plaintext is out of range"},
		"a topic delta not rebased": {
			"internal/ledger/lend.go", "return old, kv.Each(held.Topics,", "return old, kv.Each(held.Topics[:0],", "powers in the topic|plaintext is out of range",
		},
		"votes counted from live power": {
			"ballot.go", "power, err := kv.Vector(ctx, entry.Ciphertext, 1)",
			`committee, _ := k.committees.Present(ctx)
			live, _ := k.wholePowers(ctx, committee.KeyId, v.election.Topic, []uint32{entry.Slot})
			power, err := kv.Vector(ctx, live[0].Ciphertext, 1)`,
			// A live power may be another ciphertext of the same value, which only an import notices.
			"totals of election|MsgVotePrivately|plaintext is out of range|not the sum of the ballots",
		},

		"topics that outlive their parts": {"internal/ledger/holdings.go", "h.General.Parts == d.Parts && ", "", powers + "|same amount and key"},
		"topics not rescaled":             {"internal/ledger/lend.go", "range held.Topics {\n\t\town", "range held.Topics[:0] {\n\t\town", powers},
		"a total that lags the vectors":   {"stake.go", "backingOf(held), backingOf(next))", "backingOf(held), backingOf(held))", "not conserved|plaintext is out of range"},
		"followed stake refunded": {
			"delegation.go", "backingOf(held), backingOf(ledger.", "backing{escrowed: held.General.Amount.Add(params.Tokens(held.Follower.Power()))}, backingOf(ledger.",
			"balance of|MsgUndelegate",
		},
		"a lowering inside the hook": {
			"stake_check.go", "return k.followers.Mark(ctx, *follower, ctx.BlockTime().Add(lag))", "_ = lag; return k.checkStake(ctx, *follower)", followed,
		},
		"followers dropped with the feature": {
			"stake_check.go", "address, err := k.accounts.AddressCodec().BytesToString(delegator)",
			"if params, _ := k.params.Get(ctx); !params.FollowStake { return nil }; address, err := k.accounts.AddressCodec().BytesToString(delegator)", followed,
		},
		"a raise at the end of a block": {"stake_check.go", "multiplier = min(multiplier, follower.Multiplier); ", "", followed},
		"a raise by a stranger":         {"stake.go", "owner.text != sender.text", "sender.text == \"\"", "MsgSyncStake"},

		"a ballot that ignores deductions": {"ballot.go", "v.power = v.power.Sub(deducted[0])", "_ = deducted", totals},
		"cast ballots left whole":          {"holder_ballot.go", "cast.GetChoices(), lent[i])", "cast.GetChoices()[:0], lent[i])", totals},
		"a follower's parts for its power": {"holder_ballot.go", "weight * ballot.Multiplier", "weight", totals},
		"the general vector in a topic":    {"holder_ballot.go", "new(held.For(election.Topic))", "held.General", totals + "|MsgVotePrivately"},
		"a dropped topic not stamped":      {"internal/ledger/lend.go", "l.stamp(ctx, override.Delegator)", "nil", holderVote},
		"a redelegation not stamped":       {"internal/ledger/lend.go", "l.stamp(ctx, d.Delegator)", "error(nil)", holderVote},
		"a change of stake stamped":        {"internal/ledger/lend.go", "difference := ", "_ = l.stamp(ctx, held.General.Delegator)\n\tdifference := ", holderVote},
		"an own vote at the present power": {
			"holder_ballot.go", "multiplier, _ := countedMultiplier(held, election.Id, snapshot.Number)", "multiplier := held.Multiplier()", totals + "|" + holderVote,
		},
		"an earlier multiplier overwritten": {
			"counted.go", "multiplier, counted := notedMultiplier(follower.Past, election.Key)",
			"_, counted := notedMultiplier(follower.Past, election.Key); multiplier := follower.Multiplier", totals + "|" + holderVote + "|than the whole snapshot",
		},
		"an import that trusts its followers": {"genesis.go", "k.importFollower(ctx, f)", "k.followers.Add(ctx, f)", followed + "|MsgStartElection"},
		"a later vote that looks again": {
			"holder_ballot.go", "ballot = *previous", "if _, err := k.admitHolder(ctx, election, sender); err != nil { return nil, err }; ballot = *previous", holderVote,
		},
		"a holder's vote under an old key": {"../types/holder_ballot.go", "general.KeyId != snapshot.KeyId", "false", holderVote},
		"a holder's vote with private ballots": {
			"../types/holder_ballot.go", "switch err := e.TakesHolderVotes(); {", "switch err := e.TakesHolderVotes(); {\n\tcase e.PrivateBallots:\n\t\treturn nil", holderVote,
		},
	} {
		t.Run(name, func(t *testing.T) { fault.isCaughtBy(t, "TestKeeperMatchesTheModel") })
	}
}

func TestPlantedConfidentialFaultsAreCaught(t *testing.T) {
	if !*long {
		t.Skip("it builds the keeper once for each fault: run `make model`")
	}
	const totals = "totals of election|plaintext is out of range|not the sum of the ballots"
	for name, fault := range map[string]fault{
		"a follower's parts taken back":  {"overrule.go", "holder.lent.Vote.Cells, holder.lent.Multiplier", "holder.lent.Vote.Cells, 1", totals},
		"a lent vote taken back twice":   {"overrule.go", "if previous == nil {", "if true {", totals},
		"ballots that are never final":   {"ballot.go", "v.election.CheckDelegatesPeriod(ctx.BlockTime())", "error(nil)", "MsgVotePrivately"},
		"old shares after a resharing":   {"internal/reads/reads.go", "r.Epoch, r.Shares = committee.Epoch, 0", "r.Epoch = committee.Epoch", "an answer in|count of shares"},
		"a unit vector that never moves": {"ballot.go", "Join(msg.ElectionId, v.delegate.Slot), unit", "Join(msg.ElectionId, v.delegate.Slot+uint32(msg.Revision-1)*99), unit", "MsgReadBallots|MsgOverrule"},
	} {
		t.Run(name, func(t *testing.T) { fault.isCaughtBy(t, "TestConfidentialElectionsMatchTheModel") })
	}
}

// fault replaces the text right, in a file that is named from the keeper's folder. A test must then fail with the symptom.
type fault struct{ file, right, wrong, symptom string }

func (f fault) isCaughtBy(t *testing.T, test string) {
	path, err := filepath.Abs(filepath.Join("..", "..", "x", "kite", "keeper", f.file))
	require.NoError(t, err)
	source, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, 1, strings.Count(string(source), f.right), "the fault no longer fits %s", path)
	faulty, overlay := filepath.Join(t.TempDir(), "faulty.go"), filepath.Join(t.TempDir(), "overlay.json")
	replace, err := json.Marshal(map[string]any{"Replace": map[string]string{path: faulty}})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(faulty, []byte(strings.Replace(string(source), f.right, f.wrong, 1)), 0o600))
	require.NoError(t, os.WriteFile(overlay, replace, 0o600))

	output, _ := exec.Command("go", "test", "-overlay", overlay, "-vet=off", "-ldflags=-s", "-failfast", "-timeout", "1h", "-run", test, ".", "-long").CombinedOutput()
	report := regexp.MustCompile(`.*\[rapid\] draw .*\n`).ReplaceAllString(string(output), "")
	require.Contains(t, report, "--- FAIL: "+test)
	require.Regexp(t, f.symptom, report)
}
