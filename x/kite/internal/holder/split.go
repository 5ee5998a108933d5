package holder

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const whole = 100

// Split shares the parts of a stake out by whole percentages. Each choice gets its share rounded down, and
// the parts left over go to those that lost most, the earlier first. The warning is empty if nothing was rounded.
func Split(parts uint32, percents []uint32) (weights []uint64, warning string, err error) {
	if parts == 0 {
		return nil, "", errors.New("the account has no staked power to lend: stake some tokens first, or delegate an amount")
	}
	var sum uint64
	for _, percent := range percents {
		if percent == 0 {
			return nil, "", errors.New("a delegate cannot get 0%: leave it out")
		}
		sum += uint64(percent)
	}
	if sum != whole {
		return nil, "", fmt.Errorf("the percentages add up to %d%%: make them add up to 100%%", sum)
	}

	weights = make([]uint64, len(percents))
	order, left := make([]int, len(percents)), uint64(parts)
	hundredths := func(i int) uint64 { return uint64(parts) * uint64(percents[i]) }
	for i := range percents {
		order[i], weights[i] = i, hundredths(i)/whole
		left -= weights[i]
	}
	if left == 0 {
		return weights, "", nil
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(hundredths(j)%whole, hundredths(i)%whole) })
	for _, i := range order[:left] {
		weights[i]++
	}
	switch {
	case parts == 1:
		return nil, "", errors.New("the stake is too small to split: choose one delegate, or stake more")
	case slices.Contains(weights, 0):
		return nil, "", fmt.Errorf("the stake is too small for this split: it divides into only %d equal parts, and each delegate needs one; "+
			"make the smallest share larger, choose fewer delegates, or stake more", parts)
	}
	shares := make([]string, len(weights))
	for i, weight := range weights {
		shares[i] = fmt.Sprintf("%.1f%%", float64(whole*weight)/float64(parts))
	}
	return weights, fmt.Sprintf("your stake divides into %d equal parts, so the split is rounded to %s", parts, strings.Join(shares, ", ")), nil
}
