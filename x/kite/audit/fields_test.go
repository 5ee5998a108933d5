package audit

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// harmless lists the fields that a forger may change with no sign but the record digest, under the reason why
// no outcome depends on them. A path stands for all that is below it.
var harmless = map[string][]string{
	"who pays, and how much": {
		"record.election.creator", "record.election.deposit", "record.election.deposit_state", "record.election.place_fee",
		"record.election.tally_fee", "record.election.terms.tally_price", "record.tally.fee_paid",
	},
	"times, which decide only which messages the chain took": {
		"record.election.created_at", "record.election.start_after", "record.election.start_by", "record.election.result.ended_at",
		"record.election.terms.voting_period", "record.election.terms.objection_period", "record.election.terms.report_timeout",
		"record.election.terms.tally_window", "record.snapshot.number", "record.tally.turn.deadline", "committees.redelegate_by",
	},
	"what happens after the result": {
		"record.election.execution.state", "record.election.terms.timelock", "record.election.terms.grace_period", "record.election.terms.within_topic_grant",
	},
	"what is told besides the outcome": {
		"record.election.terms.interim_tallies", "record.election.terms.percent_decimals", "record.election.declined_topic",
		"record.ballots.reason", "record.holder_ballots.reason",
	},
	"who may read, and when":                   {"record.election.terms.holders_period", "record.election.terms.least_reading_power", "record.election.terms.reading_price"},
	"how often a public ballot was changed":    {"record.ballots.revision", "record.holder_ballots.revision"},
	"the tokens behind a power that is proven": {"record.holder_ballots.delegation.amount"},
	"who else could have counted, and who solved a sum that anyone can check": {
		"committees.round", "committees.members.address", "committees.members.index", "record.tally.turn.cycle",
		"record.blind_steps.sender", "record.blind_steps.chain_id",
	},
	"proving keys, which no verifier reads": {"circuit_keys.keys.proving_key_hash", "circuit_keys.keys.chunk_hashes"},
}

func isHarmless(path string) bool {
	path = regexp.MustCompile(`\[\d+]`).ReplaceAllString(path, "")
	return slices.ContainsFunc(slices.Concat(slices.Collect(maps.Values(harmless))...), func(listed string) bool {
		return strings.HasPrefix(path+".", listed+".")
	})
}

// eachChange makes one change after another to every field below v, calls try, and undoes it.
func eachChange(t *testing.T, path string, v reflect.Value, try func(path string)) {
	set := func(values ...any) {
		before := reflect.ValueOf(v.Interface())
		for _, value := range values {
			if changed := reflect.ValueOf(value).Convert(v.Type()); !reflect.DeepEqual(changed.Interface(), before.Interface()) {
				v.Set(changed)
				try(path)
			}
		}
		v.Set(before)
	}
	switch value := v.Interface().(type) {
	case time.Time:
		set(value.Add(time.Second))
	case math.Int:
		set(math.NewInt(987_654_321))
	case []byte:
		changed := []byte{1}
		if len(value) > 0 {
			changed = slices.Clone(value)
			changed[len(changed)-1] ^= 1
		}
		set(changed, []byte(nil))
	case string:
		set(value+"x", "", testchain.Address("forger"))
	case bool:
		set(!value)
	default:
		switch zero := reflect.Zero(v.Type()).Interface(); {
		case v.CanInt():
			set(v.Int()+1, v.Int()-1, zero)
		case v.CanUint():
			set(v.Uint()+1, v.Uint()-1, zero)
		case v.Kind() == reflect.Struct:
			for field, inner := range v.Fields() {
				if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); field.IsExported() && name != "-" && name != "manifest" {
					eachChange(t, strings.TrimPrefix(path+"."+name, "."), inner, try)
				}
			}
		case v.Kind() == reflect.Pointer && v.IsNil():
			v.Set(reflect.New(v.Type().Elem()))
			eachChange(t, path, v.Elem(), try)
			v.SetZero()
		case v.Kind() == reflect.Pointer:
			set(zero)
			eachChange(t, path, v.Elem(), try)
		case v.Kind() == reflect.Slice && v.Len() == 0:
			set(reflect.MakeSlice(v.Type(), 1, 1).Interface())
		case v.Kind() == reflect.Slice:
			n := v.Len()
			set(v.Slice(0, n-1).Interface(), v.Slice(1, n).Interface(), reflect.Append(v.Slice3(0, n, n), v.Index(n-1)).Interface())
			for i := range n {
				eachChange(t, fmt.Sprintf("%s[%d]", path, i), v.Index(i), try)
			}
		default:
			t.Fatalf("%s has the type %s, which this test must learn to change", path, v.Type())
		}
	}
}

// forged verifies a record whose manifest a forger has rewritten.
func forged(r *Record) (*Report, error) {
	var err error
	if r.Manifest, err = manifest(r); err != nil {
		return nil, err
	}
	return Verify(r)
}

// trustedText is what a report says that it has not checked. The record digest is left out, since any change moves it.
func trustedText(t *testing.T, report Report) string {
	report.ElectionID, report.Outcome, report.Checked, report.Hashes = 0, "", nil, report.Hashes[1:]
	text, err := json.Marshal(report)
	require.NoError(t, err)
	return string(text)
}

func exported(t *testing.T, c *testchain.Chain, id uint64) *Record {
	r, err := Export(t.Context(), c.Query, c.ChainID, id)
	require.NoError(t, err)
	return r
}

