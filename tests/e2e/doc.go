// Package e2e tests Kite as its users meet it: real processes, nodes and a browser, all on 127.0.0.1.
package e2e
