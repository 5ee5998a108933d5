// Package docs carries the description of Kite's REST queries, so that a node can serve it.
package docs

import _ "embed" // for go:embed

// OpenAPI is openapi.json, which `make proto` generates.
//
//go:embed openapi.json
var OpenAPI string
