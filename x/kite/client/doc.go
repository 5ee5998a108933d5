// Package client is the Go client of a Kite chain. The command line, the web page and the committee's
// daemon all go through it.
//
// A Client acts as one account. Most messages need nothing but their fields, and go straight to
// [Client.Send]. Delegations and ballots need the chain's state and perhaps a proof, so they are prepared
// first, by [Client.PrepareDelegation] and [Client.PrepareVote]. Between preparing and sending, a caller
// can show what becomes public, ask [Client.Estimate] for the fee, or take [Client.UnsignedTx] elsewhere
// to be signed.
//
// # What the node learns
//
// Nothing that the client asks or sends depends on whom the holder chose. It fetches whole lists of
// delegates and ballots, and picks locally. The exception is an anonymity set smaller than the whole, which
// must hold the choice, and comes with a warning.
//
// # Files
//
// Under the home directory:
//
//	kite/keys/                     proving keys, named by hash; safe to delete
//	kite/receipts/ADDRESS/         one receipt for each delegation or private ballot ever prepared
//	kite/receipts/ADDRESS/sets/    anonymity sets that were drawn, so that a retry repeats them
//
// A receipt is on disk before its message leaves the process, and is named after that message, so no crash
// or failed attempt can replace the receipt of what is on chain. Receipts are the only record of a choice.
// Without them the holder forgets whom it chose, and can still move or withdraw its tokens.
//
// # Errors
//
// What the chain refuses, in a query, a simulation or a block, matches its registered error with errors.Is.
package client
