package keeper

import (
	"cosmossdk.io/collections"
	corestore "cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/kitevote/kite/x/kite/keeper/internal/book"
	"github.com/kitevote/kite/x/kite/keeper/internal/circuitkeys"
	"github.com/kitevote/kite/x/kite/keeper/internal/keygen"
	"github.com/kitevote/kite/x/kite/keeper/internal/ledger"
	"github.com/kitevote/kite/x/kite/keeper/internal/reads"
	"github.com/kitevote/kite/x/kite/keeper/internal/roster"
	"github.com/kitevote/kite/x/kite/keeper/internal/stake"
	"github.com/kitevote/kite/x/kite/types"
)

// indexed is the key of an election's or release's item: the id, then a slot or a member's index.
type indexed = collections.Pair[uint64, uint32]

// voterKey is an election's id, then a holder's address.
type voterKey = collections.Pair[uint64, string]

// state is the store's layout. The prefixes are a stored format: changing one needs a migration.
type state struct {
	schema collections.Schema

	// These parts keep invariants of their own, so each holds its collections out of reach. Their prefixes are:
	keys       *circuitkeys.Store // 2 to 6
	committees *keygen.Machine    // 10 to 13
	roster     *roster.Roster     // 20 to 26
	followers  *stake.Followers   // 34 and 35
	ledger     *ledger.Ledger     // 30, 31, 33 and 36
	book       *book.Book         // 70 to 72

	params collections.Item[types.Params]

	totalPower collections.Sequence
	// A holder's ballot is stored apart from its delegation, which a change of the ballot neither reads nor writes.
	holderBallots    collections.Map[voterKey, types.HolderBallot]
	votedDelegations collections.Map[voterKey, types.Delegation]
	// snapshotNumbers is keyed by election, and has every snapshot taken since version 3.
	snapshotNumbers collections.Map[uint64, uint64]

	elections     collections.Map[uint64, types.Election]
	electionCount collections.Sequence
	// openElections gives each election that has not ended the Unix nanoseconds of its deadline.
	openElections  collections.Map[uint64, int64]
	snapshots      collections.Map[uint64, types.Snapshot]
	snapshotCount  collections.Sequence
	snapshotPowers collections.Map[indexed, types.EncryptedPower]
	ballots        collections.Map[indexed, types.Ballot]
	tallies        collections.Map[uint64, types.Tally]
	shares         collections.Map[indexed, types.DecryptionShare]
	topicGrants    collections.Map[string, types.TopicGrant]

	noiseLedger    collections.Item[types.NoiseLedger]
	releases       collections.Map[uint64, types.Release]
	releaseShares  collections.Map[indexed, types.DecryptionShare]
	noisyPowers    collections.Map[uint32, types.NoisyPower]
	interimTallies collections.Map[uint64, types.InterimTally]

	// blindTallies holds the blind elections that wait for their result, and no others.
	blindTallies collections.Map[uint64, types.BlindTally]
	// blindSteps numbers each election's steps from 0.
	blindSteps collections.Map[indexed, types.BlindStep]

	// unitVectors repeats those of the confidential ballots, uncompressed, since every holder's proof reads them.
	unitVectors collections.Map[indexed, []byte]
	// lentVotes has one for each holder with a read or a ballot in a confidential election.
	lentVotes collections.Map[voterKey, types.LentVoteRecord]
	reads     *reads.Desk // 82 to 84

	// govFromKey is the first committee key that counts for x/gov. It is there exactly while count_for_gov is on.
	govFromKey collections.Item[uint64]
	// govCounts is keyed by proposal and round, and holds gives the round of each proposal that is held.
	govCounts collections.Map[indexed, types.GovCount]
	holds     collections.Map[uint64, uint32]
	// govDeductions has the power that is yet to be taken out of a held proposal's cells.
	govDeductions collections.Map[voterKey, uint64]
	govTallies    collections.Map[uint64, types.BlindTally]
	govSteps      collections.Map[govStepKey, types.BlindStep]
}

