package keeper

import (
	"context"

	"cosmossdk.io/collections"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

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
	k.claimAccount(ctx, types.EscrowAccount)
	k.claimAccount(ctx, types.TreasuryAccount)
	params := genesis.Params
	if held := k.bank.GetBalance(ctx, types.EscrowAddress(), params.Denom); held.Amount.LT(genesis.Locked()) {
		return types.ErrInvalidGenesis.Wrapf("stakes, delegations and deposits lock %s, but the bank gives the escrow account %s",
			params.Coin(genesis.Locked()), held)
	}
	// The params must fit the delegates, and the idle clock starts only if the file has none.
	if err := k.roster.Import(ctx, genesis); err != nil {
		return err
	}
	if err := k.setParams(ctx, params); err != nil {
		return err
	}
	if err := k.totalPower.Set(ctx, genesis.TotalPower()); err != nil {
		return err
	}
	// The ledger reads the followers, and an election's blind steps are replayed against the committees.
	for _, importPart := range []func(sdk.Context, *types.GenesisState) error{
		k.keys.Import, k.committees.Import, k.importFollowers, k.ledger.Import, k.importElections, k.importReads,
		k.importReleases, k.importLending, k.importGovCounts,
	} {
		if err := importPart(ctx, genesis); err != nil {
			return err
		}
	}
	return kv.Each(genesis.TopicGrants, func(g types.TopicGrant) error { return k.topicGrants.Set(ctx, g.Topic, g) })
}

// accountStore is the part of x/auth that types.AccountKeeper does not ask for.
type accountStore interface {
	GetAccount(ctx context.Context, address sdk.AccAddress) sdk.AccountI
	SetAccount(ctx context.Context, account sdk.AccountI)
}

// claimAccount creates a module account. On a chain that adds Kite, anyone could have paid its address beforehand,
// which leaves an ordinary account there, on which x/auth would panic.
func (k *Keeper) claimAccount(ctx sdk.Context, name string) {
	if store, ok := k.accounts.(accountStore); ok {
		existing := store.GetAccount(ctx, k.accounts.GetModuleAddress(name))
		if _, isModule := existing.(sdk.ModuleAccountI); existing != nil && !isModule {
			store.SetAccount(ctx, authtypes.NewModuleAccount(authtypes.NewBaseAccount(existing.GetAddress(), nil, existing.GetAccountNumber(), 0), name))
		}
	}
	k.accounts.GetModuleAccount(ctx, name)
}

// checkPrefixes refuses addresses of another chain, whose owners could never withdraw here.
func (k *Keeper) checkPrefixes(genesis *types.GenesisState) error {
	var addresses []string
	for _, delegate := range genesis.Delegates {
		addresses = append(addresses, delegate.Address)
	}
	for _, delegation := range genesis.Delegations {
		addresses = append(addresses, delegation.Delegator)
	}
	for _, record := range genesis.Elections {
		addresses = append(addresses, record.Election.Creator)
	}
	for _, record := range genesis.Reads {
		addresses = append(addresses, record.Read.Reader)
	}
	if genesis.Keygen != nil {
		addresses = append(addresses, genesis.Keygen.Addresses()...)
	}
	for _, committee := range genesis.Committees {
		for _, member := range committee.Members {
			addresses = append(addresses, member.Address)
		}
	}
	for _, address := range addresses {
		if _, err := k.parseAccount(address); err != nil {
			return types.ErrInvalidGenesis.Wrap(err.Error())
		}
	}
	return nil
}

func (k *Keeper) importFollowers(ctx sdk.Context, g *types.GenesisState) error {
	return kv.Each(g.Followers, func(f types.Follower) error { return k.importFollower(ctx, f) })
}

func (k *Keeper) importElections(ctx sdk.Context, g *types.GenesisState) error {
	if err := kv.Each(g.SnapshotNumbers, func(n types.SnapshotNumber) error { return k.snapshotNumbers.Set(ctx, n.ElectionId, n.Number) }); err != nil {
		return err
	}
	return kv.Each(g.Elections, func(r types.ElectionRecord) error { return k.importElection(ctx, r) })
}

func (k *Keeper) importElection(ctx sdk.Context, record types.ElectionRecord) error {
	id := record.Election.Id
	record.Election.Messages = types.StoredMessages(record.Election.Messages)
	if err := k.electionCount.Set(ctx, id); err != nil {
		return err
	}
	if err := k.storeElection(ctx, record.Election); err != nil || record.Snapshot == nil {
		return err
	}
	if err := k.storeSnapshot(ctx, *record.Snapshot, record.Powers, *record.Tally); err != nil {
		return err
	}
	if err := kv.Each(record.Ballots, func(b types.Ballot) error { return k.importBallot(ctx, b) }); err != nil {
		return err
	}
	if err := kv.Each(record.HolderBallots, func(b types.HolderBallot) error { return k.importHolderBallot(ctx, b) }); err != nil {
		return err
	}
	if err := importShares(ctx, k.shares, id, record.Shares); err != nil {
		return err
	}
	return k.importBlindSteps(ctx, record)
}

