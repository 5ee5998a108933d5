package explain

import (
	"context"
	"errors"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

func (r *Review) profile(name, statement string) {
	if name == "" {
		r.add("Name", "none, so holders need your address")
	} else {
		r.add("Name", display.Name(name))
	}
	if statement != "" {
		r.add("Statement", display.Block(statement, "| "))
	}
}

func (v Reviewer) record(ctx context.Context, address string) (types.Delegate, error) {
	reply, err := v.Query().Delegate(ctx, &types.QueryDelegateRequest{Address: address})
	return reply.GetDelegate(), err
}

func (v Reviewer) register(ctx context.Context, m *types.MsgRegister) (Review, error) {
	r := plain("Register", "Registered", "as a delegate, with a stake of "+v.Tokens.Format(m.Stake))
	r.profile(m.Name, m.Statement)
	r.add("Escrow", v.Tokens.Format(m.Stake)+" leaves your account until you stop being a delegate")
	if m.FollowStake {
		if _, err := v.follows(ctx, &r, m.Sender); err != nil {
			return r, err
		}
	}
	prices, pricesErr := v.Query().Prices(ctx, &types.QueryPricesRequest{})
	params, paramsErr := ask.Params(ctx, v.Query())
	if err := errors.Join(pricesErr, paramsErr); err != nil {
		return r, err
	}
	if Positive(&prices.StorageFee) {
		if _, err := v.record(ctx, m.Sender); errors.Is(err, types.ErrNotDelegate) {
			r.add("Storage fee", v.Tokens.Format(prices.StorageFee)+" goes to the treasury, and does not come back")
		} else if err != nil {
			return r, err
		}
	}
	if period := types.OrZero(params.IdlePeriod); period > 0 {
		r.add("Seat", "anyone may free it if you miss several elections and cast no vote for "+display.ExactDuration(period)+"; your stake then comes back")
	}
	return r, nil
}

func (v Reviewer) unregister(ctx context.Context, m *types.MsgUnregister) (Review, error) {
	r := Review{Action: "Stop being a delegate", Done: "Left the delegates", Public: allPublic()}
	own, err := v.record(ctx, m.Sender)
	if err != nil {
		return r, err
	}
	r.refund(v.Tokens.FormatAmount(own.Stake))
	r.add("Then", "you cannot vote, and the power lent to you lies idle until its holders move it or you register again")
	return r, nil
}

func (v Reviewer) evict(ctx context.Context, m *types.MsgEvictDelegate) (Review, error) {
	idle, err := v.record(ctx, m.Delegate)
	if err != nil {
		return Review{}, err
	}
	r := plain("Free", "Freed", "the seat of "+display.Account(idle.Name, idle.Address))
	r.add("Voted in", display.Participation(idle))
	r.add("Then", "their stake of "+v.Tokens.FormatAmount(idle.Stake)+" goes back to them, and they may register again")
	return r, nil
}
