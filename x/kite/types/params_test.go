package types

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"
)

func TestAParamOutOfRangeIsNamed(t *testing.T) {
	good := DefaultParams("ukite")
	good.Noise = NoiseParams{PowersInterval: time.Hour, ReleaseWindow: time.Minute, Sensitivity: 5, MilliEpsilon: 100, BudgetMilliEpsilon: 100}
	require.NoError(t, good.Validate())
	for name, damage := range map[string]func(*Params){
		"invalid denom":         func(p *Params) { p.Denom = "" },
		"power_unit":            func(p *Params) { p.PowerUnit = math.ZeroInt() },
		"min_delegate_stake":    func(p *Params) { p.MinDelegateStake = p.PowerUnit.AddRaw(1) },
		"deposit":               func(p *Params) { p.Deposit = math.Int{} },
		"quorum":                func(p *Params) { p.Quorum = MaxTotalPower + 1 },
		"percent_decimals":      func(p *Params) { p.PercentDecimals = 3 },
		"voting_delay":          func(p *Params) { p.VotingDelay = -1 },
		"voting_period":         func(p *Params) { p.VotingPeriod = 0 },
		"timelock":              func(p *Params) { p.Timelock = maxDuration + 1 },
		"max_active_delegates":  func(p *Params) { p.MaxActiveDelegates = activeDelegatesCeiling + 1 },
		"max_anonymity_set":     func(p *Params) { p.MaxAnonymitySet = 0 },
		"max_topics":            func(p *Params) { p.MaxTopics = topicsCeiling + 1 },
		"max_open_elections":    func(p *Params) { p.MaxOpenElections = openElectionsCeiling + 1 },
		"max_starts_per_block":  func(p *Params) { p.MaxStartsPerBlock = 0 },
		"max_disclosure":        func(p *Params) { p.MaxDisclosure = DISCLOSURE_UNSPECIFIED },
		"noise.release_window":  func(p *Params) { p.Noise.ReleaseWindow = 0 },
		"noise.milli_epsilon":   func(p *Params) { p.Noise.MilliEpsilon++ },
		"noise.sensitivity":     func(p *Params) { p.Noise.Sensitivity = 1 << 39 },
		"quorum_basis_points":   func(p *Params) { p.QuorumBasisPoints = 5001 },
		"objection_period":      func(p *Params) { p.ObjectionPeriod = new(p.VotingPeriod/2 + 1) },
		"blind_tally":           func(p *Params) { p.MaxDisclosure, p.BlindTally = DISCLOSURE_BLIND, false },
		"max_description_bytes": func(p *Params) { p.MaxDescriptionBytes++ },
		"guardian:":             func(p *Params) { p.Guardian = "ada" },
		"there is no guardian":  func(p *Params) { p.GuardianExpiry = new(time.Unix(2e9, 0)) },
		"guardian_expiry":       func(p *Params) { p.Guardian, p.GuardianExpiry = someone, new(time.Time) },
		"redelegation_period":   func(p *Params) { p.RedelegationPeriod = new(time.Duration(-1)) },
		"idle_period":           func(p *Params) { p.IdlePeriod = new(time.Duration(-1)) },
		"key_chunk_lifetime":    func(p *Params) { p.KeyChunkLifetime = new(time.Duration(-1)) },
		"tally_price":           func(p *Params) { p.TallyPrice = maxFee + 1 },
		"place_fee":             func(p *Params) { p.PlaceFee = maxFee + 1 },
		"spare_members":         func(p *Params) { p.SpareMembers = 32 },
	} {
		params := good
		damage(&params)
		require.ErrorIs(t, params.Validate(), ErrInvalidParams, name)
		require.ErrorContains(t, params.Validate(), name)
	}
}
