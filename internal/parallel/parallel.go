// Package parallel spreads work over GOMAXPROCS threads.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each runs task(0) to task(n−1) on up to GOMAXPROCS threads, the caller's
// among them. Tasks are handed out in rising order.
func Each(n int, task func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := next.Add(1) - 1; i < int64(n); i = next.Add(1) - 1 {
			task(int(i))
		}
	}
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
}

// Batches covers [0, n) with ranges of the given size, in parallel. An input
// that fits one range starts no thread.
func Batches(n, size int, task func(from, to int)) {
	Each((n+size-1)/size, func(i int) { task(i*size, min((i+1)*size, n)) })
}
