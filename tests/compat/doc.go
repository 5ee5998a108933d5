// Package compat tests that this source keeps what each release promised: its Go API, protos, REST routes,
// commands, flags, error codes and circuits. The upgrade of a running chain is tested in package e2e.
package compat
