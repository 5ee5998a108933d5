package web

import (
	"sync"
	"time"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// cacheTime is less than a real chain's block, so that a list is never more than one block behind.
const cacheTime = 3 * time.Second

// cache lets a public page's visitors share the long lists, so that their number does not add to the node's work.
type cache struct {
	mutex   sync.Mutex
	entries map[string]*cacheEntry
}

type cacheEntry struct {
	// mutex has the others wait for whoever loads.
	mutex   sync.Mutex
	value   any
	expires time.Time
}

func (c *cache) entry(key string) *cacheEntry {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for other, entry := range c.entries {
		if other != key && entry.mutex.TryLock() {
			if time.Now().After(entry.expires) {
				delete(c.entries, other)
			}
			entry.mutex.Unlock()
		}
	}
	if c.entries[key] == nil {
		if c.entries == nil {
			c.entries = map[string]*cacheEntry{}
		}
		c.entries[key] = new(cacheEntry)
	}
	return c.entries[key]
}

func (c *cache) put(key string, value any) {
	entry := c.entry(key)
	entry.mutex.Lock()
	defer entry.mutex.Unlock()
	entry.value, entry.expires = value, time.Now().Add(cacheTime)
}

// clear follows a transaction, so that its sender sees what it did.
func (c *cache) clear() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries = nil
}

// cached is for what is the same for every visitor. Nobody may change what it returns.
func cached[T any](v *visit, key string, load func() (T, error)) (T, error) {
	if !v.server.config.Public {
		return load()
	}
	entry := v.server.cache.entry(key)
	entry.mutex.Lock()
	defer entry.mutex.Unlock()
	if value, ok := entry.value.(T); ok && time.Now().Before(entry.expires) {
		return value, nil
	}
	value, err := load()
	if err == nil {
		entry.value, entry.expires = value, time.Now().Add(cacheTime)
	}
	return value, err
}

// names is every delegate, without its statement.
type names struct {
	byAddress map[string]types.Delegate
	twins     display.Lookalikes
}

func (v *visit) names() (names, error) {
	return cached(v, "names", func() (names, error) {
		delegates, err := ask.Names(v.ctx, v.Query())
		return names{ask.ByAddress(delegates), display.NewLookalikes(delegates)}, err
	})
}
