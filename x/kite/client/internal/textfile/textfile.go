// Package textfile has moved to the module's own internal folder.
package textfile

import "github.com/kitevote/kite/internal/textfile"

// These are the moved package's.
var (
	Read       = textfile.Read
	DecodeJSON = textfile.DecodeJSON
)
