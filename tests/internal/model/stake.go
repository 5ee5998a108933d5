package model

import "slices"

func (w *World) mayFollow(account string) bool { return w.Rules.FollowStake && w.Bonded[account] > 0 }

// Parts is how many parts a delegation of the account's stake has now.
func (w *World) Parts(account string) uint64 { return min(max(w.Bonded[account]/100, 1), 100) }

// ofEachPart is the power that each part of a follower's stake could have now.
func (w *World) ofEachPart(account string) uint64 {
	if h := w.Holdings[account]; h != nil {
		return w.Bonded[account] / h.Topics[""].Sum()
	}
	return w.Bonded[account]
}

// Moved notes that an account has fewer or more shares with a validator that it had some with.
func (w *World) Moved(account string) {
	if w.Followed[account] > 0 {
		w.moved = append(w.moved, account)
	}
}

func (w *World) forget(account string) {
	same := func(other string) bool { return other == account }
	w.moved, w.unbacked = slices.DeleteFunc(w.moved, same), slices.DeleteFunc(w.unbacked, same)
}

// Restart is an import. Whoever has more power than stake holds up elections until it has been lowered.
func (w *World) Restart() {
	for account, power := range w.Followed {
		if w.ofEachPart(account) < power {
			w.moved, w.unbacked = append(w.moved, account), append(w.unbacked, account)
		}
	}
}

// Sync brings an account's power to its stake.
func (w *World) Sync(sender, account string) bool {
	from, follows := w.Followed[account]
	if !follows {
		return false
	}
	to, h := w.ofEachPart(account), w.Holdings[account]
	if to > from && (sender != account || !w.Rules.FollowStake || h != nil && h.Stale) {
		return false
	}
	w.Followed[account] = to
	w.forget(account)
	return true
}

func (w *World) lowerMoved() {
	for _, account := range w.moved {
		w.Followed[account] = min(w.Followed[account], w.ofEachPart(account))
	}
	w.moved, w.unbacked = nil, nil
}

func (w *World) unfollow(account string) {
	delete(w.Followed, account)
	w.forget(account)
}
