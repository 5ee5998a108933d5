package web

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/read"
	"github.com/kitevote/kite/x/kite/types"
)

// paramRows is how many params one form can change.
const paramRows = 3

// electionKinds are the forms of a new election. The first is the general one.
var electionKinds = []link{
	{"question", "Question"}, {"payment", "Payment"}, {"params", "New rules"}, {"grant", "Topic budget"}, {"committee", "New members"}, {"upgrade", "Upgrade"},
}

// commonProposals make the message of each form that needs no JSON. The payment's fields are the general form's too.
var commonProposals = map[string]func(v *visit, authority string) (sdk.Msg, error){
	"params": proposeParams, "grant": proposeGrant, "committee": proposeCommittee, "upgrade": proposeUpgrade,
}

func (v *visit) account(typed string) (sdk.AccAddress, error) {
	return input.Address(v.server.config.Context.Keyring, typed, types.TreasuryAddress())
}

func proposeParams(v *visit, authority string) (sdk.Msg, error) {
	params, err := ask.Params(v.ctx, v.Query())
	if err != nil {
		return nil, err
	}
	var settings []string
	for row := range paramRows {
		field := fmt.Sprint("value", row)
		name, value := v.Value(fmt.Sprint("param", row)), strings.TrimSpace(v.Value(field))
		switch kind := read.KindOfParam(name); {
		case name == "" && value == "":
			continue
		case name == "" || value == "":
			return nil, errors.New("each change needs both a rule and its new value")
		case input.IsPercentage(value):
		// On the page, a bare number is in the unit that the page shows.
		case kind == read.AmountParam || kind == read.PowerParam:
			value = v.amount(field)
		case kind == read.BasisPointsParam:
			value += "%"
		}
		settings = append(settings, name+"="+value)
	}
	changed, changes, err := read.Settings{Units: v.Tokens.Units, Account: v.account}.Apply(params, settings)
	if err != nil {
		return nil, err
	}
	if v.Value("strict") != "" {
		for _, raise := range read.StrictChanges(params) {
			if !slices.ContainsFunc(changes, func(typed types.ParamChange) bool { return typed.Name == raise.Name }) {
				changes = append(changes, raise)
			}
		}
		if changed, err = params.With(changes...); err != nil {
			return nil, err
		}
	}
	// The dry run says what the warning would.
	_, err = read.CheckChange(params, changed)
	return &types.MsgChangeParams{Authority: authority, Changes: changes}, err
}

func proposeGrant(v *visit, authority string) (sdk.Msg, error) {
	topic, topicErr := read.Topic(v.Value("granted"))
	budget, err := read.CoinOrZero(v.Tokens, v.amount("budget"))
	grant := types.TopicGrant{Topic: topic}
	if err == nil && budget.IsPositive() {
		grant.MessageTypes, grant.Budget = []string{sdk.MsgTypeURL(&banktypes.MsgSend{})}, sdk.Coins{budget}
	}
	return &types.MsgGrantTopic{Authority: authority, Grant: grant}, errors.Join(topicErr, err)
}

func proposeCommittee(v *visit, authority string) (sdk.Msg, error) {
	typed := strings.FieldsFunc(v.Value("members"), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	threshold, members, err := input.Committee(v.server.config.Context.Keyring, append([]string{v.Value("threshold")}, typed...))
	params, paramsErr := ask.Params(v.ctx, v.Query())
	return &types.MsgReshare{
		Authority: authority, Threshold: threshold, Members: members, MinMembers: read.LeastMembers(params, threshold, members),
	}, errors.Join(err, paramsErr)
}

func proposeUpgrade(v *visit, authority string) (sdk.Msg, error) {
	height, err := input.Whole[int64](v.Value("height"))
	if err != nil {
		return nil, fmt.Errorf("the block: %w", err)
	}
	plan := upgradetypes.Plan{Name: strings.TrimSpace(v.Value("plan")), Height: height, Info: strings.TrimSpace(v.Value("info"))}
	return &upgradetypes.MsgSoftwareUpgrade{Authority: authority, Plan: plan}, plan.ValidateBasic()
}
