package explain

import (
	"cmp"

	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/client/internal/token"
	"github.com/kitevote/kite/x/kite/types"
)

// Delegate lists what is public of a delegate's power and record.
func Delegate(tokens token.Token, d types.Delegate, noisy []types.NoisyPower) []Fact {
	record := Fact{"Voted in", display.Participation(d)}
	if !d.Active {
		return []Fact{{"Status", "has left, and cannot vote"}, record}
	}
	facts := []Fact{{"Own stake", tokens.FormatAmount(d.Stake)}, {"Whole power", cmp.Or(Powers(tokens, noisy)[d.Slot], "secret")}, record}
	if d.LastSeen != nil {
		facts = append(facts, Fact{"Last seen", display.Date(*d.LastSeen)})
	}
	return facts
}
