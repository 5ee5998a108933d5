package web

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/x/kite/client"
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

func (v *visit) signDoc(msg sdk.Msg, fee client.Fee) (string, error) {
	key, err := v.walletKey()
	if err != nil {
		return "", err
	}
	reply, err := authtypes.NewQueryClient(v.Conn()).AccountInfo(v.ctx, &authtypes.QueryAccountInfoRequest{Address: v.Address()})
	if err != nil {
		return "", err
	}
	signer := authsigning.SignerData{
		Address: v.Address(), ChainID: v.Chain, AccountNumber: reply.Info.GetAccountNumber(), Sequence: reply.Info.GetSequence(), PubKey: key,
	}
	mode := signing.SignMode_SIGN_MODE_DIRECT
	if v.Value("mode") == "amino" {
		mode = signing.SignMode_SIGN_MODE_LEGACY_AMINO_JSON
	}
	config := v.server.config.Context.TxConfig
	builder := config.NewTxBuilder()
	builder.SetFeeAmount(fee.Amount)
	builder.SetGasLimit(fee.Gas)
	blank := signing.SignatureV2{PubKey: key, Data: &signing.SingleSignatureData{SignMode: mode}, Sequence: signer.Sequence}
	if err := builder.SetMsgs(msg); err != nil {
		return "", err
	}
	if err := builder.SetSignatures(blank); err != nil {
		return "", err
	}
	var raw txtypes.TxRaw
	encoded, err := config.TxEncoder()(builder.GetTx())
	if err != nil {
		return "", err
	}
	if err := raw.Unmarshal(encoded); err != nil {
		return "", err
	}
	doc := signDoc{Body: raw.BodyBytes, AuthInfo: raw.AuthInfoBytes, AccountNumber: signer.AccountNumber}
	if mode == signing.SignMode_SIGN_MODE_LEGACY_AMINO_JSON {
		if doc.Amino, err = authsigning.GetSignBytesAdapter(v.ctx, config.SignModeHandler(), mode, signer, builder.GetTx()); err != nil {
			return "", err
		}
	}
	text, err := json.Marshal(doc)
	return string(text), err
}

// signedTx puts a wallet's signature on its transaction. The page relays only the module's own messages, and x/gov's vote.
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
	if err != nil || len(signed.GetMsgs()) != 1 {
		return nil, errMalformed
	}
	if _, isVote := signed.GetMsgs()[0].(*govv1.MsgVote); !isVote && !strings.HasPrefix(sdk.MsgTypeURL(signed.GetMsgs()[0]), "/kite.") {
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
				Amount sdk.Coins
				Gas    string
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
	body.Memo, info.Fee = signed.Memo, &txtypes.Fee{Amount: signed.Fee.Amount, GasLimit: gas}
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
