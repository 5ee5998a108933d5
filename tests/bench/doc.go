// Package bench measures Kite against its targets, each a ratio within one run. Run it with `make bench`;
// docs/performance.md has the method and the figures.
package bench
