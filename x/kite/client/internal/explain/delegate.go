package explain

import (
	"cmp"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// OwnStake is what a delegate votes with, beside what is lent to it.
func OwnStake(tokens display.Token, d types.Delegate) string {
	if d.FollowsStake {
		return tokens.FormatAmount(d.Stake) + ", and " + tokens.FormatPower(d.StakedPower) + " with validators"
	}
	return tokens.FormatAmount(d.Stake)
}

// Delegate lists what is public of a delegate's power and record.
func Delegate(tokens display.Token, d types.Delegate, noisy []types.NoisyPower) []Fact {
	record := Fact{"Voted in", display.Participation(d)}
	if !d.Active {
		return []Fact{{"Status", "has left, and cannot vote"}, record}
	}
	facts := []Fact{{"Own stake", OwnStake(tokens, d)}, {"Whole power", cmp.Or(Powers(tokens, noisy)[d.Slot], "secret")}, record}
	if d.LastSeen != nil {
		facts = append(facts, Fact{"Last seen", display.Date(*d.LastSeen)})
	}
	return facts
}
