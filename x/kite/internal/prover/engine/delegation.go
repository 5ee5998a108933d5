package engine

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/internal/holder"
)

type delegate struct {
	Slot    uint32 `json:"slot"`
	Address string `json:"address"`
	Active  bool   `json:"active"`
}

type delegationRequest struct {
	provingRequest
	Params struct {
		PowerUnit       string `json:"power_unit"`
		MaxAnonymitySet int    `json:"max_anonymity_set"`
	} `json:"params"`
	Delegates []delegate          `json:"delegates"`
	Held      []holder.Delegation `json:"held"`
	Topic     string              `json:"topic"`
	SetSize   int                 `json:"set_size"`
	// Drawn is what the last reply for this account gave.
	Drawn string `json:"drawn"`
	// With Parts, the choices are percentages of a stake. Without, they are amounts in base units.
	Parts   uint32 `json:"parts"`
	Choices []struct {
		Delegate string `json:"delegate"`
		Amount   string `json:"amount"`
		Percent  uint32 `json:"percent"`
	} `json:"choices"`
}

type delegationReply struct {
	provedReply
	Amount   string   `json:"amount"`
	Parts    uint32   `json:"parts"`
	Set      []uint32 `json:"anonymity_set"`
	Drawn    string   `json:"drawn"`
	Warnings []string `json:"warnings"`
}

func (e *Engine) delegate(r delegationRequest) (reply delegationReply, err error) {
	keys, err := e.keys(r.CommitteeKey)
	if err != nil {
		return reply, err
	}
	choices, err := r.resolve()
	if err != nil {
		return reply, err
	}
	total, splitWarning, err := r.weigh(choices)
	if err != nil {
		return reply, err
	}
	hiding := holder.Hiding{Topic: r.Topic, Size: r.SetSize, MaxSize: r.Params.MaxAnonymitySet, Held: r.Held, CommitteeKey: keys.Committee}
	for _, d := range r.Delegates {
		if d.Active {
			hiding.Active = append(hiding.Active, d.Slot)
		}
	}
	set, setWarning, err := holder.ChooseSet(hiding, choices, r.updateDrawn)
	if size, ok := errors.AsType[holder.SetSizeError](err); ok {
		return reply, fmt.Errorf("the anonymity set has a wrong size: %w", size)
	}
	if err != nil {
		return reply, err
	}
	proved, err := r.ProveDelegation(keys, r.Topic, set, choices)
	if err != nil {
		return reply, err
	}
	reply = delegationReply{Amount: total.String(), Parts: r.Parts, Set: set, Drawn: r.Drawn}
	reply.Warnings = slices.DeleteFunc([]string{splitWarning, setWarning}, func(warning string) bool { return warning == "" })
	reply.provedReply, err = replyOf(proved)
	return reply, err
}

// resolve finds each choice's slot. Its errors count the choices and name none, as a page might report them.
func (r *delegationRequest) resolve() (choices []holder.Choice, err error) {
	if len(r.Choices) == 0 || len(r.Choices) > fold.MaxAllocations {
		return nil, fmt.Errorf("got %d delegates: choose 1 to %d", len(r.Choices), fold.MaxAllocations)
	}
	for i, choice := range r.Choices {
		at := slices.IndexFunc(r.Delegates, func(d delegate) bool { return d.Active && strings.EqualFold(d.Address, choice.Delegate) })
		if at < 0 {
			return nil, fmt.Errorf("choice %d is not an active delegate: choose another", i+1)
		}
		choices = append(choices, holder.Choice{Address: r.Delegates[at].Address, Slot: r.Delegates[at].Slot})
	}
	return choices, nil
}

// weigh gives each choice its weight, and returns the amount to escrow.
func (r *delegationRequest) weigh(choices []holder.Choice) (total *big.Int, warning string, err error) {
	var (
		percents  []uint32
		byAmount  bool
		byPercent = r.Parts > 0
	)
	for _, choice := range r.Choices {
		percents = append(percents, choice.Percent)
		byAmount, byPercent = byAmount || choice.Amount != "", byPercent || choice.Percent > 0
	}
	if byAmount && byPercent {
		return nil, "", errors.New("give amounts to escrow, or percentages of the stake, not both")
	}
	if !byPercent {
		total, err = r.weighAmounts(choices)
		return total, "", err
	}
	weights, warning, err := holder.Split(r.Parts, percents)
	for i, weight := range weights {
		choices[i].Weight = weight
	}
	return new(big.Int), warning, err
}

func (r *delegationRequest) weighAmounts(choices []holder.Choice) (*big.Int, error) {
	unit, ok := new(big.Int).SetString(r.Params.PowerUnit, 10)
	if !ok || unit.Sign() <= 0 {
		return nil, fmt.Errorf("the chain's power unit cannot be %.40q: use another node", r.Params.PowerUnit)
	}
	total := new(big.Int)
	for i, choice := range r.Choices {
		amount, ok := new(big.Int).SetString(choice.Amount, 10)
		if !ok || amount.Sign() <= 0 || new(big.Int).Rem(amount, unit).Sign() != 0 {
			return nil, fmt.Errorf("the amount of choice %d must be one power unit, which is %s base units, or a multiple of that", i+1, unit)
		}
		if new(big.Int).Quo(total.Add(total, amount), unit).BitLen() > elgamal.MaxPlaintextBits {
			return nil, errors.New("the amounts add up to more power than a chain can hold: use less")
		}
		choices[i].Weight = amount.Quo(amount, unit).Uint64()
	}
	return total, nil
}

// updateDrawn is a holder.DrawStore with room for one entry, which the caller keeps as "NAME:SETS".
// The name changes once a delegation replaces the one that the sets were drawn against.
func (r *delegationRequest) updateDrawn(name string, update func(saved []byte) ([]byte, error)) error {
	var saved []byte
	if keptName, sets, _ := strings.Cut(r.Drawn, ":"); r.Drawn != "" && (keptName == name || len(keptName) != len(name)) {
		saved = append([]byte{}, sets...)
	}
	changed, err := update(saved)
	if errors.Is(err, holder.ErrDamagedDraws) {
		return fmt.Errorf("the record of your earlier anonymity sets is %w: use the full set", err)
	}
	if changed != nil {
		r.Drawn = name + ":" + string(changed)
	}
	return err
}
