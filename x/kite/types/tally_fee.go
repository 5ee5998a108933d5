package types

import (
	"errors"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/blind"
)

// A member is paid for the gas that its message takes by these formulas, and not for the gas that its
// transaction used, which the member could pad. They follow the SDK's default prices.
const (
	// tallyPriceGas is how much gas the tally_price param pays for.
	tallyPriceGas = 1_000_000_000

	gasPerTxByte      = 10
	gasPerReadByte    = 3
	gasPerWrittenByte = 30
	// tallyMessageGas is for a transaction's signature and fee, the records of fixed size that it reads and
	// writes, and the payment itself.
	tallyMessageGas = 150_000

	// maxTallyFeeBits holds the largest tally at the highest price, and leaves room for the sum of all fees.
	maxTallyFeeBits = maxDepositBits
)

// TallyFee is what the creator of an election puts in escrow for a committee with that threshold, or nil
// if that is nothing. It is enough for the longest tally at any total power, since the snapshot is yet to come.
func (p Params) TallyFee(e Election, threshold uint32) *sdk.Coin {
	if e.Terms.TallyPrice == 0 {
		return nil
	}
	fee := math.ZeroInt()
	add := func(messages, gas uint64) { fee = fee.Add(p.TallyPay(e, gas).Mul(math.NewIntFromUint64(messages))) }
	if e.Disclosure == DISCLOSURE_BLIND {
		terms := e.BlindTerms(MaxTotalPower, elgamal.Point{}, nil)
		terms.Rules.Quorum = e.Terms.QuorumAt(MaxTotalPower)
		for _, step := range terms.Plan(threshold) {
			add(step.Moves, e.BlindWorkGas(step))
		}
	} else {
		add(1, e.ClaimWorkGas())
		add(uint64(threshold), e.ShareWorkGas())
		add(1, e.ReportWorkGas(threshold))
	}
	return new(p.Coin(fee))
}

// TallyPay is what that much gas of an election's tally earns, at the price that the election was created
// with. It is rounded up.
func (p Params) TallyPay(e Election, gas uint64) math.Int {
	return p.pay(e.Terms.TallyPrice, gas)
}

func (p Params) pay(price, gas uint64) math.Int {
	return p.Tokens(price).Mul(math.NewIntFromUint64(gas)).AddRaw(tallyPriceGas - 1).QuoRaw(tallyPriceGas)
}

// BlindWorkGas is the gas that a move in a step of the election's blind tally is paid for.
func (e Election) BlindWorkGas(step blind.Effort) uint64 {
	return e.messageWorkGas() + BlindMoveGas(step.Cost) + step.Bytes*gasPerTxByte + step.StateBytes*(gasPerReadByte+GasPerBlindStateByte)
}

// ClaimWorkGas is the gas that a claim of the election's report is paid for.
func (e Election) ClaimWorkGas() uint64 {
	return e.messageWorkGas() + uint64(e.Cells())*elgamal.CiphertextSize*gasPerWrittenByte
}

// ShareWorkGas is the gas that a decryption share of the election's tally is paid for.
func (e Election) ShareWorkGas() uint64 {
	return e.ClaimWorkGas() + e.shareGas()
}

// shareGas is for sending, checking and storing a decryption share of the election's cells.
func (e Election) shareGas() uint64 {
	const perCell = 2*GasPerCheckedPoint + 5*GasPerMultiplication + (elgamal.CiphertextSize+elgamal.ScalarSize)*(gasPerTxByte+gasPerWrittenByte)
	return uint64(e.Cells()+1) * perCell
}

// ReportWorkGas is the gas that the report of the election's result, from that many shares, is paid for.
func (e Election) ReportWorkGas(shares uint32) uint64 {
	cells := uint64(e.Cells())
	curveWork := 2*cells*(uint64(shares)+2)*(GasPerStoredPoint+GasPerMultiplication) + FoldGas(cells)
	return e.ClaimWorkGas() + curveWork + GasPerSettlement + e.writtenBytes()*gasPerWrittenByte
}

// messageWorkGas is what every message of a tally takes: each reads the election and its totals.
func (e Election) messageWorkGas() uint64 {
	return tallyMessageGas + (e.writtenBytes()+uint64(e.Cells())*elgamal.CiphertextSize)*gasPerReadByte
}

// writtenBytes is the size of what the creator wrote.
func (e Election) writtenBytes() uint64 {
	size := len(e.Title) + len(e.Description)
	for _, option := range e.Options {
		size += len(option)
	}
	for _, message := range e.Messages {
		size += message.Size()
	}
	return uint64(size)
}

// UnpaidTallyFee is the part of the election's tally fee that members have not been paid in sum, its tally.
// That is nil before the election starts.
func (e Election) UnpaidTallyFee(sum *Tally) math.Int {
	switch {
	case e.TallyFee == nil:
		return math.ZeroInt()
	case sum.GetFeePaid() == nil:
		return e.TallyFee.Amount
	default:
		return e.TallyFee.Amount.Sub(sum.FeePaid.Amount)
	}
}

// escrowed is what escrow holds for a valid election: its deposit, and what is left of its tally fee.
func (r *ElectionRecord) escrowed() math.Int {
	if r.Election.DepositState != DEPOSIT_STATE_HELD {
		return math.ZeroInt()
	}
	return r.Election.Deposit.Amount.Add(r.Election.UnpaidTallyFee(r.Tally))
}

func (e Election) validateTallyFee() error {
	fee := e.TallyFee
	if (fee != nil) != (e.Terms.TallyPrice > 0) {
		return errors.New("it has a tally fee but no tally price, or a price but no fee")
	}
	if fee != nil && (fee.Validate() != nil || fee.Denom != e.Deposit.Denom || fee.Amount.BigInt().BitLen() > maxTallyFeeBits) {
		return errors.New("its tally fee is not a valid amount of its deposit's token")
	}
	return nil
}

func (r *ElectionRecord) validateFeePaid() error {
	fee, paid := r.Election.TallyFee, r.Tally.GetFeePaid()
	if paid == nil {
		return nil
	}
	if fee == nil || paid.Validate() != nil || paid.Denom != fee.Denom || paid.Amount.GT(fee.Amount) {
		return errors.New("what its members were paid is not a part of its tally fee")
	}
	return nil
}
