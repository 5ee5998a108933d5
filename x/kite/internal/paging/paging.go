// Package paging reads a node's lists to their end, and gives up on a node whose list has none.
package paging

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/cosmos/cosmos-sdk/types/query"
)

// Bound is the most pages that a list may take.
type Bound int

const (
	// Capped is for a list whose length the chain limits. It is several times what the largest snapshot takes.
	Capped Bound = 256
	// Growing is for a list that only ever grows, such as the elections. It is a million of the largest items.
	Growing Bound = 1 << 16
)

// largestPage is more than any list gives at once. The node cuts it to what fits in a reply.
const largestPage = 4096

// Each calls read for one page after another, until the list ends. The list's keys must rise.
func Each(bound Bound, read func(*query.PageRequest) (*query.PageResponse, error)) error {
	var key []byte
	for range bound {
		page, err := read(&query.PageRequest{Key: key, Limit: largestPage})
		if err != nil || len(page.GetNextKey()) == 0 {
			return err
		}
		if bytes.Compare(page.NextKey, key) <= 0 {
			return errors.New("the node's pages do not advance: try another node")
		}
		key = page.NextKey
	}
	return fmt.Errorf("the node's list runs past %d pages; try another node", bound)
}

// All is Each for a caller that wants the items.
func All[T any](bound Bound, fetch func(*query.PageRequest) ([]T, *query.PageResponse, error)) ([]T, error) {
	var all []T
	err := Each(bound, func(request *query.PageRequest) (*query.PageResponse, error) {
		items, page, err := fetch(request)
		all = append(all, items...)
		return page, err
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}
