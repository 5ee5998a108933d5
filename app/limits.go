package app

import (
	"fmt"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/app/internal/packing"
)

const (
	// leastTxRoom holds the largest transaction that a node takes.
	leastTxRoom = 1 << 20
	// mostTxOverhead, for a signature and a kilobyte, is half of what Kite's gas bounds allow a transaction.
	mostTxOverhead = 250_000
)

// mostStake is the most power that CometBFT counts, in base units. Beyond it, every node stops for good.
var mostStake = sdk.TokensFromConsensusPower(cmttypes.MaxTotalVotingPower, sdk.DefaultPowerReduction)

// settings are the other modules' params that can stop the chain, and the stake, which can too.
type settings struct {
	consensus cmtproto.ConsensusParams
	auth      authtypes.Params
	staking   stakingtypes.Params
	staked    math.Int
}

// txRoom is what a block has left for transactions at the least. Below zero, CometBFT panics at every start.
func (s settings) txRoom() int64 {
	size := s.consensus.Block.GetMaxBytes()
	if size == -1 {
		size = cmttypes.MaxBlockSizeBytes
	}
	validators := int(min(s.staking.MaxValidators, cmttypes.MaxVotesCount))
	return size - cmttypes.MaxOverheadForBlock - cmttypes.MaxHeaderBytes - cmttypes.MaxCommitBytes(validators) - s.consensus.Evidence.GetMaxBytes()
}

// CheckGenesisLimits finds what each module accepts in a genesis, and what would stop CometBFT later.
func CheckGenesisLimits(consensus cmtproto.ConsensusParams, staking stakingtypes.Params, balances []banktypes.Balance) error {
	supply := math.ZeroInt()
	for _, balance := range balances {
		var err error
		if supply, err = supply.SafeAdd(balance.Coins.AmountOf(staking.BondDenom)); err != nil || supply.GT(mostStake) {
			return fmt.Errorf("the supply of %s is above the limit of %s base units (about 1.15 × 10^24), which is the most stake that CometBFT can count: issue fewer tokens, or give them fewer decimals",
				staking.BondDenom, mostStake)
		}
	}
	if room := (settings{consensus: consensus, staking: staking}).txRoom(); room <= 0 {
		return fmt.Errorf("a block must hold its evidence and each validator's signature, and then transactions: raise max_bytes to at least %d",
			consensus.Block.GetMaxBytes()+leastTxRoom-room)
	}
	return nil
}

// LeastMempool is the smallest mempool, in transactions and in bytes, in which the app can keep room for ballots.
func LeastMempool() (txs int, bytes int64) {
	return packing.LeastPlaces, packing.LeastLargestTxs * leastTxRoom
}
