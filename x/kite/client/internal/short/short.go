// Package short sends a long message with a short signature, in two transactions. In the first, the account lets
// a fresh key send that one message, and spend just its fee. In the second, that key sends it.
package short

import (
	"context"
	"errors"
	"fmt"
	"time"

	gogogrpc "github.com/cosmos/gogoproto/grpc"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
	"github.com/cosmos/cosmos-sdk/x/authz"
	"github.com/cosmos/cosmos-sdk/x/feegrant"

	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// Lifetime leaves time to read a device's screens, and to come back to a tab that was closed.
	Lifetime = 30 * time.Minute
	// Gas covers what the second transaction costs beyond its message: two grants to use up, and a key to store.
	Gas = 60_000
	// roomForMessage is what a Ledger holds, less the longest memo, a fee and the account's numbers.
	roomForMessage = 16_384 - 768
)

// Errors of a grant that cannot be used.
var (
	ErrExpired = fmt.Errorf("the grant lasted %.0f minutes and has expired, so its message was not sent and nothing changed: sign it again", Lifetime.Minutes())
	ErrGone    = errors.New("the chain has no such grant: it was used already, or revoked, or its transaction is in no block")
)

// TooLong reports whether a Ledger could not hold the message.
func TooLong(ctx context.Context, config sdkclient.TxConfig, msg sdk.Msg) bool {
	builder := config.NewTxBuilder()
	if builder.SetMsgs(msg) != nil {
		return false
	}
	// A message that amino cannot write can still go by a grant.
	doc, err := authsigning.GetSignBytesAdapter(ctx, config.SignModeHandler(), signing.SignMode_SIGN_MODE_LEGACY_AMINO_JSON,
		authsigning.SignerData{Address: "any", ChainID: "any"}, builder.GetTx())
	return err != nil || len(doc) > roomForMessage
}

// LedgerNeeds reports whether a Ledger could not hold the message, or would show a lent stake as an amount of zero.
func LedgerNeeds(ctx context.Context, config sdkclient.TxConfig, msg sdk.Msg) bool {
	shown, err := types.NewMessageAuthorization(msg)
	return err == nil && (shown.WholeStake && shown.Amount == nil || TooLong(ctx, config, msg))
}

// Grant is what the account signs.
type Grant struct {
	Granter, Grantee sdk.AccAddress
	Msg              sdk.Msg
	// Fee is the second transaction's.
	Fee    sdk.Coins
	Expiry time.Time
}

// Expiry is that of a grant that is made at the chain's time now.
func Expiry(now time.Time) time.Time { return now.Add(Lifetime).UTC().Truncate(time.Second) }

// Msgs are those of the first transaction.
func (g Grant) Msgs() ([]sdk.Msg, error) {
	authorization, err := types.NewMessageAuthorization(g.Msg)
	if err != nil {
		return nil, err
	}
	permission, err := authz.NewMsgGrant(g.Granter, g.Grantee, authorization, &g.Expiry)
	// An allowance with an empty limit has no limit.
	if err != nil || g.Fee.IsZero() {
		return []sdk.Msg{permission}, err
	}
	allowance, err := feegrant.NewMsgGrantAllowance(&feegrant.BasicAllowance{SpendLimit: g.Fee, Expiration: &g.Expiry}, g.Granter, g.Grantee)
	return []sdk.Msg{permission, allowance}, err
}

// Exec is the message of the second transaction.
func (g Grant) Exec() sdk.Msg { return new(authz.NewMsgExec(g.Grantee, []sdk.Msg{g.Msg})) }

// FeeGranter is that of the second transaction.
func (g Grant) FeeGranter() sdk.AccAddress {
	if g.Fee.IsZero() {
		return nil
	}
	return g.Granter
}

// Check says why the grant cannot be used at the chain's time now. The chain would blame the fee.
func (g Grant) Check(ctx context.Context, conn gogogrpc.ClientConn, now time.Time) error {
	if !now.Before(g.Expiry) {
		return ErrExpired
	}
	reply, err := authz.NewQueryClient(conn).Grants(ctx, &authz.QueryGrantsRequest{Granter: g.Granter.String(), Grantee: g.Grantee.String()})
	if err == nil && len(reply.Grants) == 0 {
		return ErrGone
	}
	return err
}

// Supported reports whether the chain has x/authz and x/feegrant.
func Supported(ctx context.Context, conn gogogrpc.ClientConn) (bool, error) {
	anyone := types.EscrowAddress().String()
	if _, err := authz.NewQueryClient(conn).GranterGrants(ctx, &authz.QueryGranterGrantsRequest{Granter: anyone}); err != nil {
		return false, ask.UnlessRefused(err)
	}
	_, err := feegrant.NewQueryClient(conn).Allowances(ctx, &feegrant.QueryAllowancesRequest{Grantee: anyone, Pagination: &query.PageRequest{Limit: 1}})
	return err == nil, ask.UnlessRefused(err)
}
