// Package edition numbers the rules of kited that no module's version covers, such as the SDK's own.
package edition

// Current goes up with each release that cannot share a chain with the one before, whether or not a module's
// version does. That is what lets the release apply an upgrade plan, at which the one before stops.
// It is a variable so that a test can play the next release.
var Current uint64 = 1
