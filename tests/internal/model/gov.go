package model

import (
	"maps"
	"math/big"
	"slices"
)

// The options of x/gov, as places in a tally.
const (
	Yes = iota
	Abstain
	No
	Veto
)

// Verdict is the rule of x/gov's that decides. Its numbers are the chain's.
type Verdict int

// A vote in which all abstain is rejected.
const (
	GovPassed Verdict = iota + 1
	GovRejected
	GovVetoed
	GovNoQuorum
)

// Stake is x/staking's state, in exact numbers.
type Stake struct {
	// Worth is the tokens that one share of a validator has.
	Worth  map[string]*big.Rat
	Bonded map[string]bool
	// Operators gives a validator's own account.
	Operators map[string]string
	// Shares are by account, then by validator.
	Shares map[string]map[string]*big.Rat
}

// Tokens is all that an account has staked.
func (s Stake) Tokens(account string) *big.Rat {
	sum := new(big.Rat)
	for validator, shares := range s.Shares[account] {
		sum.Add(sum, times(shares, s.Worth[validator]))
	}
	return sum
}

// Loan is what a holder lends: parts by slot, each of Multiplier power units, and the shares behind them.
type Loan struct {
	Parts      map[uint32]int64
	Multiplier int64
	Shares     map[string]*big.Rat
}

func (l *Loan) parts() (sum int64) {
	for _, parts := range l.Parts {
		sum += parts
	}
	return sum
}

// Settle reads the holder's stake again. Only the holder may raise its power.
func (l *Loan) Settle(s Stake, holder string, unit int64, raise bool) {
	staked := s.Tokens(holder)
	if most := Round(staked) / unit / l.parts(); raise || most < l.Multiplier {
		l.Multiplier = most
	}
	l.Shares = map[string]*big.Rat{}
	share := big.NewRat(l.parts()*l.Multiplier*unit, 1)
	if share.Cmp(staked) >= 0 {
		share.SetInt64(1)
	} else {
		share.Quo(share, staked)
	}
	for validator, shares := range s.Shares[holder] {
		l.Shares[validator] = times(shares, share)
	}
}

// GovVote is a proposal at its close.
type GovVote struct {
	Stake Stake
	Unit  int64
	Loans map[string]*Loan
	// Slots are those of the active delegates, by account.
	Slots map[string]uint32
	// Ballots hold each option's weight in percent, by account.
	Ballots map[string][4]int64
}

// Figures are in tokens.
type Figures struct {
	Public, Hidden [4]int64
	// Lent is all that follows delegates, whether or not they voted.
	Lent, Base int64
}

// Count follows every delegation's tokens to the one place where they count.
func (v GovVote) Count() (f Figures) {
	var (
		public       [4]big.Rat
		bonded, left big.Rat
	)
	for account, delegations := range v.Stake.Shares {
		own, voted := v.Ballots[account]
		for validator, shares := range delegations {
			if !v.Stake.Bonded[validator] {
				continue
			}
			tokens, ballot := times(shares, v.Stake.Worth[validator]), own
			bonded.Add(&bonded, tokens)
			if !voted {
				ballot = v.Ballots[v.Stake.Operators[validator]]
				if loan := v.Loans[account]; loan != nil && loan.Shares[validator] != nil {
					lent := times(loan.Shares[validator], v.Stake.Worth[validator])
					tokens.Sub(tokens, lent)
					left.Add(&left, lent)
				}
			}
			for option, percent := range ballot {
				public[option].Add(&public[option], times(tokens, big.NewRat(percent, 100)))
			}
		}
	}
	for option := range public {
		f.Public[option] = Round(&public[option])
	}
	v.addHidden(&f)
	f.Base = Round(&bonded) + max(0, f.Lent-Round(&left))
	return f
}

func (v GovVote) addHidden(f *Figures) {
	for holder, loan := range v.Loans {
		if _, voted := v.Ballots[holder]; voted {
			continue
		}
		f.Lent += loan.parts() * loan.Multiplier * v.Unit
		for _, delegate := range slices.Sorted(maps.Keys(v.Slots)) {
			if ballot, voted := v.Ballots[delegate]; voted {
				f.Hidden[Heaviest(ballot)] += loan.Parts[v.Slots[delegate]] * loan.Multiplier * v.Unit
			}
		}
	}
}

// Heaviest is the option that gets a delegate's lent power.
func Heaviest(ballot [4]int64) int {
	most := slices.Max(ballot[:])
	option := slices.Index(ballot[:], most)
	if slices.Contains(ballot[option+1:], most) {
		return Abstain
	}
	return option
}

// GovRules are x/gov's params, in thousandths.
type GovRules struct{ Quorum, Veto, Threshold int64 }

// Decide applies x/gov's rules in their order.
func (r GovRules) Decide(f Figures) Verdict {
	of := func(option int) int64 { return f.Public[option] + f.Hidden[option] }
	turnout := of(Yes) + of(Abstain) + of(No) + of(Veto)
	switch {
	case 1000*turnout < r.Quorum*f.Base:
		return GovNoQuorum
	case turnout == of(Abstain):
		return GovRejected
	case 1000*of(Veto) > r.Veto*turnout:
		return GovVetoed
	case 1000*of(Yes) > r.Threshold*(turnout-of(Abstain)):
		return GovPassed
	default:
		return GovRejected
	}
}

func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

// Round gives the nearest whole number to one that is not negative, and the even one in a tie.
func Round(n *big.Rat) int64 {
	up := new(big.Rat).Add(n, big.NewRat(1, 2))
	whole := new(big.Int).Quo(up.Num(), up.Denom()).Int64()
	if up.IsInt() {
		return whole &^ 1
	}
	return whole
}
