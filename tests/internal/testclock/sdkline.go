package testclock

import (
	"time"

	cmtconfig "github.com/cometbft/cometbft/config"
)

// Tolerate lets a node follow a Clock. By default, CometBFT refuses a block that is a minute ahead of the wall clock.
func Tolerate(config *cmtconfig.Config) {
	config.Consensus.BlockTimeTolerance = 100 * 365 * 24 * time.Hour
}