func (k *Keeper) importBallot(ctx sdk.Context, ballot types.Ballot) error {
	key := collections.Join(ballot.ElectionId, ballot.Slot)
	if err := k.ballots.Set(ctx, key, ballot); err != nil || ballot.UnitProof == nil {
		return err
	}
	unit, err := kv.Vector(ctx, ballot.UnitVector, int(cellCount(ballot.UnitVector)))
	if err != nil {
		return err
	}
	return k.unitVectors.Set(ctx, key, unit.ExpandedBytes())
}

func (k *Keeper) importReleases(ctx sdk.Context, g *types.GenesisState) error {
	for _, r := range g.Releases {
		if err := k.releases.Set(ctx, r.Release.Id, r.Release); err != nil {
			return err
		}
		if err := importShares(ctx, k.releaseShares, r.Release.Id, r.Shares); err != nil {
			return err
		}
	}
	if err := kv.Each(g.NoisyPowers, func(p types.NoisyPower) error { return k.noisyPowers.Set(ctx, p.Slot, p) }); err != nil {
		return err
	}
	if err := kv.Each(g.InterimTallies, func(t types.InterimTally) error { return k.interimTallies.Set(ctx, t.ElectionId, t) }); err != nil {
		return err
	}
	return k.noiseLedger.Set(ctx, g.NoiseLedger)
}

func importShares(ctx sdk.Context, store collections.Map[indexed, types.DecryptionShare], id uint64, shares []types.DecryptionShare) error {
	return kv.Each(shares, func(s types.DecryptionShare) error { return store.Set(ctx, collections.Join(id, s.Index), s) })
}

// ExportGenesis returns all of the module's state.
func (k *Keeper) ExportGenesis(ctx context.Context) (*types.GenesisState, error) {
	params, err := k.params.Get(ctx)
	if err != nil {
		return nil, err
	}
	g := &types.GenesisState{Version: types.GenesisVersion, Params: params}
	for _, exportPart := range []func(context.Context, *types.GenesisState) error{
		k.keys.Export, k.committees.Export, k.roster.Export, k.followers.Export, k.ledger.Export, k.exportElections, k.exportReleases,
		k.exportReads, k.exportLending, k.exportGovCounts,
	} {
		if err := exportPart(ctx, g); err != nil {
			return nil, err
		}
	}
	g.TopicGrants, err = kv.Values(ctx, k.topicGrants, nil)
	return g, err
}

func (k *Keeper) exportElections(ctx context.Context, g *types.GenesisState) error {
	elections, err := kv.Values(ctx, k.elections, nil)
	if err != nil {
		return err
	}
	for _, election := range elections {
		record, err := k.electionRecord(ctx, election)
		if err != nil {
			return err
		}
		g.Elections = append(g.Elections, record)
	}
	return k.snapshotNumbers.Walk(ctx, nil, func(electionID, number uint64) (bool, error) {
		g.SnapshotNumbers = append(g.SnapshotNumbers, types.SnapshotNumber{ElectionId: electionID, Number: number})
		return false, nil
	})
}

func (k *Keeper) electionRecord(ctx context.Context, election types.Election) (record types.ElectionRecord, err error) {
	id := election.Id
	record.Election = k.printable(election)
	if record.Snapshot, err = kv.Optional(k.snapshots.Get(ctx, id)); err != nil {
		return record, err
	}
	if record.Powers, err = kv.Values(ctx, k.snapshotPowers, under(id)); err != nil {
		return record, err
	}
	if record.Ballots, err = kv.Values(ctx, k.ballots, under(id)); err != nil {
		return record, err
	}
	if record.HolderBallots, err = k.exportHolderBallots(ctx, id); err != nil {
		return record, err
	}
	if record.Tally, err = kv.Optional(k.tallies.Get(ctx, id)); err != nil {
		return record, err
	}
	if record.Shares, err = kv.Values(ctx, k.shares, under(id)); err != nil {
		return record, err
	}
	if record.BlindSteps, err = kv.Values(ctx, k.blindSteps, under(id)); err != nil {
		return record, err
	}
	record.BlindSteps, err = k.withoutUnfinishedMask(ctx, election.Phase == types.PHASE_TALLYING, record.BlindSteps)
	return record, err
}

func (k *Keeper) exportReleases(ctx context.Context, g *types.GenesisState) error {
	releases, err := kv.Values(ctx, k.releases, nil)
	if err != nil {
		return err
	}
	for _, release := range releases {
		record, err := k.releaseRecord(ctx, release)
		if err != nil {
			return err
		}
		g.Releases = append(g.Releases, record)
	}
	if g.NoisyPowers, err = kv.Values(ctx, k.noisyPowers, nil); err != nil {
		return err
	}
	if g.InterimTallies, err = kv.Values(ctx, k.interimTallies, nil); err != nil {
		return err
	}
	g.NoiseLedger, err = k.noiseLedger.Get(ctx)
	return err
}

func (k *Keeper) releaseRecord(ctx context.Context, release types.Release) (types.ReleaseRecord, error) {
	shares, err := kv.Values(ctx, k.releaseShares, under(release.Id))
	return types.ReleaseRecord{Release: release, Shares: shares}, err
}
