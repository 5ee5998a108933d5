package app

import (
	"errors"
	"slices"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"

	"github.com/kitevote/kite/app/internal/packing"
	kitekeeper "github.com/kitevote/kite/x/kite/keeper"
	kitetypes "github.com/kitevote/kite/x/kite/types"
)

// These bound the work of finding a transaction's lane, for which nobody pays.
const (
	mostLaneMsgs = 64
	mostNesting  = 2
)

func messageLane(msg sdk.Msg) packing.Lane {
	switch strings.TrimPrefix(sdk.MsgTypeURL(msg), "/kite.v1.Msg") {
	case "Veto":
		return packing.VetoLane
	case "Vote", "VotePrivately":
		return packing.BallotLane
	case "VoteAsHolder", "ReadBallots", "Overrule":
		return packing.HolderLane
	case "ClaimReport", "SubmitShare", "ReportResult", "SubmitBlindStep", "JoinKeygen", "SubmitDeal", "Complain", "ConfirmShare",
		"AddNoise", "SubmitReleaseShare", "PublishRelease", "AnswerReads":
		return packing.CommitteeLane
	default:
		return packing.NoLane
	}
}

// laneFinder finds transactions' lanes in one state. It looks an account up once, however many of them name it.
type laneFinder struct {
	app     *App
	ctx     sdk.Context
	allowed map[laneUser]bool
}

type laneUser struct {
	lane packing.Lane
	user string
}

func (a *App) newLaneFinder(ctx sdk.Context) *laneFinder {
	return &laneFinder{app: a, ctx: unmetered(ctx), allowed: map[laneUser]bool{}}
}

// laneOf is the lane that all the messages belong in and that all their senders may use, and those senders.
func (f *laneFinder) laneOf(msgs []sdk.Msg) (packing.Lane, []string) {
	search := laneSearch{laneFinder: f}
	if !search.visit(msgs, nil, 0) {
		return packing.NoLane, nil
	}
	for _, user := range search.users {
		key := laneUser{search.lane, user}
		if _, known := f.allowed[key]; !known {
			f.allowed[key] = f.app.mayUse(f.ctx, search.lane, user)
		}
		if !f.allowed[key] {
			return packing.NoLane, nil
		}
	}
	return search.lane, search.users
}

// laneSearch goes through a transaction's messages, and those that they run by a grant.
type laneSearch struct {
	*laneFinder
	visited int
	lane    packing.Lane
	users   []string
}

// visit is false once the transaction can have no lane. grantee is nil for the transaction's own messages.
func (s *laneSearch) visit(msgs []sdk.Msg, grantee sdk.AccAddress, depth int) bool {
	s.visited += len(msgs)
	if s.visited > mostLaneMsgs || depth > mostNesting {
		return false
	}
	return !slices.ContainsFunc(msgs, func(msg sdk.Msg) bool { return !s.visitOne(msg, grantee, depth) })
}

func (s *laneSearch) visitOne(msg sdk.Msg, grantee sdk.AccAddress, depth int) bool {
	exec, wraps := msg.(*authz.MsgExec)
	lane := messageLane(msg)
	if !wraps && (lane == packing.NoLane || s.lane != packing.NoLane && lane != s.lane) {
		return false
	}
	signers, _, err := s.app.Encoding.Codec.GetMsgV1Signers(msg)
	if err != nil || len(signers) != 1 {
		return false
	}
	sender := sdk.AccAddress(signers[0])
	if grantee != nil && !grantee.Equals(sender) {
		if grant, _ := s.app.AuthzKeeper.GetAuthorization(s.ctx, grantee, sender, sdk.MsgTypeURL(msg)); grant == nil {
			return false
		}
	}
	if wraps {
		inner, err := exec.GetMessages()
		return err == nil && s.visit(inner, sender, depth+1)
	}
	s.lane = lane
	if !slices.Contains(s.users, sender.String()) {
		s.users = append(s.users, sender.String())
	}
	return true
}

// mayUse keeps the lanes for the accounts whose messages could succeed, since anyone can send a false ballot.
func (a *App) mayUse(ctx sdk.Context, lane packing.Lane, user string) bool {
	query := kitekeeper.NewQueryServer(a.KiteKeeper)
	switch lane {
	case packing.VetoLane:
		found, err := query.Params(ctx, &kitetypes.QueryParamsRequest{})
		return err == nil && found.Params.Guardian == user && ctx.BlockTime().Before(*found.Params.GuardianExpiry)
	case packing.BallotLane:
		found, err := query.Delegate(ctx, &kitetypes.QueryDelegateRequest{Address: user})
		return err == nil && found.Delegate.Active
	case packing.HolderLane:
		_, err := query.Delegation(ctx, &kitetypes.QueryDelegationRequest{Address: user})
		return !errors.Is(err, kitetypes.ErrNoDelegation)
	case packing.CommitteeLane:
		found, err := query.Committee(ctx, &kitetypes.QueryCommitteeRequest{})
		if err != nil {
			return false
		}
		if keygen := found.Keygen; keygen != nil && keygen.Open() && slices.Contains(keygen.Addresses(), user) {
			return true
		}
		return slices.ContainsFunc(found.Committee.GetMembers(), func(member kitetypes.Member) bool { return member.Address == user })
	default:
		return false
	}
}
