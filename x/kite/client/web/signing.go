package web

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"time"

	"github.com/cosmos/cosmos-sdk/client/tx"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256r1"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/ask"
	"github.com/kitevote/kite/x/kite/client/internal/short"
	"github.com/kitevote/kite/x/kite/types"
)

var errGrantUsed = errors.New("the grant was used already, so nothing more was sent: its transaction is on the chain")

// plan is what a review has shown. A public page keeps nothing, so the browser hands it back for each step.
// It is only ever the visitor's own transaction, which the visitor's wallet shows.
type plan struct {
	// Message is in hexadecimal, with its type.
	Message string     `json:"message"`
	Fee     client.Fee `json:"fee"`
	// Sponsored is true if the host's fee granter pays for what the wallet signs.
	Sponsored bool `json:"sponsored"`
	// Courier is the throwaway key of a short signature. It is on the curve P-256, the only one that both
	// browsers and the SDK have, so that its secret never leaves the browser.
	Courier string    `json:"courier"`
	Expiry  time.Time `json:"expiry"`
}

// planOf estimates a visitor's transaction. No wallet is trusted to say that a Ledger is behind it, so
// whatever one could not hold goes by a short signature.
func (v *visit) planOf(msg sdk.Msg) (p plan, err error) {
	config, mode := v.server.config.Context, v.Value("mode")
	encoded, err := config.Codec.MarshalInterface(msg)
	if err != nil {
		return p, err
	}
	p.Message = hex.EncodeToString(encoded)
	isShort := mode == "ledger" && short.LedgerNeeds(v.ctx, config.TxConfig, msg)
	if mode == "amino" && short.TooLong(v.ctx, config.TxConfig, msg) {
		if isShort, err = short.Supported(v.ctx, v.Conn()); err != nil {
			return p, err
		}
	}
	if p.Fee, p.Sponsored = v.sponsoredFee(msg, isShort); p.Sponsored {
		return p, nil
	}
	options := append([]client.Option{client.WithShortSignature(isShort)}, v.server.config.ClientOptions...)
	p.Fee, err = client.New(v.context(), options...).Estimate(v.ctx, msg)
	return p, err
}

// allowance is what the host's fee granter has given the visitor, or nil.
func (v *visit) allowance() feegrant.FeeAllowanceI {
	if v.server.sponsor.Empty() {
		return nil
	}
	reply, err := feegrant.NewQueryClient(v.Conn()).Allowance(v.ctx, &feegrant.QueryAllowanceRequest{Granter: v.server.sponsor.String(), Grantee: v.Address()})
	var allowance feegrant.FeeAllowanceI
	if err != nil || reply.Allowance == nil || v.server.config.Context.InterfaceRegistry.UnpackAny(reply.Allowance.Allowance, &allowance) != nil {
		return nil
	}
	return allowance
}

// sponsoredFee is false if the host's fee granter would not pay, for any reason. The visitor then does.
func (v *visit) sponsoredFee(msg sdk.Msg, isShort bool) (client.Fee, bool) {
	allowance := v.allowance()
	if allowance == nil {
		return client.Fee{}, false
	}
	prices, pricesErr := v.GasPrices(v.ctx)
	factory := tx.Factory{}.WithGasPrices(prices.String()).WithFeeGranter(v.server.sponsor)
	sponsored := client.New(v.context().WithFeeGranterAddress(v.server.sponsor), client.WithTxFactory(factory), client.WithShortSignature(isShort))
	fee, err := sponsored.Estimate(v.ctx, msg)
	if err != nil || pricesErr != nil {
		return fee, false
	}
	paid := fee.Amount
	if fee.Grant != nil {
		paid = fee.Grant.Amount
	}
	// A simulation pays next to nothing, so it does not try the allowance's limit.
	_, err = allowance.Accept(sdk.Context{}.WithBlockTime(v.Now).WithGasMeter(storetypes.NewInfiniteGasMeter()), paid, []sdk.Msg{msg})
	return fee, err == nil
}

