package keeper

import (
	"cmp"
	"context"
	"errors"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/query"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/kitevote/kite/x/kite/types"
)

// grantsPerPage keeps the largest grants under gRPC's 4 MiB.
const grantsPerPage = 256

func (k msgServer) GrantTopic(goCtx context.Context, msg *types.MsgGrantTopic) (*types.MsgGrantTopicResponse, error) {
	ctx, err := k.beginAsAuthority(goCtx, msg, msg.Authority)
	if err != nil {
		return nil, err
	}
	grant := msg.Grant
	for _, url := range grant.MessageTypes {
		if k.router.HandlerByTypeURL(url) == nil {
			return nil, types.ErrInvalidGrant.Wrapf("%q is not a message that this chain can run; check its spelling", url)
		}
	}
	if len(grant.MessageTypes) == 0 {
		err = k.topicGrants.Remove(ctx, grant.Topic)
	} else {
		err = k.topicGrants.Set(ctx, grant.Topic, grant)
	}
	return &types.MsgGrantTopicResponse{}, cmp.Or(err, emit(ctx, &types.EventTopicGranted{Grant: grant}))
}

// applyGrant decides whose power a new proposal counts: its topic's, if its messages would run now within
// that topic's grant, and otherwise the general power.
func (k *Keeper) applyGrant(ctx sdk.Context, params types.Params, election *types.Election, messages []sdk.Msg) error {
	if !params.RequireTopicGrants || election.Topic == "" || len(messages) == 0 {
		return nil
	}
	election.Terms.WithinTopicGrant = true
	_, err := k.dryRun(ctx, *election, messages)
	if errors.Is(err, sdkerrors.ErrOutOfGas) {
		return err
	}
	if err != nil {
		election.Topic, election.DeclinedTopic, election.Terms.WithinTopicGrant = "", election.Topic, false
	}
	return nil
}

func (k *Keeper) topicGrant(ctx sdk.Context, topic string) (types.TopicGrant, error) {
	grant, err := k.topicGrants.Get(ctx, topic)
	return grant, orMissing(err, types.ErrBeyondGrant, "the topic %q has no grant", topic)
}

func (k *Keeper) checkGrantedTypes(ctx sdk.Context, topic string, messages []sdk.Msg) error {
	grant, err := k.topicGrant(ctx, topic)
	if err != nil {
		return err
	}
	for _, message := range messages {
		if url := sdk.MsgTypeURL(message); !slices.Contains(grant.MessageTypes, url) {
			return types.ErrBeyondGrant.Wrapf("the topic %q may not send %s", topic, url)
		}
	}
	return nil
}

// spendBudget takes from a topic's budget all that left the treasury. The bank's events tell that for any
// message and any denom, without reading balances that anyone can fill with dust.
func (k *Keeper) spendBudget(ctx sdk.Context, topic string, events sdk.Events) error {
	grant, err := k.topicGrant(ctx, topic)
	if err != nil {
		return err
	}
	var spent sdk.Coins
	treasury := types.TreasuryAddress().String()
	for _, event := range events {
		if spender, _ := event.GetAttribute(banktypes.AttributeKeySpender); event.Type != banktypes.EventTypeCoinSpent || spender.Value != treasury {
			continue
		}
		amount, _ := event.GetAttribute(sdk.AttributeKeyAmount)
		coins, err := sdk.ParseCoinsNormalized(amount.Value)
		if err != nil {
			return err
		}
		spent = spent.Add(coins...)
	}
	left, overspent := grant.Budget.SafeSub(spent...)
	if overspent {
		return types.ErrBeyondGrant.Wrapf("this spends %s, and the topic %q has %s left", spent, topic, cmp.Or(grant.Budget.String(), "nothing"))
	}
	grant.Budget = left
	return k.topicGrants.Set(ctx, topic, grant)
}

func (q queryServer) TopicGrants(ctx context.Context, request *types.QueryTopicGrantsRequest) (*types.QueryTopicGrantsResponse, error) {
	grants, page, err := query.CollectionPaginate(ctx, q.k.topicGrants, capped(request.GetPagination(), grantsPerPage), valueOnly[string, types.TopicGrant])
	return &types.QueryTopicGrantsResponse{Grants: grants, Pagination: page}, err
}
