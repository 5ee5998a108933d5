package holder

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func slotsUpTo(n uint32) (slots []uint32) {
	for slot := range n {
		slots = append(slots, slot)
	}
	return slots
}

func TestASmallSetIsReusedWhereItCanBe(t *testing.T) {
	request := setRequest{size: 3, chosen: []uint32{7}, active: slotsUpTo(1000), current: [][]uint32{{2, 7, 900}}}
	set, isNew := request.pick(nil)
	require.Equal(t, request.current[0], set)
	require.False(t, isNew)

	request.size = 5
	grown, _ := request.pick(nil)
	require.Subset(t, grown, request.current[0], "a larger set that dropped decoys could be intersected with the old one")

	request.chosen = []uint32{8, 500}
	drawn, isNew := request.pick(nil)
	require.True(t, isNew)
	require.Len(t, slices.Compact(slices.Clone(drawn)), 5)
	require.True(t, slices.IsSorted(drawn))
	require.Subset(t, drawn, request.chosen)
	retried, isNew := request.pick([][]uint32{drawn})
	require.Equal(t, drawn, retried)
	require.False(t, isNew)
}

func TestEveryActiveDelegateCanBeADecoy(t *testing.T) {
	request, seen := setRequest{size: 2, chosen: []uint32{4}, active: []uint32{1, 4, 6, 9}}, map[uint32]bool{}
	for range 200 {
		set, _ := request.pick(nil)
		seen[set[0]], seen[set[1]] = true, true
	}
	require.Equal(t, map[uint32]bool{1: true, 4: true, 6: true, 9: true}, seen)
}

func TestSetSizeAndItsWarning(t *testing.T) {
	for _, test := range []struct{ requested, active, want int }{{0, 30, 30}, {0, 2000, 1024}, {5, 30, 5}, {50, 30, 30}} {
		size, err := setSize(test.requested, 2, test.active, 1024)
		require.NoError(t, err)
		require.Equal(t, test.want, size)
	}
	for _, requested := range []int{-1, 1, 1025} {
		_, err := setSize(requested, 2, 30, 1024)
		require.ErrorAs(t, err, new(SetSizeError))
	}
	require.Empty(t, setWarning(slotsUpTo(9), slotsUpTo(9), 1))
	require.Contains(t, setWarning(slotsUpTo(3), slotsUpTo(9), 1), "only 3 of the 9")
	require.Contains(t, setWarning(slotsUpTo(2), slotsUpTo(2), 2), "hides nothing")
}
