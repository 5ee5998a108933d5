package keeper

import (
	"cmp"
	"context"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
	"github.com/kitevote/kite/x/kite/types"
)

// InitGenesis validates and imports the module's state. It must run after x/auth's and x/bank's. If it runs
// before x/staking's, no election starts until the ends of the first blocks have checked every follower's stake.
func (k *Keeper) InitGenesis(goCtx context.Context, genesis *types.GenesisState) error {
	ctx := sdk.UnwrapSDKContext(goCtx)
	if err := genesis.Validate(); err != nil {
		return err
	}
	if err := k.checkPrefixes(genesis); err != nil {
		return err
	}
	if len(genesis.Followers) > 0 && k.staking == nil {
		return types.ErrInvalidGenesis.Wrap("some accounts' power follows their stake, and this app has not called FollowStake")
	}
	// These calls create the accounts.
	k.accounts.GetModuleAccount(ctx, types.EscrowAccount)
	k.accounts.GetModuleAccount(ctx, types.TreasuryAccount)
	params := genesis.Params
	if held := k.bank.GetBalance(ctx, types.EscrowAddress(), params.Denom); held.Amount.LT(genesis.Locked()) {
		return types.ErrInvalidGenesis.Wrapf("stakes, delegations and deposits lock %s, but the bank gives the escrow account %s",
			params.Coin(genesis.Locked()), held)
	}
	// The params must fit the delegates, and the idle clock starts only if the file has none.
	if err := cmp.Or(k.roster.Import(ctx, genesis), k.setParams(ctx, params)); err != nil {
		return err
	}
	if err := kv.Each(genesis.SnapshotNumbers, func(n types.SnapshotNumber) error { return k.snapshotNumbers.Set(ctx, n.ElectionId, n.Number) }); err != nil {
		return err
	}
	return cmp.Or(
		k.totalPower.Set(ctx, genesis.TotalPower()),
		k.keys.Import(ctx, genesis),
		k.committees.Import(ctx, genesis),
		kv.Each(genesis.TopicGrants, func(g types.TopicGrant) error { return k.topicGrants.Set(ctx, g.Topic, g) }),
		kv.Each(genesis.Followers, func(f types.Follower) error { return k.importFollower(ctx, f) }),
		k.ledger.Import(ctx, genesis),
		kv.Each(genesis.Elections, func(r types.ElectionRecord) error { return k.importElection(ctx, r) }),
		k.noiseLedger.Set(ctx, genesis.NoiseLedger),
		kv.Each(genesis.Releases, func(r types.ReleaseRecord) error {
			return cmp.Or(k.releases.Set(ctx, r.Release.Id, r.Release), importShares(ctx, k.releaseShares, r.Release.Id, r.Shares))
		}),
		kv.Each(genesis.NoisyPowers, func(p types.NoisyPower) error { return k.noisyPowers.Set(ctx, p.Slot, p) }),
		kv.Each(genesis.InterimTallies, func(t types.InterimTally) error { return k.interimTallies.Set(ctx, t.ElectionId, t) }),
	)
}

// checkPrefixes refuses addresses of another chain, whose owners could never withdraw here.
func (k *Keeper) checkPrefixes(genesis *types.GenesisState) error {
	check := func(address string) error {
		if _, err := k.parseAccount(address); err != nil {
			return types.ErrInvalidGenesis.Wrap(err.Error())
		}
		return nil
	}
	return cmp.Or(
		kv.Each(genesis.Delegates, func(d types.Delegate) error { return check(d.Address) }),
		kv.Each(genesis.Delegations, func(d types.Delegation) error { return check(d.Delegator) }),
		kv.Each(genesis.Elections, func(r types.ElectionRecord) error { return check(r.Election.Creator) }),
		kv.Each(genesis.Keygen.GetCandidates(), func(c types.Candidate) error { return check(c.Address) }),
		kv.Each(genesis.Committees, func(c types.Committee) error {
			return kv.Each(c.Members, func(m types.Member) error { return check(m.Address) })
		}),
	)
}

