package simulation

import "github.com/kitevote/kite/x/kite/types"

// follow has an account lend its stake, or bring its power in step with it, if the app lets power follow stake.
// The SDK's own operations add to that stake, unbond it, move it and slash it.
func (t *turn) follow() {
	sender := t.anyone()
	stake, err := t.query.Stake(t.Context, &types.QueryStakeRequest{Address: sender})
	if types.ErrNoStaking.Is(err) || must(stake, err).Power == 0 || t.committee == nil || len(t.delegates()) == 0 || t.isDelegate(sender) {
		return
	}
	topic, parts := "", stake.Parts
	if stake.Follower != nil {
		if t.R.Intn(2) == 0 {
			t.send(sender, &types.MsgSyncStake{Sender: sender})
			return
		}
		if topic, _ = pick(t, topics); topic != "" {
			parts = stake.Follower.Parts
		}
	}
	msg := t.allocate(sender, topic, uint64(parts))
	msg.Amount, msg.Parts = t.coin(0), parts
	t.lend(t.holdings(sender), msg)
}
