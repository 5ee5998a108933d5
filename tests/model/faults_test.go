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
		powers     = "powers in the topic|plaintext is out of range"
		followed   = powers + "|tokens count twice|MsgVoteAsHolder|MsgSyncStake"
		totals     = "totals of election|plaintext is out of range|not the sum of the ballots"
		holderVote = "MsgVoteAsHolder"
	)
	for name, fault := range map[string]struct{ file, right, wrong, symptom string }{
		"overwrite on re-registration": {
			"delegate.go", "after.Active, after.Stake = true, msg.Stake.Amount",
			`after.Active, after.Stake = true, msg.Stake.Amount
			committee, _ := k.committee(ctx)
			powers, _ := k.delegatedPowers(ctx, table{keyID: committee.KeyId}, []uint32{after.Slot})
			_ = k.shiftPower(ctx, table{keyID: committee.KeyId}, allocation{}, allocation{[]uint32{after.Slot}, powers}, 0, 0)`,
			"powers in the topic|plaintext is out of range",
		},
		"no subtraction on a vote change": {"ballot.go", "err = v.retract(ctx, cells)", "err = nil", "totals of election|plaintext is out of range"},
		"a topic delta not rebased": {
			"delegation.go", "old, err = k.rebaseTopics(ctx, held, next.multiplier(), fresh)", "old, err = storedAllocation(ctx, *held.general, next.multiplier())", "powers in the topic|plaintext is out of range",
		},
		"votes counted from live power": {
			"ballot.go", "power, err := storedVector(ctx, entry.Ciphertext, 1)",
			`committee, _ := k.committee(ctx)
			live, _ := k.wholePowers(ctx, table{committee.KeyId, v.election.Topic}, []uint32{entry.Slot})
			power, err := storedVector(ctx, live[0].Ciphertext, 1)`,
			// A live power may be another ciphertext of the same value, which only an import notices.
			"totals of election|MsgVotePrivately|plaintext is out of range|not the sum of the ballots",
		},

		"topics that outlive their parts": {"delegation.go", "a.Parts == b.Parts && ", "", powers + "|same amount and key"},
		"topics not rescaled":             {"holdings.go", "range held.topics {\n\t\town", "range held.topics[:0] {\n\t\town", powers},
		"a total that lags the vectors":   {"stake.go", "held.backing(), next.backing())", "held.backing(), held.backing())", "not conserved|plaintext is out of range"},
		"followed stake refunded": {
			"delegation.go", "held.backing(), noBacking())", "backing{escrowed: held.general.Amount.Add(params.Tokens(held.follower.Power()))}, noBacking())",
			"balance of|MsgUndelegate",
		},
		"a lowering inside the hook": {
			"stake_check.go", "return k.markFollower(ctx, *follower, ctx.BlockTime().Add(lag))", "_ = lag; return k.checkStake(ctx, *follower)", followed,
		},
		"followers dropped with the feature": {
			"stake_check.go", "address, err := k.accounts.AddressCodec().BytesToString(delegator)",
			"if params, _ := k.params.Get(ctx); !params.FollowStake { return nil }; address, err := k.accounts.AddressCodec().BytesToString(delegator)", followed,
		},
		"a raise at the end of a block": {"stake_check.go", "multiplier = min(multiplier, follower.Multiplier); ", "", followed},
		"a raise by a stranger":         {"stake.go", "owner.text != sender.text", "sender.text == \"\"", "MsgSyncStake"},

		"a ballot that ignores deductions": {"ballot.go", "v.power = v.power.Sub(deducted[0])", "_ = deducted", totals},
		"cast ballots left whole":          {"holder_ballot.go", "cast.GetChoices(), lent.vector[i])", "cast.GetChoices()[:0], lent.vector[i])", totals},
		"a follower's parts for its power": {"holder_ballot.go", "weight * ballot.Multiplier", "weight", totals},
		"the general vector in a topic":    {"holder_ballot.go", "cmp.Or(held.override(election.Topic), held.general)", "held.general", totals + "|MsgVotePrivately"},
		"a dropped topic not stamped":      {"topic.go", ", k.stamp(ctx, override.Delegator))", ")", holderVote},
		"a redelegation not stamped":       {"delegation.go", ", k.stamp(ctx, d.Delegator))", ")", holderVote},
		"a change of stake stamped":        {"stake.go", "return next.loweringGas(), k.rescale(", "_ = k.stamp(ctx, owner.text)\n\treturn next.loweringGas(), k.rescale(", holderVote},
		"an own vote at the present power": {
			"holder_ballot.go", "multiplier, _ := held.countedMultiplier(election.Id, snapshot.Number)", "multiplier := held.multiplier()", totals + "|" + holderVote,
		},
		"an earlier multiplier overwritten": {
			"counted.go", "multiplier, counted := notedMultiplier(follower.Past, election.Key)",
			"_, counted := notedMultiplier(follower.Past, election.Key); multiplier := follower.Multiplier", totals + "|" + holderVote + "|than the whole snapshot",
		},
		"an import that trusts its followers": {"genesis.go", "k.importFollower(ctx, f)", "k.storeFollower(ctx, f)", followed + "|MsgStartElection"},
		"a later vote that looks again": {
			"holder_ballot.go", "ballot = *previous", "if _, err := k.admitHolder(ctx, election, sender); err != nil { return nil, err }; ballot = *previous", holderVote,
		},
		"a holder's vote under an old key": {"../types/holder_ballot.go", "general.KeyId != snapshot.KeyId", "false", holderVote},
		"a holder's vote with private ballots": {
			"../types/holder_ballot.go", "switch err := e.TakesHolderVotes(); {", "switch err := e.TakesHolderVotes(); {\n\tcase e.PrivateBallots:\n\t\treturn nil", holderVote,
		},
	} {
		t.Run(name, func(t *testing.T) {
			path, err := filepath.Abs(filepath.Join("..", "..", "x", "kite", "keeper", fault.file))
			require.NoError(t, err)
			source, err := os.ReadFile(path)
			require.NoError(t, err)
			require.Equal(t, 1, strings.Count(string(source), fault.right), "the fault no longer fits %s", path)
			faulty, overlay := filepath.Join(t.TempDir(), "faulty.go"), filepath.Join(t.TempDir(), "overlay.json")
			replace, err := json.Marshal(map[string]any{"Replace": map[string]string{path: faulty}})
			require.NoError(t, err)
			require.NoError(t, os.WriteFile(faulty, []byte(strings.Replace(string(source), fault.right, fault.wrong, 1)), 0o600))
			require.NoError(t, os.WriteFile(overlay, replace, 0o600))

			output, _ := exec.Command("go", "test", "-overlay", overlay, "-vet=off", "-timeout", "1h", "-run", "TestKeeperMatchesTheModel", ".", "-long").CombinedOutput()
			report := regexp.MustCompile(`.*\[rapid\] draw .*\n`).ReplaceAllString(string(output), "")
			require.Contains(t, report, "--- FAIL: TestKeeperMatchesTheModel")
			require.Regexp(t, fault.symptom, report)
		})
	}
}
