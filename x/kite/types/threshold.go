package types

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/x/authz"

	"github.com/kitevote/kite/x/kite/blind"
	"github.com/kitevote/kite/x/kite/internal/sdkline"
)

// half is the threshold of an election that has none of its own.
var half = Fraction{Numerator: 1, Denominator: 2}

// Text is the fraction as "2/3", and empty for nil.
func (f *Fraction) Text() string {
	if f == nil {
		return ""
	}
	return fmt.Sprintf("%d/%d", f.Numerator, f.Denominator)
}

func parseFraction(text string) (fraction *Fraction, err error) {
	if text == "" {
		return fraction, nil
	}
	above, below, _ := strings.Cut(text, "/")
	numerator, aboveErr := strconv.ParseUint(above, 10, 32)
	denominator, belowErr := strconv.ParseUint(below, 10, 32)
	if aboveErr != nil || belowErr != nil {
		return nil, errParamForm
	}
	return &Fraction{Numerator: uint32(numerator), Denominator: uint32(denominator)}, nil
}

func (f Fraction) lowestTerms() Fraction {
	divisor, rest := f.Numerator, f.Denominator
	for rest > 0 {
		divisor, rest = rest, divisor%rest
	}
	divisor = max(divisor, 1)
	return Fraction{Numerator: f.Numerator / divisor, Denominator: f.Denominator / divisor}
}

func (f Fraction) less(other Fraction) bool {
	return uint64(f.Numerator)*uint64(other.Denominator) < uint64(other.Numerator)*uint64(f.Denominator)
}

// isThreshold is true of a share above 0 and below 1 that is not too fine for a comparison.
func (f Fraction) isThreshold() bool {
	return 0 < f.Numerator && f.Numerator < f.Denominator && f.lowestTerms().Denominator <= blind.MaxWeight
}

// exceeded is the comparison "yes is more than this share of yes and no", for the cells of an approval election.
func (f Fraction) exceeded() blind.Comparison {
	f = f.lowestTerms()
	return blind.Comparison{Weights: []int64{int64(f.Denominator - f.Numerator), -int64(f.Numerator), 0}, Offset: -1}
}

// CheckWidth says whether a valid threshold, or nil, can be tallied with that much power in all.
func (f *Fraction) CheckWidth(totalPower uint64) error {
	if f == nil {
		return nil
	}
	if c := f.exceeded(); c.Validate(len(c.Weights), totalPower) != nil {
		return ErrInvalidThreshold.Wrapf("%s is too fine to tally among %d power units; take a simpler fraction, such as 2/3", f.Text(), totalPower)
	}
	return nil
}

// validateThreshold checks what holds on any chain.
func (m *MsgCreateElection) validateThreshold(kind ElectionKind) error {
	switch asked := m.Threshold; {
	case asked == nil:
		return nil
	case !asked.isThreshold():
		return ErrInvalidThreshold.Wrapf("got %s; give a share above 0 and below 1, with a denominator of at most %d, such as 2/3 or 66.7%%", asked.Text(), blind.MaxWeight)
	case kind != ELECTION_KIND_APPROVAL:
		return ErrInvalidThreshold.Wrap("only an unranked election with the options yes,no,abstain has one; leave it out")
	case len(m.Messages) > 0 && asked.less(half):
		return ErrInvalidThreshold.Wrapf("got %s, with which a minority could send the messages; give at least a half", asked.Text())
	default:
		return nil
	}
}

// leastThreshold is the chain's supermajority if the election's messages need it, and otherwise nil.
func (p Params) leastThreshold(m *MsgCreateElection) *Fraction {
	if p.Supermajority == nil || !slices.ContainsFunc(m.Messages, func(message *codectypes.Any) bool { return takesControl(message, 0) }) {
		return nil
	}
	return p.Supermajority
}