func (k *Keeper) importElection(ctx sdk.Context, record types.ElectionRecord) error {
	id := record.Election.Id
	record.Election.Messages = types.StoredMessages(record.Election.Messages)
	if err := cmp.Or(k.electionCount.Set(ctx, id), k.storeElection(ctx, record.Election)); err != nil || record.Snapshot == nil {
		return err
	}
	return cmp.Or(
		k.storeSnapshot(ctx, *record.Snapshot, record.Powers),
		kv.Each(record.Ballots, func(b types.Ballot) error { return k.ballots.Set(ctx, collections.Join(id, b.Slot), b) }),
		kv.Each(record.HolderBallots, func(b types.HolderBallot) error { return k.importHolderBallot(ctx, b) }),
		k.tallies.Set(ctx, id, *record.Tally),
		importShares(ctx, k.shares, id, record.Shares),
		k.importBlindSteps(ctx, record),
	)
}

func importShares(ctx sdk.Context, store collections.Map[indexed, types.DecryptionShare], id uint64, shares []types.DecryptionShare) error {
	return kv.Each(shares, func(s types.DecryptionShare) error { return store.Set(ctx, collections.Join(id, s.Index), s) })
}

// ExportGenesis returns all of the module's state.
func (k *Keeper) ExportGenesis(ctx context.Context) (*types.GenesisState, error) {
	g := &types.GenesisState{Version: types.GenesisVersion}
	var (
		elections []types.Election
		releases  []types.Release
	)
	err := cmp.Or(
		into(&g.Params)(k.params.Get(ctx)),
		k.keys.Export(ctx, g),
		k.committees.Export(ctx, g),
		k.roster.Export(ctx, g),
		k.ledger.Export(ctx, g),
		into(&elections)(kv.Values(ctx, k.elections, nil)),
		into(&g.NoiseLedger)(k.noiseLedger.Get(ctx)),
		into(&releases)(kv.Values(ctx, k.releases, nil)),
		into(&g.NoisyPowers)(kv.Values(ctx, k.noisyPowers, nil)),
		into(&g.InterimTallies)(kv.Values(ctx, k.interimTallies, nil)),
		into(&g.TopicGrants)(kv.Values(ctx, k.topicGrants, nil)),
		k.followers.Export(ctx, g),
	)
	if err != nil {
		return nil, err
	}
	err = k.snapshotNumbers.Walk(ctx, nil, func(electionID, number uint64) (bool, error) {
		g.SnapshotNumbers = append(g.SnapshotNumbers, types.SnapshotNumber{ElectionId: electionID, Number: number})
		return false, nil
	})
	if err != nil {
		return nil, err
	}
	return g, cmp.Or(
		kv.Each(elections, func(e types.Election) error {
			record, err := k.electionRecord(ctx, e)
			g.Elections = append(g.Elections, record)
			return err
		}),
		kv.Each(releases, func(r types.Release) error {
			record, err := k.releaseRecord(ctx, r)
			g.Releases = append(g.Releases, record)
			return err
		}),
	)
}

func (k *Keeper) electionRecord(ctx context.Context, election types.Election) (types.ElectionRecord, error) {
	id, record := election.Id, types.ElectionRecord{Election: k.printable(election)}
	err := cmp.Or(
		into(&record.Snapshot)(kv.Optional(k.snapshots.Get(ctx, id))),
		into(&record.Powers)(kv.Values(ctx, k.snapshotPowers, under(id))),
		into(&record.Ballots)(kv.Values(ctx, k.ballots, under(id))),
		into(&record.HolderBallots)(k.exportHolderBallots(ctx, id)),
		into(&record.Tally)(kv.Optional(k.tallies.Get(ctx, id))),
		into(&record.Shares)(kv.Values(ctx, k.shares, under(id))),
		into(&record.BlindSteps)(k.exportBlindSteps(ctx, election)),
	)
	return record, err
}

func (k *Keeper) releaseRecord(ctx context.Context, release types.Release) (types.ReleaseRecord, error) {
	shares, err := kv.Values(ctx, k.releaseShares, under(release.Id))
	return types.ReleaseRecord{Release: release, Shares: shares}, err
}

// into stores a read's value in target, and passes its error on.
func into[V any](target *V) func(V, error) error {
	return func(value V, err error) error {
		*target = value
		return err
	}
}
