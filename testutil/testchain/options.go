package testchain

import (
	"slices"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/x/kite/types"
)

// Params are a new chain's. They differ from the module's defaults where those would get in a test's way:
// one power unit is enough to register, the deposit is ten, there is no quorum or voting delay, and totals
// may be disclosed.
func Params() types.Params {
	params := types.DefaultParams("ukite")
	params.MinDelegateStake = params.PowerUnit
	params.Deposit = params.PowerUnit.MulRaw(10)
	params.Quorum = 0
	params.VotingDelay = 0
	params.VotingPeriod = 24 * time.Hour
	params.MaxDisclosure = types.DISCLOSURE_TOTALS
	return params
}

// Option changes how New starts a chain.
type Option func(*settings)

type settings struct {
	genesis    *types.GenesisState
	pairs      []circuits.KeyPair
	threshold  uint32
	members    []string
	stakes     []uint64
	skipKeygen bool
	validators int
	gov        govKind
}

// WithParams edits the genesis params.
func WithParams(edit func(*types.Params)) Option {
	return func(s *settings) { edit(&s.genesis.Params) }
}

// WithCommittee makes the first committee a threshold of [Members].
func WithCommittee(threshold uint32, members int) Option {
	return func(s *settings) { s.threshold, s.members = threshold, Members(members) }
}

// WithDelegates registers "delegate0" and those after it at genesis, with those stakes in power units.
func WithDelegates(stakes ...uint64) Option { return func(s *settings) { s.stakes = stakes } }

// WithValidators gives the chain x/staking, with that many validators, and lets power follow stake.
func WithValidators(n int) Option { return func(s *settings) { s.validators = n } }

// BeforeKeygen leaves the first round of key generation waiting for its members to join.
func BeforeKeygen() Option { return func(s *settings) { s.skipKeygen = true } }

// WithShortProvingKeys stores only the start of each proving key on chain, which saves megabytes in every
// hash and export. The chain never reads those files, and proofs are still made with the whole keys.
func WithShortProvingKeys() Option {
	return func(s *settings) {
		s.pairs = slices.Clone(s.pairs)
		for i := range s.pairs {
			s.pairs[i].ProvingKey = s.pairs[i].ProvingKey[:256]
		}
	}
}

func (s settings) build() Genesis {
	kite, params := s.genesis, s.genesis.Params
	kite.SetKeys(s.pairs, nil)
	kite.SetCommittee(s.threshold, s.members)
	for i, address := range Addresses("delegate", len(s.stakes)) {
		kite.AddDelegate(address, "", params.Tokens(s.stakes[i]))
	}
	bank := banktypes.DefaultGenesisState()
	bank.Balances = []banktypes.Balance{{Address: Escrow(), Coins: sdk.NewCoins(params.Coin(kite.Locked()))}}
	staking := stakingtypes.DefaultGenesisState()
	staking.Params.MaxEntries, staking.Params.MaxValidators = 1000, max(staking.Params.MaxValidators, uint32(s.validators))
	setStakingDenom(&staking.Params, params.Denom)
	return Genesis{Bank: bank, Kite: kite, Staking: staking, Gov: govGenesis(params)}
}
