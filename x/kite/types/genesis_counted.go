package types

import "fmt"

// snapshotOf is nil for an election that does not exist or has not started. The elections must be in order.
func (g *GenesisState) snapshotOf(electionID uint64) *Snapshot {
	if electionID == 0 || electionID > uint64(len(g.Elections)) {
		return nil
	}
	return g.Elections[electionID-1].Snapshot
}

func (g *GenesisState) validateSnapshotNumbers() error {
	taken, used := g.Snapshots(), map[uint64]bool{}
	var previous uint64
	for _, n := range g.SnapshotNumbers {
		snapshot := g.snapshotOf(n.ElectionId)
		if snapshot == nil || n.ElectionId <= previous {
			return fmt.Errorf("snapshot numbers: election %d has no snapshot, or is repeated or out of order", n.ElectionId)
		}
		if n.Number == 0 || n.Number > taken || used[n.Number] || snapshot.Number > 0 && snapshot.Number != n.Number {
			return fmt.Errorf("snapshot numbers: that of election %d is out of range, another's, or not its snapshot's", n.ElectionId)
		}
		previous, used[n.Number] = n.ElectionId, true
	}
	return nil
}

func (g *GenesisState) validatePastMultipliers() error {
	taken := g.Snapshots()
	for i, follower := range g.Followers {
		if follower.Past.GetSnapshots() > taken {
			return fmt.Errorf("follower %d: its power changed after more snapshots than were taken", i)
		}
		var previous uint64
		for _, counted := range follower.Past.GetElections() {
			snapshot := g.snapshotOf(counted.ElectionId)
			if snapshot == nil || counted.ElectionId <= previous {
				return fmt.Errorf("follower %d: election %d has no snapshot, or is repeated or out of order", i, counted.ElectionId)
			}
			if counted.Multiplier > snapshot.TotalPower/uint64(follower.Parts) {
				return fmt.Errorf("follower %d: it has more power in election %d than the whole snapshot", i, counted.ElectionId)
			}
			previous = counted.ElectionId
		}
	}
	return nil
}
