package explain

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
)

// maxDenomLookups bounds the queries that one proposal can make a public page send. It is a grant's most denoms.
const maxDenomLookups = 16

// denoms finds those in a proposal that the chain does not have.
type denoms struct {
	Chain
	// missing has each that was looked up.
	missing map[string]bool
}

func (d *denoms) doubts(ctx context.Context, msg sdk.Msg) (doubts []string) {
	for _, denom := range slices.Compact(slices.Sorted(slices.Values(denomsIn(d.fields(msg))))) {
		if denom == "" || denom == d.Tokens.Base {
			continue
		}
		if _, known := d.missing[denom]; !known {
			if len(d.missing) == maxDenomLookups {
				return append(doubts, "names more denoms than were looked up; see that this chain has each")
			}
			d.missing[denom] = d.lacks(ctx, denom)
		}
		if d.missing[denom] {
			doubts = append(doubts, fmt.Sprintf("names the denom %+.128q, which this chain does not have; its own token is %s", denom, d.Tokens.Base))
		}
	}
	return doubts
}

// lacks is false if the node does not say.
func (d *denoms) lacks(ctx context.Context, denom string) bool {
	if sdk.ValidateDenom(denom) != nil {
		return true
	}
	reply, err := banktypes.NewQueryClient(d.Conn).SupplyOf(ctx, &banktypes.QuerySupplyOfRequest{Denom: denom})
	return err == nil && !Positive(&reply.Amount)
}

// denomsIn walks a message's JSON, and so finds the coins of any module's message, and of those nested in it.
func denomsIn(value any) (found []string) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			found = append(found, denomsIn(item)...)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			if text, isText := value[name].(string); isText && (name == "denom" || strings.HasSuffix(name, "_denom")) {
				found = append(found, text)
			}
			found = append(found, denomsIn(value[name])...)
		}
	}
	return found
}