func (v *visit) readPlan() (p plan, msg sdk.Msg, err error) {
	if json.Unmarshal([]byte(v.Value("plan")), &p) != nil || p.Fee.Amount.Validate() != nil || p.Fee.Grant != nil && p.Fee.Grant.Amount.Validate() != nil {
		return p, nil, errMalformed
	}
	encoded, err := hex.DecodeString(p.Message)
	if err != nil || v.server.config.Context.Codec.UnmarshalInterface(encoded, &msg) != nil || msg == nil {
		return p, nil, errMalformed
	}
	return p, msg, nil
}

func (p plan) grant(granter sdk.AccAddress, msg sdk.Msg) (short.Grant, *secp256r1.PubKey, error) {
	point, err := hex.DecodeString(p.Courier)
	// The key's one field, as protobuf.
	var key secp256r1.PubKey
	if err != nil || len(point) != 33 || key.Unmarshal(append([]byte{0x0a, 33}, point...)) != nil {
		return short.Grant{}, nil, errMalformed
	}
	return short.Grant{Granter: granter, Grantee: sdk.AccAddress(key.Address()), Msg: msg, Fee: p.Fee.Amount, Expiry: p.Expiry}, &key, nil
}

// sendWalletDoc gives what the wallet signs, and the plan as it then stands.
func sendWalletDoc(v *visit) error {
	key, err := v.walletKey()
	if err != nil {
		return err
	}
	p, msg, err := v.readPlan()
	if err != nil {
		return err
	}
	switch m := msg.(type) {
	case *types.MsgDelegate:
		m.SealedReceipt = v.hexField("seal")
	case *types.MsgRedelegate:
		m.SealedReceipt = v.hexField("seal")
	}
	encoded, err := v.server.config.Context.Codec.MarshalInterface(msg)
	if err != nil {
		return err
	}
	p.Message, p.Courier, p.Expiry = hex.EncodeToString(encoded), v.Value("courier"), short.Expiry(v.Now)
	unsigned := unsignedTx{key: key, amino: v.Value("mode") != "direct", msgs: []sdk.Msg{msg}, fee: p.Fee}
	if p.Sponsored {
		unsigned.granter = v.server.sponsor
	}
	if p.Fee.Grant != nil {
		grant, _, err := p.grant(v.context().FromAddress, msg)
		if err != nil {
			return err
		}
		if unsigned.msgs, err = grant.Msgs(); err != nil {
			return err
		}
		unsigned.fee = *p.Fee.Grant
	}
	doc, err := v.signDoc(unsigned)
	if err != nil {
		return err
	}
	return v.sendJSON(map[string]any{"doc": doc, "plan": p})
}

// sendCourierDoc gives what the throwaway key signs, once a trial shows that its fee would not be lost.
func sendCourierDoc(v *visit) error {
	p, msg, err := v.readPlan()
	if err != nil {
		return err
	}
	grant, key, err := p.grant(v.context().FromAddress, msg)
	if err != nil {
		return err
	}
	if account, err := v.accountOf(grant.Grantee); err == nil && account.GetSequence() > 0 {
		return errGrantUsed
	}
	if err := grant.Check(v.ctx, v.Conn(), ask.Now(v.ctx, v.server.config.Context)); err != nil {
		return err
	}
	courier := client.New(v.server.config.Context.WithFromAddress(grant.Grantee).WithFeeGranterAddress(grant.FeeGranter()))
	if _, err := courier.Estimate(v.ctx, grant.Exec()); err != nil {
		return err
	}
	doc, err := v.signDoc(unsignedTx{key: key, msgs: []sdk.Msg{grant.Exec()}, fee: p.Fee, granter: grant.FeeGranter()})
	if err != nil {
		return err
	}
	return v.sendJSON(doc)
}
