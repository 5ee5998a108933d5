package web

import (
	"slices"
	"strconv"
	"time"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

// paramGuide has every param, in the order and the words of the page.
var paramGuide = []struct {
	title  string
	params []link
}{
	{"Elections", []link{
		{"deposit", "What creating an election puts in escrow"},
		{"place_fee", "How the deposit rises as more elections are open"},
		{"quorum", "The least power that must take part"},
		{"quorum_basis_points", "The least share of all power that must take part"},
		{"voting_delay", "The wait before an election may start"},
		{"start_window", "How long its creator then has to start it"},
		{"voting_period", "How long ballots are taken"},
		{"objection_period", "The last part of a public vote, in which you can only vote no"},
		{"holder_votes", "Whether a holder may vote in its delegates’ place"},
		{"holders_period", "The last part of a confidential vote, in which holders read and overrule"},
		{"thresholds", "Whether a creator may ask for another share of yes than a half"},
		{"max_open_elections", "The most elections that may be open"},
		{"max_starts_per_block", "The most that may start in one block"},
		{"max_description_bytes", "The longest description, in bytes; 0 means 16,384"},
		{"max_reason_bytes", "The longest reason with a ballot, in bytes"},
	}},
	{"Proposals", []link{
		{"timelock", "The wait before a passed proposal may run"},
		{"grace_period", "How long it may then be run"},
		{"guardian", "Who may veto a passed proposal"},
		{"guardian_expiry", "When that right ends"},
		{"require_holder_overrule", "Whether every proposal with messages must let holders overrule their delegates"},
		{"supermajority", "The share that a change of the committee, the keys, these rules or the code must exceed"},
		{"require_topic_grants", "Whether a topic’s delegations count only within its grant"},
	}},
	{"The chain’s own votes", []link{
		{"count_for_gov", "Whether lent stake follows its delegates in x/gov’s votes"},
		{"gov_count_window", "How long the committee has for such a count; none means an hour"},
	}},
	{"Delegation", []link{
		{"denom", "The token that votes"},
		{"power_unit", "The smallest amount of power"},
		{"follow_stake", "Whether tokens that are staked with validators may vote"},
		{"sealed_receipts", "Whether a holder’s wallet may find its choice again, on any device"},
		{"min_delegate_stake", "What a delegate keeps in escrow"},
		{"seat_price", "How much more for each other delegate"},
		{"storage_fee", "What a first registration pays the treasury"},
		{"idle_period", "How long a delegate keeps its seat without voting"},
		{"max_active_delegates", "The most delegates"},
		{"max_anonymity_set", "The most that one delegation may hide among"},
		{"max_topics", "The most topics that one holder may delegate apart"},
	}},
	{"Privacy", []link{
		{"max_disclosure", "The most that a result may show"},
		{"blind_tally", "Whether an election may hide its totals from the committee too"},
		{"percent_decimals", "The decimals in a percentage"},
		{"require_private_ballots", "Whether every ballot must be private"},
		{"least_reading_power", "The least power with which a holder may read its delegates’ confidential ballots"},
		{"noise.powers_interval", "How often delegates’ powers are shown, with noise"},
		{"noise.interim_interval", "How often running tallies are shown, with noise"},
		{"noise.sensitivity", "The largest delegation that the noise hides"},
		{"noise.milli_epsilon", "The privacy that one such figure costs, in thousandths of ε"},
		{"noise.budget_milli_epsilon", "The privacy that they may cost in all"},
	}},
	{"Committee", []link{
		{"tally_window", "How long it has to count, before an election expires"},
		{"tally_price", "What an election’s creator pays its members for a billion gas of counting"},
		{"reading_price", "What a holder pays its members for a billion gas of answering a read"},
		{"report_timeout", "How long one member has, before another takes over"},
		{"noise.release_window", "How long it has for a noisy figure"},
		{"keygen_timeout", "How long each step of making a key waits for members"},
		{"spare_members", "How many members beyond the threshold a new one needs"},
		{"redelegation_period", "How long no election starts after its key is replaced"},
		{"key_chunk_lifetime", "How long an unused piece of a proving key is kept"},
	}},
}

type paramGroup struct {
	Title  string
	Params []paramRow
}

type paramRow struct {
	Name, Meaning, Value string
	// Risk is set where the value is weaker than a real network's should be.
	Risk  string
	Fixed bool
}

func paramGroups(tokens display.Token, params types.Params) (groups []paramGroup) {
	values, risks := map[string]string{}, map[string]string{}
	for _, value := range params.Values() {
		values[value.Name] = showParam(tokens, value)
	}
	for _, weakness := range slices.Concat(params.Weaknesses(), params.GuardsOff()) {
		risks[weakness.Param] = weakness.Risk
	}
	for _, section := range paramGuide {
		group := paramGroup{Title: section.title}
		for _, param := range section.params {
			name := param.Path
			group.Params = append(group.Params, paramRow{name, param.Name, values[name], risks[name], name == "denom" || name == "power_unit"})
		}
		groups = append(groups, group)
	}
	return groups
}

// offWords say what a duration of zero means, where that is not "no wait".
var offWords = map[string]string{
	"idle_period": "no limit", "key_chunk_lifetime": "no limit", "noise.powers_interval": "never", "noise.interim_interval": "never",
}

// showParam takes the text of Params.Values, which always parses.
func showParam(tokens display.Token, param types.ParamChange) string {
	if words, off := offWords[param.Name]; off && param.Value == "0s" {
		return words
	}
	if words, plain := map[string]string{"": "none", "0s": "none", "true": "yes", "false": "no"}[param.Value]; plain {
		return words
	}
	number, _ := strconv.ParseUint(param.Value, 10, 64)
	switch read.KindOfParam(param.Name) {
	case read.AmountParam:
		amount, _ := math.NewIntFromString(param.Value)
		return tokens.FormatAmount(amount)
	case read.PowerParam:
		return tokens.FormatPower(number)
	case read.BasisPointsParam:
		return strconv.FormatFloat(float64(number)/100, 'f', -1, 64) + "%"
	case read.DurationParam:
		duration, _ := time.ParseDuration(param.Value)
		return display.ExactDuration(duration)
	case read.TimeParam:
		moment, _ := time.Parse(time.RFC3339Nano, param.Value)
		return display.Date(moment)
	default:
		return param.Value
	}
}

type paramsView struct {
	Groups []paramGroup
	Weak   int
	// WeakHiding is a warning, or empty.
	WeakHiding string
}

func loadParams(v *visit) (any, error) {
	params, err := ask.Params(v.ctx, v.Query())
	if err != nil {
		return nil, err
	}
	weakHiding, err := v.explainer().WeakHiding(v.ctx, params)
	if err != nil {
		return nil, err
	}
	return paramsView{paramGroups(v.Tokens, params), len(params.Weaknesses()), weakHiding}, nil
}
