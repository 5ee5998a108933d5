package types

import (
	"cmp"
	"math/big"
	"time"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/threshold"
)

const (
	day = 24 * time.Hour
	// maxDuration keeps every deadline far from overflow.
	maxDuration = 3650 * day
	// maxUnitBits leaves room for 2^48 units in a math.Int.
	maxUnitBits = 128
	// maxDepositBits leaves room for the sum of all deposits.
	maxDepositBits = 176

	// These ceilings bound the end of a block and the costliest exit, whatever governance decides.
	activeDelegatesCeiling = 20_000
	topicsCeiling          = 32
	openElectionsCeiling   = 256
	startsPerBlockCeiling  = 16

	// maxQuorumBasisPoints leaves a quorum within reach while half of the power sleeps.
	maxQuorumBasisPoints = 5_000
	// maxFee, in power units, keeps the place fee of the last open election within maxDepositBits.
	maxFee = 1<<31 - 1
)

// DefaultParams are the settings of a new chain whose token is denom, with six decimals.
func DefaultParams(denom string) Params {
	const unit = 1_000_000
	return Params{
		Denom:              denom,
		PowerUnit:          math.NewInt(unit),
		MinDelegateStake:   math.NewInt(100 * unit),
		Deposit:            math.NewInt(1000 * unit),
		Quorum:             100_000,
		VotingDelay:        2 * day,
		StartWindow:        7 * day,
		VotingPeriod:       5 * day,
		ReportTimeout:      10 * time.Minute,
		TallyWindow:        30 * day,
		Timelock:           2 * day,
		GracePeriod:        14 * day,
		KeygenTimeout:      6 * time.Hour,
		MaxDisclosure:      DISCLOSURE_PERCENT,
		MaxActiveDelegates: 10_000,
		MaxAnonymitySet:    1024,
		MaxTopics:          8,
		MaxOpenElections:   64,
		MaxStartsPerBlock:  4,

		BlindTally:          true,
		MaxDescriptionBytes: MaxDescriptionLength,
		FollowStake:         true,
		HolderVotes:         true,
		MaxReasonBytes:      MaxReasonLength,
		Thresholds:          true,
		SealedReceipts:      true,
		HoldersPeriod:       new(defaultHoldersPeriod),
		LeastReadingPower:   defaultReadingPower,
		ReadingPrice:        defaultReadingPrice,
	}
}

// Validate checks each param's range.
func (p Params) Validate() error {
	if err := p.validateTokens(); err != nil {
		return err
	}
	if err := p.Terms().validate(); err != nil {
		return err
	}
	if err := validateDurations([]namedDuration{
		{"voting_delay", p.VotingDelay, 0},
		{"start_window", p.StartWindow, time.Millisecond},
		{"keygen_timeout", p.KeygenTimeout, time.Millisecond},
		{"redelegation_period", OrZero(p.RedelegationPeriod), 0},
		{"idle_period", OrZero(p.IdlePeriod), 0},
		{"key_chunk_lifetime", OrZero(p.KeyChunkLifetime), 0},
		{"gov_count_window", OrZero(p.GovCountWindow), 0},
		{"holders_period", OrZero(p.HoldersPeriod), 0},
	}); err != nil {
		return err
	}
	for _, n := range []struct {
		name             string
		value, low, high uint32
	}{
		{"max_active_delegates", p.MaxActiveDelegates, 1, activeDelegatesCeiling},
		{"max_anonymity_set", p.MaxAnonymitySet, 1, fold.MaxEntries},
		{"max_topics", p.MaxTopics, 0, topicsCeiling},
		{"max_open_elections", p.MaxOpenElections, 1, openElectionsCeiling},
		{"max_starts_per_block", p.MaxStartsPerBlock, 1, startsPerBlockCeiling},
		{"max_description_bytes", p.MaxDescriptionBytes, 0, MaxDescriptionLength},
		{"max_reason_bytes", p.MaxReasonBytes, 0, MaxReasonLength},
		{"spare_members", p.SpareMembers, 0, threshold.MaxMembers - 1},
	} {
		if n.value < n.low || n.value > n.high {
			return ErrInvalidParams.Wrapf("%s is %d; it must be from %d to %d", n.name, n.value, n.low, n.high)
		}
	}
	if p.MaxDisclosure.Rank() == 0 {
		return ErrInvalidParams.Wrap("max_disclosure must be blind, outcome, percent or totals")
	}
	if p.MaxDisclosure == DISCLOSURE_BLIND && !p.BlindTally {
		return ErrInvalidParams.Wrap("max_disclosure allows only blind elections, and blind_tally allows none; change one")
	}
	if p.RequireHolderOverrule && (!p.HolderVotes || p.RequirePrivateBallots) {
		return ErrInvalidParams.Wrap("require_holder_overrule needs holder_votes on and require_private_ballots off, or no proposal could be made; change one")
	}
	if p.CountForGov && !p.FollowStake {
		return ErrInvalidParams.Wrap("count_for_gov needs follow_stake on, since only staked tokens count in x/gov; change one")
	}
	if p.GovWindow() > longestGovWindow {
		return ErrInvalidParams.Wrapf("gov_count_window is %s, and a stalling committee could hold every proposal that long; the most is %s", p.GovWindow(), longestGovWindow)
	}
	if err := p.validateSupermajority(); err != nil {
		return err
	}
	if err := p.validateGuardian(); err != nil {
		return err
	}
	return p.Noise.validate()
}

