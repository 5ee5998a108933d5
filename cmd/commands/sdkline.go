package commands

import servertypes "github.com/cosmos/cosmos-sdk/server/types"

// This file is for SDK v0.55. scripts/sdk053 has the one that takes its place on v0.53.

func (p program) creator() servertypes.AppCreator { return p.mustOpen }