func TestEachFieldIsCheckedOrShownAsTrustedOrHarmless(t *testing.T) {
	if testing.Short() {
		t.Skip("verifies thousands of records")
	}
	type election = types.MsgCreateElection
	base := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithDelegates(1, 2, 3), testchain.WithCommittee(1, 2),
		testchain.WithValidators(1), testchain.WithParams(func(p *types.Params) { p.Quorum = 2 }))
	holder, follower := base.Account("holder", 7), base.Staker("follower", 200)
	base.Delegate(holder, testchain.To(0, 7))
	base.MustDeliver(base.FollowMsg(follower, "", nil, testchain.To(1, 2)))
	payment, err := codectypes.NewAnyWithValue(&banktypes.MsgSend{FromAddress: testchain.Treasury(), ToAddress: holder, Amount: sdk.NewCoins(base.Coin(1))})
	require.NoError(t, err)
	tallied := func(msg election, holders ...string) func(*testchain.Chain) uint64 {
		return func(c *testchain.Chain) uint64 {
			id := c.OpenElection(msg)
			c.Vote(voters[0], id, 1)
			c.Vote(voters[1], id, []uint32{0, 2}[:max(msg.Ranks, 1)]...)
			for _, holder := range holders {
				c.MustDeliver(c.HolderVoteMsg(holder, id, 0))
			}
			c.Tally(id)
			return id
		}
	}
	for name, hold := range map[string]func(*testchain.Chain) uint64{
		"public":       tallied(election{Disclosure: types.DISCLOSURE_OUTCOME, Messages: []*codectypes.Any{payment}}),
		"private":      tallied(election{Disclosure: types.DISCLOSURE_PERCENT, PrivateBallots: true}),
		"ranked":       tallied(election{Disclosure: types.DISCLOSURE_TOTALS, Options: []string{"a", "b", "c"}, Ranks: 2}),
		"holder-voted": tallied(election{Disclosure: types.DISCLOSURE_TOTALS}, holder, follower),
		"blind":        tallied(election{Disclosure: types.DISCLOSURE_BLIND}),
		"confidential": func(c *testchain.Chain) uint64 {
			id := c.OpenElection(election{Disclosure: types.DISCLOSURE_TOTALS, ConfidentialBallots: true})
			c.Vote(voters[1], id, 1)
			c.BeginHoldersPeriod(id)
			c.MustDeliver(c.OverruleMsg(follower, id, 0))
			c.Tally(id)
			return id
		},
		"blind, with no step": func(c *testchain.Chain) uint64 {
			c.Account("bystander", 1000)
			c.UpdateParams(func(p *types.Params) { p.Quorum = 1000 })
			id := c.OpenElection(election{Disclosure: types.DISCLOSURE_BLIND})
			c.CloseVoting(id)
			return id
		},
		"never started": func(c *testchain.Chain) uint64 {
			id := c.CreateElection(election{})
			c.EndBlockAt(c.Election(id).StartBy)
			return id
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := base.Fork(t)
			r := exported(t, c, hold(c))
			honest, err := Verify(r)
			require.NoError(t, err)
			var unseen []string
			eachChange(t, "", reflect.ValueOf(r).Elem(), func(path string) {
				report, err := forged(r)
				if err == nil && trustedText(t, *report) == trustedText(t, *honest) && (!isHarmless(path) || report.Outcome != honest.Outcome) {
					unseen = append(unseen, path)
				}
			})
			require.Empty(t, slices.Compact(unseen), "check these fields, or show them as trusted")
			after, err := forged(r)
			require.NoError(t, err)
			require.Equal(t, honest, after, "each change was undone")
		})
	}
}

// Powers are encrypted, so no record can prove their total. This one is what a chain with less power would have written.
func TestNoQuorumFromALoweredTotalPowerRestsOnThatFigureAlone(t *testing.T) {
	c := testchain.New(t, testchain.WithShortProvingKeys(), testchain.WithDelegates(4, 5), testchain.WithCommittee(1, 1),
		testchain.WithParams(func(p *types.Params) { p.Quorum = 3 }))
	id := c.OpenElection(types.MsgCreateElection{Disclosure: types.DISCLOSURE_BLIND})
	c.Vote(voters[0], id, 0)
	c.Vote(voters[1], id, 1)
	require.Equal(t, types.OUTCOME_REJECTED, c.Tally(id).Outcome)
	r := exported(t, c, id)
	honest, err := Verify(r)
	require.NoError(t, err)
	require.Contains(t, strings.Join(honest.Trusted, " "), "total power was 9 units")

	r.Record.Snapshot.TotalPower, r.Record.BlindSteps, r.Record.Election.Result.Outcome = 2, nil, types.OUTCOME_NO_QUORUM
	report, err := forged(r)
	require.NoError(t, err)
	require.Contains(t, strings.Join(report.Trusted, " "), "total power was 2 units")
	require.Contains(t, strings.Join(report.Checked, " "), "rests on that total alone")
	require.NotContains(t, strings.Join(report.Checked, " "), "even if every member cheated")
}

func TestAQuorumBelowItsShareOfThePowerIsRefused(t *testing.T) {
	_, r := readTestdata(t, "record-v1.json")
	r.Record.Election.Terms.QuorumBasisPoints = 5000
	_, err := forged(r)
	require.ErrorContains(t, err, "below its share")
}

func TestANullMessageIsRefused(t *testing.T) {
	_, r := readTestdata(t, "record-v1.json")
	r.Record.Election.Messages = []*codectypes.Any{nil}
	_, err := Verify(r)
	require.ErrorContains(t, err, "one of its messages is null")
}
