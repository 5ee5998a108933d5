package types

import (
	"errors"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"cosmossdk.io/math"
)

// maxParamText holds any name or value, the longest denom included.
const maxParamText = 128

// Values gives every param by name, in the form that With reads.
func (p Params) Values() []ParamChange {
	var values []ParamChange
	for _, field := range p.fields() {
		values = append(values, ParamChange{Name: field.name, Value: field.format()})
	}
	return values
}

// With returns the params with the named ones changed. It checks each value's form; Validate checks its range.
// A new guardian does not inherit the expiry of the one before.
func (p Params) With(changes ...ParamChange) (Params, error) {
	fields, guardian := p.fields(), p.Guardian
	named := map[string]bool{}
	for _, change := range changes {
		at := slices.IndexFunc(fields, func(f paramField) bool { return f.name == change.Name })
		switch {
		case at < 0:
			return Params{}, ErrInvalidParams.Wrapf("there is no param %.40q; the params query lists them", change.Name)
		case named[change.Name]:
			return Params{}, ErrInvalidParams.Wrapf("%s is named twice; give it one value", change.Name)
		case len(change.Value) > maxParamText:
			return Params{}, ErrInvalidParams.Wrapf("the value of %s has %d bytes; the most is %d", change.Name, len(change.Value), maxParamText)
		}
		named[change.Name] = true
		if err := fields[at].parse(change.Value); err != nil {
			return Params{}, ErrInvalidParams.Wrapf("%s is %q; give %s", change.Name, change.Value, fields[at].form)
		}
	}
	if p.Guardian != guardian && !named["guardian_expiry"] {
		p.GuardianExpiry = nil
	}
	return p, nil
}

// ValidateBasic checks each name, and the form of its value.
func (m *MsgChangeParams) ValidateBasic() error {
	if len(m.Changes) == 0 {
		return ErrInvalidParams.Wrap("name at least one param to change")
	}
	_, err := Params{}.With(m.Changes...)
	return err
}

// Resulting gives the params that the message leaves in place of current. A client of an earlier release
// leaves out all the params that came after it, and must not switch them off by that.
func (m *MsgUpdateParams) Resulting(current Params) Params {
	// These are the first params that each release added.
	for _, first := range []string{"blind_tally", "require_holder_overrule"} {
		later := func(p Params) []ParamChange {
			values := p.Values()
			return values[slices.IndexFunc(values, func(v ParamChange) bool { return v.Name == first }):]
		}
		if slices.Equal(later(m.Params), later(Params{})) {
			if kept, err := m.Params.With(later(current)...); err == nil {
				return kept
			}
		}
	}
	return m.Params
}

// paramField reads and writes one param as text.
type paramField struct {
	name, form string
	format     func() string
	parse      func(string) error
}