func (p Params) validateGuardian() error {
	if p.Guardian == "" {
		if p.GuardianExpiry != nil {
			return ErrInvalidParams.Wrap("guardian_expiry is set, but there is no guardian; name one")
		}
		return nil
	}
	if err := validateAddress(p.Guardian); err != nil {
		return ErrInvalidParams.Wrapf("guardian: %s", err)
	}
	if expiry := p.GuardianExpiry; expiry != nil && (expiry.UTC().Year() < 1970 || expiry.UTC().Year() > 9999) {
		return ErrInvalidParams.Wrap("guardian_expiry must be in the years 1970 to 9999")
	}
	return nil
}

func (p Params) validateTokens() error {
	if err := sdk.ValidateDenom(p.Denom); err != nil {
		return ErrInvalidParams.Wrap(err.Error())
	}
	if p.PowerUnit.IsNil() || !p.PowerUnit.IsPositive() || p.PowerUnit.BigInt().BitLen() > maxUnitBits {
		return ErrInvalidParams.Wrapf("power_unit must be positive and below 2^%d", maxUnitBits)
	}
	if _, err := p.Power(sdk.Coin{Denom: p.Denom, Amount: p.MinDelegateStake}); err != nil {
		return ErrInvalidParams.Wrapf("min_delegate_stake: %s", err)
	}
	if p.Deposit.IsNil() || p.Deposit.IsNegative() || p.Deposit.BigInt().BitLen() > maxDepositBits {
		return ErrInvalidParams.Wrapf("deposit must be zero or more, and below 2^%d", maxDepositBits)
	}
	if max(p.PlaceFee, p.SeatPrice, p.StorageFee) > maxFee {
		return ErrInvalidParams.Wrap("place_fee, seat_price and storage_fee must each be below 2^31 power units")
	}
	return validateReading(p.LeastReadingPower, p.ReadingPrice)
}

type namedDuration struct {
	name       string
	value, low time.Duration
}

func validateDurations(durations []namedDuration) error {
	for _, d := range durations {
		if d.value < d.low || d.value > maxDuration {
			return ErrInvalidParams.Wrapf("%s is %s; it must be from %s to %s", d.name, d.value, d.low, maxDuration)
		}
	}
	return nil
}

// OrZero reads a duration that may be unset, such as Params.ObjectionPeriod.
func OrZero(d *time.Duration) time.Duration {
	if d == nil {
		return 0
	}
	return *d
}

// Coin is that amount of the voting token.
func (p Params) Coin(amount math.Int) sdk.Coin { return sdk.Coin{Denom: p.Denom, Amount: amount} }

// Power converts tokens to power units. It refuses all but a positive whole number of them.
func (p Params) Power(tokens sdk.Coin) (uint64, error) {
	if tokens.Denom != p.Denom {
		return 0, ErrWrongDenom.Wrapf("got %.40q, but voting power comes from %s", tokens.Denom, p.Denom)
	}
	if tokens.Amount.IsNil() || tokens.Amount.LT(p.PowerUnit) {
		return 0, ErrInvalidAmount.Wrapf("the least is one power unit, %s", p.Coin(p.PowerUnit))
	}
	power, rest := new(big.Int).QuoRem(tokens.Amount.BigInt(), p.PowerUnit.BigInt(), new(big.Int))
	if !power.IsUint64() || power.Uint64() > MaxTotalPower {
		return 0, ErrTooMuchPower.Wrapf("%s is %s power units; use less", tokens, power)
	}
	if rest.Sign() != 0 {
		below := math.NewIntFromBigInt(power).Mul(p.PowerUnit)
		return 0, ErrInvalidAmount.Wrapf("%s is not a multiple of the power unit, %s; the nearest are %s and %s",
			tokens, p.Coin(p.PowerUnit), p.Coin(below), p.Coin(below.Add(p.PowerUnit)))
	}
	return power.Uint64(), nil
}

// Tokens is the amount of the voting token that carries that much power.
func (p Params) Tokens(power uint64) math.Int { return math.NewIntFromUint64(power).Mul(p.PowerUnit) }

// DescriptionLimit is the most bytes in the description of an election created now.
func (p Params) DescriptionLimit() int {
	return int(cmp.Or(p.MaxDescriptionBytes, shortDescriptionLength))
}

// DefaultDisclosure is that of an election whose creator names none.
func (p Params) DefaultDisclosure() Disclosure {
	if p.MaxDisclosure.Rank() < DISCLOSURE_PERCENT.Rank() {
		return p.MaxDisclosure
	}
	return DISCLOSURE_PERCENT
}

// Terms are the params that an election created now would keep, if its kind has a use for them all.
func (p Params) Terms() Terms {
	terms := Terms{
		Quorum:            p.Quorum,
		QuorumBasisPoints: p.QuorumBasisPoints,
		PercentDecimals:   p.PercentDecimals,
		VotingPeriod:      p.VotingPeriod,
		ReportTimeout:     p.ReportTimeout,
		TallyWindow:       p.TallyWindow,
		Timelock:          p.Timelock,
		GracePeriod:       p.GracePeriod,
		InterimTallies:    p.Noise.InterimInterval > 0,
		HolderVotes:       p.HolderVotes,
		TallyPrice:        p.TallyPrice,
	}
	// A duration of zero would still be encoded, and change the digest of every audit record.
	if OrZero(p.ObjectionPeriod) != 0 {
		terms.ObjectionPeriod = new(*p.ObjectionPeriod)
	}
	return terms
}
