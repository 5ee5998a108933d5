package keeper

import (
	"context"
	"errors"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/query"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"

	"github.com/kitevote/kite/x/kite/internal/sdkline"
	"github.com/kitevote/kite/x/kite/keeper/internal/kv"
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
		if !k.grantable(url) {
			return nil, types.ErrInvalidGrant.Wrapf("%s can move value or power that no budget counts; leave it to a general election", url)
		}
	}
	if len(grant.MessageTypes) == 0 {
		err = k.topicGrants.Remove(ctx, grant.Topic)
	} else {
		err = k.topicGrants.Set(ctx, grant.Topic, grant)
	}
	if err != nil {
		return nil, err
	}
	return &types.MsgGrantTopicResponse{}, emit(ctx, &types.EventTopicGranted{Grant: grant})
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
	return grant, kv.OrMissing(err, types.ErrBeyondGrant, "the topic %q has no grant", topic)
}

func (k *Keeper) checkGrantedTypes(ctx sdk.Context, topic string, messages []sdk.Msg) error {
	grant, err := k.topicGrant(ctx, topic)
	if err != nil {
		return err
	}
	for _, message := range messages {
		if url := sdk.MsgTypeURL(message); !slices.Contains(grant.MessageTypes, url) || !k.grantable(url) {
			return types.ErrBeyondGrant.Wrapf("the topic %q may not send %s", topic, url)
		}
		if handsOverAuthority(message) {
			return types.ErrBeyondGrant.Wrapf("the topic %q may not name the chain's authority, which can spend without a budget", topic)
		}
	}
	return nil
}

func (k *Keeper) grantable(typeURL string) bool {
	host, knowsMore := k.host.(GrantingHost)
	return types.Grantable(typeURL) || knowsMore && host.Grantable(typeURL)
}

func handsOverAuthority(message sdk.Msg) bool {
	update, ok := message.(*consensustypes.MsgUpdateParams)
	if !ok {
		return false
	}
	encoded, err := update.Marshal()
	return err != nil || sdkline.NamesAnotherAuthority(encoded)
}

func (q queryServer) TopicGrants(ctx context.Context, request *types.QueryTopicGrantsRequest) (*types.QueryTopicGrantsResponse, error) {
	grants, page, err := query.CollectionPaginate(ctx, q.k.topicGrants, capped(request.GetPagination(), grantsPerPage), valueOnly[string, types.TopicGrant])
	return &types.QueryTopicGrantsResponse{Grants: grants, Pagination: page}, err
}
