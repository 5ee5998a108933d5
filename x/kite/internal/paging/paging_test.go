package paging

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/types/query"
)

func TestAllJoinsThePagesInOrder(t *testing.T) {
	next := map[string]string{"": "b", "b": "c"}
	keys, err := All(Capped, func(page *query.PageRequest) ([]string, *query.PageResponse, error) {
		return []string{string(page.Key)}, &query.PageResponse{NextKey: []byte(next[string(page.Key)])}, nil
	})
	require.NoError(t, err)
	require.Equal(t, []string{"", "b", "c"}, keys)
}

func TestAFaultyNodeEndsTheList(t *testing.T) {
	for want, test := range map[string]struct {
		next  func(key []byte) ([]byte, error)
		calls int
	}{
		"do not advance":      {func([]byte) ([]byte, error) { return []byte{7}, nil }, 2},
		"runs past 256 pages": {func(key []byte) ([]byte, error) { return append(key, 1), nil }, 256},
		"unreachable":         {func([]byte) ([]byte, error) { return []byte{7}, errors.New("unreachable") }, 1},
	} {
		calls := 0
		items, err := All(Capped, func(page *query.PageRequest) ([]int, *query.PageResponse, error) {
			calls++
			next, err := test.next(page.Key)
			return []int{calls}, &query.PageResponse{NextKey: next}, err
		})
		require.ErrorContains(t, err, want)
		require.Nil(t, items)
		require.Equal(t, test.calls, calls, want)
	}
}