// thresholdOf is the threshold that an election gets, or nil for a half.
func (p Params) thresholdOf(m *MsgCreateElection) *Fraction {
	chosen := m.Threshold
	if chosen == nil {
		chosen = p.leastThreshold(m)
	}
	if chosen == nil || chosen.lowestTerms() == half {
		return nil
	}
	return new(chosen.lowestTerms())
}

// CheckThreshold says whether the params allow the threshold that a valid message asks for, or needs.
func (p Params) CheckThreshold(m *MsgCreateElection) error {
	least, given := p.leastThreshold(m), p.thresholdOf(m)
	switch {
	case least != nil && m.Threshold != nil && m.Threshold.less(*least):
		return ErrInvalidThreshold.Wrapf("these messages need this chain's supermajority, %s; ask for that or more, or leave it out", least.Text())
	case given == nil:
		return nil
	case !p.Thresholds && (least == nil || least.less(*given)):
		return ErrInvalidThreshold.Wrap("this chain takes none until governance sets its thresholds param; leave it out")
	case m.Disclosure != DISCLOSURE_UNSPECIFIED && m.Disclosure != DISCLOSURE_BLIND:
		return ErrInvalidThreshold.Wrapf("only a blind election can have a threshold of %s; ask for a blind one", given.Text())
	default:
		return nil
	}
}

func (p Params) validateSupermajority() error {
	switch most := p.Supermajority; {
	case most == nil:
		return nil
	case !most.isThreshold() || !half.less(*most):
		return ErrInvalidParams.Wrapf("supermajority is %s; it must be above a half and below 1, with a denominator of at most %d", most.Text(), blind.MaxWeight)
	case !p.BlindTally:
		return ErrInvalidParams.Wrap("supermajority needs blind_tally on, or no param could change again; change one")
	default:
		return nil
	}
}

const (
	authzGrantURL = "/cosmos.authz.v1beta1.MsgGrant"
	authzExecURL  = "/cosmos.authz.v1beta1.MsgExec"
	consensusURL  = "/cosmos.consensus.v1.MsgUpdateParams"
	// mostExecDepth is deeper than any honest proposal nests its messages.
	mostExecDepth = 4
)

// controlling are the messages whose winner could forge later elections, or read every past choice.
var controlling = []string{
	"/cosmos.upgrade.v1beta1.MsgSoftwareUpgrade",
	"/kite.v1.MsgChangeParams",
	"/kite.v1.MsgGrantTopic",
	"/kite.v1.MsgReplaceKey",
	"/kite.v1.MsgReshare",
	"/kite.v1.MsgSetCircuitKeys",
	"/kite.v1.MsgUpdateParams",
}

// takesControl is true of a controlling message, and of one that sends it, or lets another account do so.
// It is true of whatever it cannot read.
func takesControl(message *codectypes.Any, depth int) bool {
	switch message.GetTypeUrl() {
	case authzExecURL:
		var exec authz.MsgExec
		return depth == mostExecDepth || exec.Unmarshal(message.Value) != nil ||
			slices.ContainsFunc(exec.Msgs, func(inner *codectypes.Any) bool { return takesControl(inner, depth+1) })
	case authzGrantURL:
		return grantsControl(message.Value)
	case consensusURL:
		return sdkline.NamesAnotherAuthority(message.Value)
	default:
		return slices.Contains(controlling, message.GetTypeUrl())
	}
}

func grantsControl(encoded []byte) bool {
	var grant authz.MsgGrant
	if grant.Unmarshal(encoded) != nil {
		return true
	}
	switch authorization := grant.Grant.Authorization; authorization.GetTypeUrl() {
	case "/cosmos.bank.v1beta1.SendAuthorization", "/cosmos.staking.v1beta1.StakeAuthorization":
		return false
	case "/cosmos.authz.v1beta1.GenericAuthorization":
		var generic authz.GenericAuthorization
		return generic.Unmarshal(authorization.Value) != nil ||
			slices.Contains(slices.Concat(controlling, []string{authzGrantURL, authzExecURL, consensusURL}), generic.Msg)
	default:
		return true
	}
}
