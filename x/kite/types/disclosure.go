package types

import (
	"slices"
	"strings"
)

var disclosuresByRank = []Disclosure{DISCLOSURE_BLIND, DISCLOSURE_OUTCOME, DISCLOSURE_PERCENT, DISCLOSURE_TOTALS}

// Rank orders disclosures by how much they tell, which their numbers do not. It is 0 for one that is
// unspecified or unknown.
func (d Disclosure) Rank() int { return slices.Index(disclosuresByRank, d) + 1 }

// Word is the disclosure as people type it, such as "percent".
func (d Disclosure) Word() string { return FoldName(strings.TrimPrefix(d.String(), "DISCLOSURE_")) }