func newState(cdc codec.BinaryCodec, store corestore.KVStoreService, canonical func(address string) (string, error)) state {
	var (
		b          = collections.NewSchemaBuilder(store)
		prefix     = collections.NewPrefix[int]
		id         = collections.Uint64Key
		slot       = collections.Uint32Key
		text       = collections.StringKey
		indexedKey = collections.PairKeyCodec(id, slot)
	)
	s := state{
		params: collections.NewItem(b, prefix(1), "params", codec.CollValue[types.Params](cdc)),

		totalPower:       collections.NewSequence(b, prefix(32), "total_power"),
		holderBallots:    collections.NewMap(b, prefix(37), "holder_ballots", collections.PairKeyCodec(id, text), codec.CollValue[types.HolderBallot](cdc)),
		votedDelegations: collections.NewMap(b, prefix(38), "voted_delegations", collections.PairKeyCodec(id, text), codec.CollValue[types.Delegation](cdc)),
		snapshotNumbers:  collections.NewMap(b, prefix(39), "snapshot_numbers", id, collections.Uint64Value),

		elections:      collections.NewMap(b, prefix(40), "elections", id, codec.CollValue[types.Election](cdc)),
		electionCount:  collections.NewSequence(b, prefix(41), "election_count"),
		openElections:  collections.NewMap(b, prefix(42), "open_elections", id, collections.Int64Value),
		snapshots:      collections.NewMap(b, prefix(43), "snapshots", id, codec.CollValue[types.Snapshot](cdc)),
		snapshotCount:  collections.NewSequence(b, prefix(44), "snapshot_count"),
		snapshotPowers: collections.NewMap(b, prefix(45), "snapshot_powers", indexedKey, codec.CollValue[types.EncryptedPower](cdc)),
		ballots:        collections.NewMap(b, prefix(46), "ballots", indexedKey, codec.CollValue[types.Ballot](cdc)),
		tallies:        collections.NewMap(b, prefix(47), "tallies", id, codec.CollValue[types.Tally](cdc)),
		shares:         collections.NewMap(b, prefix(48), "shares", indexedKey, codec.CollValue[types.DecryptionShare](cdc)),
		topicGrants:    collections.NewMap(b, prefix(49), "topic_grants", text, codec.CollValue[types.TopicGrant](cdc)),

		noiseLedger:    collections.NewItem(b, prefix(50), "noise_ledger", codec.CollValue[types.NoiseLedger](cdc)),
		releases:       collections.NewMap(b, prefix(51), "releases", id, codec.CollValue[types.Release](cdc)),
		releaseShares:  collections.NewMap(b, prefix(52), "release_shares", indexedKey, codec.CollValue[types.DecryptionShare](cdc)),
		noisyPowers:    collections.NewMap(b, prefix(53), "noisy_powers", slot, codec.CollValue[types.NoisyPower](cdc)),
		interimTallies: collections.NewMap(b, prefix(54), "interim_tallies", id, codec.CollValue[types.InterimTally](cdc)),

		blindTallies: collections.NewMap(b, prefix(60), "blind_tallies", id, codec.CollValue[types.BlindTally](cdc)),
		blindSteps:   collections.NewMap(b, prefix(61), "blind_steps", indexedKey, codec.CollValue[types.BlindStep](cdc)),

		unitVectors: collections.NewMap(b, prefix(80), "unit_vectors", indexedKey, collections.BytesValue),
		lentVotes:   collections.NewMap(b, prefix(81), "lent_votes", collections.PairKeyCodec(id, text), codec.CollValue[types.LentVoteRecord](cdc)),
		reads:       reads.New(b, cdc),

		govFromKey:    collections.NewItem(b, prefix(73), "gov_from_key", collections.Uint64Value),
		govCounts:     collections.NewMap(b, prefix(74), "gov_counts", indexedKey, codec.CollValue[types.GovCount](cdc)),
		holds:         collections.NewMap(b, prefix(75), "gov_holds", id, collections.Uint32Value),
		govDeductions: collections.NewMap(b, prefix(76), "gov_deductions", collections.PairKeyCodec(id, text), collections.Uint64Value),
		govTallies:    collections.NewMap(b, prefix(77), "gov_tallies", id, codec.CollValue[types.BlindTally](cdc)),
		govSteps:      collections.NewMap(b, prefix(78), "gov_steps", collections.PairKeyCodec(collections.BytesKey, slot), codec.CollValue[types.BlindStep](cdc)),
	}
	s.keys = circuitkeys.New(b, cdc, s.params.Get)
	s.committees = keygen.New(b, cdc, s.params.Get, canonical)
	s.roster = roster.New(b, cdc, s.snapshotCount.Peek)
	s.book = book.New(b, cdc)
	s.followers = stake.NewFollowers(b, cdc)
	s.ledger = ledger.New(b, cdc, s.followers, s.params.Get, s.snapshotCount.Peek)
	var err error
	if s.schema, err = b.Build(); err != nil {
		panic(err)
	}
	return s
}

// under is the range of one election's or release's items.
func under(id uint64) collections.Ranger[indexed] {
	return collections.NewPrefixedPairRange[uint64, uint32](id)
}
