package keeper

import (
	"slices"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/noise"
	"github.com/kitevote/kite/x/kite/types"
)

// maxDropsPerBlock bounds the clean-up of a large round that the committee let lapse.
const maxDropsPerBlock = 32

// advanceReleases drops releases that can no longer finish, and opens those that are due once none is left.
func (k *Keeper) advanceReleases(ctx sdk.Context) error {
	committee, err := k.committees.Find(ctx)
	if err != nil || committee == nil {
		return err
	}
	var lapsed []uint64
	busy := false
	// Open releases all come from one block, so the first that is live speaks for the rest.
	err = k.releases.Walk(ctx, nil, func(id uint64, release types.Release) (bool, error) {
		busy = live(ctx, release, *committee) || len(lapsed) == maxDropsPerBlock
		if !busy {
			lapsed = append(lapsed, id)
		}
		return busy, nil
	})
	if err != nil {
		return err
	}
	for _, id := range lapsed {
		if err := k.closeRelease(ctx, id, nil); err != nil {
			return err
		}
	}
	if busy {
		return nil
	}
	// A new committee would void the releases, and their budget would stay spent.
	if round, err := k.committees.Round(ctx); err != nil || round == nil || round.Open() {
		return err
	}
	return k.openDueReleases(ctx, *committee)
}

func live(ctx sdk.Context, release types.Release, committee types.Committee) bool {
	return release.Epoch == committee.Epoch && ctx.BlockTime().Before(release.Deadline)
}

// schedule is what one block's releases share.
type schedule struct {
	params    types.NoiseParams
	ledger    types.NoiseLedger
	committee types.Committee
}

func (k *Keeper) openDueReleases(ctx sdk.Context, committee types.Committee) error {
	params, err := k.params.Get(ctx)
	if err != nil {
		return err
	}
	ledger, err := k.noiseLedger.Get(ctx)
	if err != nil {
		return err
	}
	s := &schedule{params: params.Noise, ledger: ledger, committee: committee}
	now := ctx.BlockTime()
	due := func(last *time.Time, interval time.Duration) bool {
		return interval > 0 && s.affordable() && (last == nil || !now.Before(last.Add(interval)))
	}
	if due(ledger.LastPowersAt, s.params.PowersInterval) {
		s.ledger.LastPowersAt = &now
		if err := k.openPowerReleases(ctx, s); err != nil {
			return err
		}
	}
	if due(ledger.LastInterimAt, s.params.InterimInterval) {
		s.ledger.LastInterimAt = &now
		if err := k.openInterimReleases(ctx, s); err != nil {
			return err
		}
	}
	if s.ledger == ledger {
		return nil
	}
	return k.noiseLedger.Set(ctx, s.ledger)
}

func (s *schedule) affordable() bool {
	budget, spent := s.params.BudgetMilliEpsilon, s.ledger.SpentMilliEpsilon
	return spent <= budget && s.params.MilliEpsilon <= budget-spent
}

// openPowerReleases spends ε once for all its pages: they are one vector, taken at one moment.
func (k *Keeper) openPowerReleases(ctx sdk.Context, s *schedule) error {
	powers, err := k.activePowers(ctx, s.committee.KeyId, "")
	if err != nil || len(powers) == 0 {
		return err
	}
	s.ledger.SpentMilliEpsilon += s.params.MilliEpsilon
	for page := range slices.Chunk(powers, noise.MaxCells) {
		var release types.Release
		for _, power := range page {
			release.Slots = append(release.Slots, power.Slot)
			release.Cells = append(release.Cells, power.Ciphertext...)
		}
		if err := k.openRelease(ctx, s, release, 1); err != nil {
			return err
		}
	}
	return nil
}

func (k *Keeper) openInterimReleases(ctx sdk.Context, s *schedule) error {
	open, err := k.listOpenElections(ctx)
	if err != nil {
		return err
	}
	for _, entry := range open {
		election, err := k.Election(ctx, entry.Key)
		if err != nil {
			return err
		}
		if election.Phase != types.PHASE_VOTING || !election.Terms.InterimTallies || !s.affordable() {
			continue
		}
		sum, err := k.tallies.Get(ctx, election.Id)
		if err == nil && (sum.Ballots > 0 || sum.HolderBallots > 0) {
			s.ledger.SpentMilliEpsilon += s.params.MilliEpsilon
			err = k.openRelease(ctx, s, types.Release{ElectionId: election.Id, Cells: sum.Cells}, max(election.Ranks, 1))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (k *Keeper) openRelease(ctx sdk.Context, s *schedule, release types.Release, columns uint32) (err error) {
	if release.ElectionId == 0 {
		release.TotalPower, err = k.totalPower.Peek(ctx)
	} else {
		var snapshot types.Snapshot
		snapshot, err = k.snapshots.Get(ctx, release.ElectionId)
		release.TotalPower = snapshot.TotalPower
	}
	if err != nil {
		return err
	}
	s.ledger.LastReleaseId++
	release.Id, release.Epoch = s.ledger.LastReleaseId, s.committee.Epoch
	release.Law = s.params.Law(columns, s.committee.Threshold)
	release.OpenedAt, release.Deadline = ctx.BlockTime(), ctx.BlockTime().Add(s.params.ReleaseWindow)
	return k.storeRelease(ctx, release, &types.EventReleaseOpened{ReleaseId: release.Id, ElectionId: release.ElectionId})
}

// storeRelease also says what has changed.
func (k *Keeper) storeRelease(ctx sdk.Context, release types.Release, event sdk.Msg) error {
	if err := k.releases.Set(ctx, release.Id, release); err != nil {
		return err
	}
	return emit(ctx, event)
}

func (k *Keeper) closeRelease(ctx sdk.Context, id uint64, figures []int64) error {
	if err := k.releaseShares.Clear(ctx, under(id)); err != nil {
		return err
	}
	if err := k.releases.Remove(ctx, id); err != nil {
		return err
	}
	return emit(ctx, &types.EventReleaseClosed{ReleaseId: id, Figures: figures})
}
