package simulation

import "github.com/kitevote/kite/x/kite/types"

func (t *turn) prices() *types.QueryPricesResponse {
	return must(t.query.Prices(t.Context, &types.QueryPricesRequest{}))
}

func (t *turn) evict() {
	idle, found := pick(t, must(t.query.Delegates(t.Context, &types.QueryDelegatesRequest{IdleOnly: true})).Delegates)
	if sender := t.anyone(); found && 2*t.prices().ActiveDelegates >= t.params.MaxActiveDelegates {
		t.send(sender, &types.MsgEvictDelegate{Sender: sender, Delegate: idle.Address})
	}
}

func (t *turn) veto() {
	guardian := t.params.Guardian
	if guardian == "" || !t.Context.BlockTime().Before(*t.params.GuardianExpiry) {
		return
	}
	for _, e := range t.recentElections() {
		if e.Execution.GetState() == types.EXECUTION_STATE_QUEUED {
			t.send(guardian, &types.MsgVeto{Sender: guardian, ElectionId: e.Id})
			return
		}
	}
}
