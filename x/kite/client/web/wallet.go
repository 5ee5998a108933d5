package web

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

var (
	errNoWallet     = errors.New("connect your wallet first")
	errOtherAccount = errors.New("your wallet and this page are on different accounts, perhaps because of another tab: reload the page")
	errMalformed    = errors.New("the request is not one that this page makes: reload the page, and try again")
)

// signDoc is what a wallet signs. The server builds it from the finished message, so the page needs no protobuf of its own.
type signDoc struct {
	Body          []byte `json:"body"`
	AuthInfo      []byte `json:"auth_info"`
	AccountNumber uint64 `json:"account_number,string"`
	// Amino is set for a wallet that signs JSON, as a Ledger does.
	Amino json.RawMessage `json:"amino,omitempty"`
	// Bytes are all that a throwaway key signs.
	Bytes []byte `json:"bytes,omitempty"`
}

type unsignedTx struct {
	key     cryptotypes.PubKey
	amino   bool
	msgs    []sdk.Msg
	fee     client.Fee
	granter sdk.AccAddress
}

// hexField leaves a field that is not hexadecimal empty, which whatever reads it refuses.
func (v *visit) hexField(name string) []byte {
	decoded, err := hex.DecodeString(v.Value(name))
	if err != nil {
		return nil
	}
	return decoded
}

// walletKey is the key that the form says will sign.
func (v *visit) walletKey() (*secp256k1.PubKey, error) {
	key := &secp256k1.PubKey{Key: v.hexField("key")}
	switch {
	case v.Address() == "" || len(key.Key) != secp256k1.PubKeySize:
		return nil, errNoWallet
	case sdk.AccAddress(key.Address()).String() != v.Address():
		return nil, errOtherAccount
	default:
		return key, nil
	}
}

func (v *visit) accountOf(address sdk.AccAddress) (*authtypes.BaseAccount, error) {
	reply, err := authtypes.NewQueryClient(v.Conn()).AccountInfo(v.ctx, &authtypes.QueryAccountInfoRequest{Address: address.String()})
	if err == nil && reply.Info == nil {
		return nil, errors.New("the node's reply about the account is incomplete")
	}
	return reply.GetInfo(), err
}

func (v *visit) signDoc(unsigned unsignedTx) (doc signDoc, err error) {
	address := sdk.AccAddress(unsigned.key.Address())
	account, err := v.accountOf(address)
	if err != nil {
		return doc, err
	}
	mode := signing.SignMode_SIGN_MODE_DIRECT
	if unsigned.amino {
		mode = signing.SignMode_SIGN_MODE_LEGACY_AMINO_JSON
	}
	config := v.server.config.Context.TxConfig
	builder := config.NewTxBuilder()
	builder.SetFeeAmount(unsigned.fee.Amount)
	builder.SetGasLimit(unsigned.fee.Gas)
	builder.SetFeeGranter(unsigned.granter)
	if err := builder.SetMsgs(unsigned.msgs...); err != nil {
		return doc, err
	}
	blank := signing.SignatureV2{PubKey: unsigned.key, Data: &signing.SingleSignatureData{SignMode: mode}, Sequence: account.Sequence}
	if err := builder.SetSignatures(blank); err != nil {
		return doc, err
	}
	encoded, err := config.TxEncoder()(builder.GetTx())
	if err != nil {
		return doc, err
	}
	var raw txtypes.TxRaw
	if err := raw.Unmarshal(encoded); err != nil {
		return doc, err
	}
	doc = signDoc{Body: raw.BodyBytes, AuthInfo: raw.AuthInfoBytes, AccountNumber: account.AccountNumber}
	signer := authsigning.SignerData{Address: address.String(), ChainID: v.Chain, AccountNumber: account.AccountNumber, Sequence: account.Sequence, PubKey: unsigned.key}
	signed, err := authsigning.GetSignBytesAdapter(v.ctx, config.SignModeHandler(), mode, signer, builder.GetTx())
	if unsigned.amino {
		doc.Amino = signed
	} else if _, isWallet := unsigned.key.(*secp256k1.PubKey); !isWallet {
		doc.Bytes = signed
	}
	return doc, err
}

// relayed is true of the module's own messages, x/gov's vote, and the two transactions of a short signature.
func relayed(msgs []sdk.Msg) bool {
	if len(msgs) == 0 {
		return false
	}
	switch first := msgs[0].(type) {
	case *authz.MsgGrant:
		authorization, _ := first.GetAuthorization()
		_, isShort := authorization.(*types.MessageAuthorization)
		_, withFee := msgs[len(msgs)-1].(*feegrant.MsgGrantAllowance)
		return isShort && (len(msgs) == 1 || len(msgs) == 2 && withFee)
	case *authz.MsgExec:
		return len(msgs) == 1 && len(first.Msgs) == 1 && strings.HasPrefix(first.Msgs[0].TypeUrl, "/kite.")
	case *govv1.MsgVote:
		return len(msgs) == 1
	default:
		return len(msgs) == 1 && strings.HasPrefix(sdk.MsgTypeURL(first), "/kite.")
	}
}

// signedTx puts a wallet's signature on its transaction.
func (v *visit) signedTx() (sdk.Tx, error) {
	raw := txtypes.TxRaw{BodyBytes: v.hexField("body"), AuthInfoBytes: v.hexField("auth_info"), Signatures: [][]byte{v.hexField("signature")}}
	if signed := v.Value("amino"); signed != "" && amend(&raw, signed) != nil {
		return nil, errMalformed
	}
	encoded, err := raw.Marshal()
	if err != nil {
		return nil, err
	}
	signed, err := v.server.config.Context.TxConfig.TxDecoder()(encoded)
	if err != nil || !relayed(signed.GetMsgs()) {
		return nil, errMalformed
	}
	return signed, nil
}

// amend carries over the fee and the memo that an amino wallet signed, which its owner may have changed.
func amend(raw *txtypes.TxRaw, text string) error {
	var (
		signed struct {
			Memo string
			Fee  struct {
				Amount  sdk.Coins
				Gas     string
				Granter string
			}
		}
		body txtypes.TxBody
		info txtypes.AuthInfo
	)
	if err := json.Unmarshal([]byte(text), &signed); err != nil {
		return err
	}
	if err := body.Unmarshal(raw.BodyBytes); err != nil {
		return err
	}
	if err := info.Unmarshal(raw.AuthInfoBytes); err != nil {
		return err
	}
	gas, err := strconv.ParseUint(signed.Fee.Gas, 10, 64)
	if err != nil {
		return err
	}
	body.Memo, info.Fee = signed.Memo, &txtypes.Fee{Amount: signed.Fee.Amount, GasLimit: gas, Granter: signed.Fee.Granter}
	if raw.BodyBytes, err = body.Marshal(); err != nil {
		return err
	}
	raw.AuthInfoBytes, err = info.Marshal()
	return err
}

func broadcast(v *visit) error {
	signed, err := v.signedTx()
	if err != nil {
		return err
	}
	response, err := v.Broadcast(v.ctx, signed)
	switch {
	case errors.Is(err, sdkerrors.ErrWrongSequence):
		return errors.New("another transaction of this account came first, perhaps from another tab, so this one was not sent: go back, and review it again")
	case errors.Is(err, sdkerrors.ErrUnauthorized) && response == nil:
		return fmt.Errorf("the chain %s does not accept the signature, so nothing was sent: check your wallet's account and chain", v.Chain)
	case err != nil:
		return err
	}
	v.server.cache.clear()
	return v.sendJSON(map[string]string{"hash": response.TxHash, "next": v.after(response, "")})
}