func (p *Params) fields() []paramField {
	return []paramField{
		textField("denom", &p.Denom),
		amountField("power_unit", &p.PowerUnit),
		amountField("min_delegate_stake", &p.MinDelegateStake),
		amountField("deposit", &p.Deposit),
		numberField("quorum", &p.Quorum),
		durationField("voting_delay", &p.VotingDelay),
		durationField("start_window", &p.StartWindow),
		durationField("voting_period", &p.VotingPeriod),
		durationField("report_timeout", &p.ReportTimeout),
		durationField("tally_window", &p.TallyWindow),
		durationField("timelock", &p.Timelock),
		durationField("grace_period", &p.GracePeriod),
		durationField("keygen_timeout", &p.KeygenTimeout),
		newField("max_disclosure", "blind, outcome, percent or totals", &p.MaxDisclosure, Disclosure.Word, parseDisclosure),
		numberField("percent_decimals", &p.PercentDecimals),
		numberField("max_active_delegates", &p.MaxActiveDelegates),
		numberField("max_anonymity_set", &p.MaxAnonymitySet),
		numberField("max_topics", &p.MaxTopics),
		numberField("max_open_elections", &p.MaxOpenElections),
		numberField("max_starts_per_block", &p.MaxStartsPerBlock),
		durationField("noise.powers_interval", &p.Noise.PowersInterval),
		durationField("noise.interim_interval", &p.Noise.InterimInterval),
		durationField("noise.release_window", &p.Noise.ReleaseWindow),
		numberField("noise.sensitivity", &p.Noise.Sensitivity),
		numberField("noise.milli_epsilon", &p.Noise.MilliEpsilon),
		numberField("noise.budget_milli_epsilon", &p.Noise.BudgetMilliEpsilon),
		switchField("blind_tally", &p.BlindTally),
		numberField("max_description_bytes", &p.MaxDescriptionBytes),
		switchField("require_private_ballots", &p.RequirePrivateBallots),
		switchField("require_topic_grants", &p.RequireTopicGrants),
		numberField("quorum_basis_points", &p.QuorumBasisPoints),
		optionalDurationField("objection_period", &p.ObjectionPeriod),
		textField("guardian", &p.Guardian),
		newField("guardian_expiry", "a time such as 2030-01-31T00:00:00Z", &p.GuardianExpiry, formatExpiry, parseExpiry),
		optionalDurationField("redelegation_period", &p.RedelegationPeriod),
		numberField("place_fee", &p.PlaceFee),
		numberField("seat_price", &p.SeatPrice),
		numberField("storage_fee", &p.StorageFee),
		optionalDurationField("idle_period", &p.IdlePeriod),
		optionalDurationField("key_chunk_lifetime", &p.KeyChunkLifetime),
		numberField("spare_members", &p.SpareMembers),
		switchField("follow_stake", &p.FollowStake),
		switchField("holder_votes", &p.HolderVotes),
		numberField("max_reason_bytes", &p.MaxReasonBytes),
		switchField("require_holder_overrule", &p.RequireHolderOverrule),
		numberField("tally_price", &p.TallyPrice),
		switchField("thresholds", &p.Thresholds),
		newField("supermajority", "a fraction such as 2/3", &p.Supermajority, (*Fraction).Text, parseFraction),
		switchField("count_for_gov", &p.CountForGov),
		optionalDurationField("gov_count_window", &p.GovCountWindow),
		switchField("sealed_receipts", &p.SealedReceipts),
		optionalDurationField("holders_period", &p.HoldersPeriod),
		numberField("least_reading_power", &p.LeastReadingPower),
		numberField("reading_price", &p.ReadingPrice),
	}
}

var errParamForm = errors.New("wrong form")

func newField[V any](name, form string, value *V, format func(V) string, parse func(string) (V, error)) paramField {
	return paramField{name, form, func() string { return format(*value) }, func(text string) (err error) {
		*value, err = parse(text)
		return err
	}}
}

func textField(name string, value *string) paramField {
	return newField(name, "text", value, func(s string) string { return s }, func(s string) (string, error) { return s, nil })
}

func switchField(name string, value *bool) paramField {
	return newField(name, "true or false", value, strconv.FormatBool, func(text string) (bool, error) {
		if text != "true" && text != "false" {
			return false, errParamForm
		}
		return text == "true", nil
	})
}

const durationForm = "a duration such as 72h or 90s"

func durationField(name string, value *time.Duration) paramField {
	return newField(name, durationForm, value, time.Duration.String, time.ParseDuration)
}

func optionalDurationField(name string, value **time.Duration) paramField {
	format := func(d *time.Duration) string { return OrZero(d).String() }
	return newField(name, durationForm, value, format, func(text string) (*time.Duration, error) {
		d, err := time.ParseDuration(text)
		if d == 0 {
			return nil, err
		}
		return &d, err
	})
}

func numberField[N uint32 | uint64](name string, value *N) paramField {
	format := func(n N) string { return strconv.FormatUint(uint64(n), 10) }
	return newField(name, "a whole decimal number up to "+format(^N(0)), value, format, func(text string) (N, error) {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil || n > uint64(^N(0)) {
			return 0, errParamForm
		}
		return N(n), nil
	})
}

// amountField does not use the SDK's parser, to which a leading zero means octal.
func amountField(name string, value *math.Int) paramField {
	return newField(name, "a whole decimal number of base units", value, math.Int.String, func(text string) (math.Int, error) {
		n, ok := new(big.Int).SetString(text, 10)
		if !ok || strings.Trim(text, "0123456789") != "" || n.BitLen() > math.MaxBitLen {
			return math.Int{}, errParamForm
		}
		return math.NewIntFromBigInt(n), nil
	})
}

func parseDisclosure(text string) (Disclosure, error) {
	for _, disclosure := range disclosuresByRank {
		if text == disclosure.Word() {
			return disclosure, nil
		}
	}
	return DISCLOSURE_UNSPECIFIED, errParamForm
}

func formatExpiry(expiry *time.Time) string {
	if expiry == nil {
		return ""
	}
	return expiry.UTC().Format(time.RFC3339Nano)
}

func parseExpiry(text string) (expiry *time.Time, err error) {
	if text != "" {
		var parsed time.Time
		parsed, err = time.Parse(time.RFC3339Nano, text)
		expiry = new(parsed.UTC())
	}
	return expiry, err
}
