package simulation

import (
	"crypto/sha256"
	"fmt"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"
	simtypes "github.com/cosmos/cosmos-sdk/types/simulation"
	"github.com/cosmos/cosmos-sdk/x/simulation"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/types"
)

// turn is one operation.
type turn struct {
	Module
	simulation.OperationInput
	query    types.QueryServer
	accounts []simtypes.Account
	params   types.Params
	// committee is nil until the first key exists.
	committee *types.Committee
	outcome   simtypes.OperationMsg
}

// abort carries an error out of an operation, none of whose steps should fail.
type abort struct{ error }

func must[T any](value T, err error) T {
	if err != nil {
		panic(abort{err})
	}
	return value
}

func (t *turn) run(play func(*turn)) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.error
		default:
			panic(cause)
		}
	}()
	t.params = must(t.query.Params(t.Context, &types.QueryParamsRequest{})).Params
	t.committee = must(t.query.Committee(t.Context, &types.QueryCommitteeRequest{})).Committee
	play(t)
	return nil
}

// send pays no fee, which would take from the tokens that the operation has counted on.
func (t *turn) send(sender string, msg sdk.Msg) {
	t.SimAccount, t.Msg = t.account(sender), msg
	outcome, _, err := simulation.GenAndDeliverTx(t.OperationInput, nil)
	t.outcome = must(outcome, err)
}

func (t *turn) account(address string) simtypes.Account {
	account, found := simtypes.FindAccount(t.accounts, sdk.MustAccAddressFromBech32(address))
	if !found {
		panic(abort{fmt.Errorf("the simulation has no key for %s", address)})
	}
	return account
}

func pick[T any](t *turn, values []T) (value T, found bool) {
	if len(values) == 0 {
		return value, false
	}
	return values[t.R.Intn(len(values))], true
}

// anyone is one of a few accounts, so that operations meet on them.
func (t *turn) anyone() string {
	account, _ := pick(t, t.accounts[:min(len(t.accounts), 24)])
	return account.Address.String()
}

func (t *turn) coin(power uint64) sdk.Coin {
	return t.params.Coin(t.params.Tokens(power))
}

func (t *turn) canPay(address string, amount sdk.Coin) bool {
	return t.Bank.SpendableCoins(t.Context, t.account(address).Address).AmountOf(amount.Denom).GTE(amount.Amount)
}

func (t *turn) delegates() []types.Delegate {
	return must(t.query.Delegates(t.Context, &types.QueryDelegatesRequest{ActiveOnly: true})).Delegates
}

func (t *turn) isDelegate(address string) bool {
	return slices.ContainsFunc(t.delegates(), func(d types.Delegate) bool { return d.Address == address })
}

func (t *turn) recentElections() []types.Election {
	return must(t.query.Elections(t.Context, &types.QueryElectionsRequest{Pagination: &query.PageRequest{Reverse: true}})).Elections
}

func (t *turn) prover(sender string) types.Prover {
	return types.Prover{ChainID: t.Context.ChainID(), Sender: sender}
}

func (t *turn) committeeKey() elgamal.Point { return must(elgamal.ParsePoint(t.committee.PublicKey)) }

func (t *turn) provingKey(name circuits.Name) *circuits.ProvingKey {
	at := slices.IndexFunc(t.Keys, func(pair circuits.KeyPair) bool { return pair.Name == name })
	digest := sha256.Sum256(t.Keys[at].ProvingKey)
	return must(circuits.ParseProvingKey(name, t.Keys[at].ProvingKey, digest[:]))
}
