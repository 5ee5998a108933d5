// Command gov runs a chain with x/gov and no Kite, adds Kite as docs/integration.md says, and holds an election
// on staked tokens.
package main

import (
	"context"
	"fmt"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cometbft/cometbft/rpc/client/local"
	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"

	sdkclient "github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/crypto/hd"
	"github.com/cosmos/cosmos-sdk/crypto/keyring"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	gov "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/kitevote/kite/circuits"
	"github.com/kitevote/kite/circuits/ceremony"
	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/fold"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/committee"
	kitetypes "github.com/kitevote/kite/x/kite/types"
)

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	db := dbm.NewMemDB()
	first, next := build(db, false), build(db, true)
	first.app.SetInitChainer(func(ctx sdk.Context, request *abci.RequestInitChain) (*abci.ResponseInitChain, error) {
		check(first.upgrades.SetModuleVersionMap(ctx, first.app.ModuleManager.GetVersionMap()))
		return first.app.InitChainer(ctx, request)
	})
	check(first.app.Load(true))

	base := sdkclient.Context{}.WithCodec(next.cdc).WithInterfaceRegistry(next.cdc.InterfaceRegistry()).WithTxConfig(next.txConfig).
		WithKeyring(keyring.NewInMemory(next.cdc)).WithHomeDir("home")
	var (
		people   []sdkclient.Context
		accounts []authtypes.GenesisAccount
		balances []banktypes.Balance
	)
	for _, name := range []string{"member", "delegate", "other", "holder"} {
		record, _, err := base.Keyring.NewMnemonic(name, keyring.English, sdk.FullFundraiserPath, "", hd.Secp256k1)
		address := must(must(record, err).GetAddress())
		people = append(people, base.WithFromName(name).WithFromAddress(address))
		accounts = append(accounts, authtypes.NewBaseAccountWithAddress(address))
		balances = append(balances, banktypes.Balance{Address: address.String(), Coins: sdk.NewCoins(stake(1_000_000))})
	}
	validator := cmttypes.NewMockPV()
	validators := cmttypes.NewValidatorSet([]*cmttypes.Validator{validator.ExtractIntoValidator(1)})
	state := must(sims.GenesisStateWithValSet(first.cdc, first.app.DefaultGenesis(), validators, accounts, balances...))
	govGenesis := gov.DefaultGenesisState()
	govGenesis.Params.VotingPeriod, govGenesis.Params.ExpeditedVotingPeriod = new(2*time.Second), new(time.Second)
	state["gov"] = first.cdc.MustMarshalJSON(govGenesis)

	keys, digest, err := ceremony.ReadKeys("keys")
	check(err)
	genesis := kitetypes.DefaultGenesis()
	genesis.Params.VotingDelay, genesis.Params.VotingPeriod = 0, 10*time.Second
	genesis.SetKeys(keys, digest)
	rpc := local.New(start(&operator{ABCI: first.app, next: next, genesis: genesis}, validator, state))
	member := people[0].WithClient(rpc)
	delegate, other, holder := client.New(people[1].WithClient(rpc)), client.New(people[2].WithClient(rpc)), client.New(people[3].WithClient(rpc))

	until := func(done func() bool) {
		for ; !done(); time.Sleep(200 * time.Millisecond) {
			check(ctx.Err())
		}
	}
	until(func() bool { return must(rpc.Status(ctx)).SyncInfo.LatestBlockHeight > 1 })
	operatorAddress := sdk.ValAddress(validators.Validators[0].Address).String()
	must(holder.Send(ctx, stakingtypes.NewMsgDelegate(holder.Address(), operatorAddress, stake(200_000))))
	must(other.Send(ctx, stakingtypes.NewMsgDelegate(other.Address(), operatorAddress, stake(1_000))))
	authority, proposals := authtypes.NewModuleAddress("gov").String(), uint64(0)
	govern := func(msg sdk.Msg) {
		proposals++
		must(holder.Send(ctx, must(gov.NewMsgSubmitProposal([]sdk.Msg{msg}, sdk.NewCoins(stake(100)), holder.Address(), "", "Kite", "Kite", false)),
			gov.NewMsgVote(people[3].FromAddress, proposals, gov.OptionYes, "")))
	}
	height := must(rpc.Status(ctx)).SyncInfo.LatestBlockHeight
	govern(&upgradetypes.MsgSoftwareUpgrade{Authority: authority, Plan: upgradetypes.Plan{Name: "add-kite", Height: height + 30}})
	until(func() bool { _, err := holder.Query().Params(ctx, &kitetypes.QueryParamsRequest{}); return err == nil })

	govern(&kitetypes.MsgReplaceKey{Authority: authority, Threshold: 1, Members: []string{member.FromAddress.String()}})
	go func() {
		check(committee.Run(ctx, committee.Config{Context: member, PollInterval: 200 * time.Millisecond}))
	}()
	var present *kitetypes.QueryCommitteeResponse
	until(func() bool {
		present, _ = holder.Query().Committee(ctx, &kitetypes.QueryCommitteeRequest{})
		return present.GetCommittee() != nil
	})

	must(delegate.Send(ctx, &kitetypes.MsgRegister{Sender: delegate.Address(), Stake: stake(100)}))
	must(other.Send(ctx, &kitetypes.MsgRegister{Sender: other.Address(), Stake: stake(100), FollowStake: true}))
	parts, set := must(holder.Query().Stake(ctx, &kitetypes.QueryStakeRequest{Address: holder.Address()})).Parts, []uint32{0, 1}
	statement := kitetypes.Prover{ChainID: chainID, Sender: holder.Address()}.Delegation("", set, uint64(parts), must(elgamal.ParsePoint(present.Committee.PublicKey)))
	vector, proof, _, err := fold.Prove(must(holder.ProvingKey(ctx, circuits.Fold)), statement, []fold.Allocation{{Position: 0, Weight: uint64(parts)}})
	check(err)
	must(holder.Send(ctx, &kitetypes.MsgDelegate{Sender: holder.Address(), Amount: stake(0), Parts: parts, AnonymitySet: set, Vector: vector, Proof: kitetypes.NewProof(proof)}))
	must(holder.Send(ctx, stakingtypes.NewMsgUndelegate(holder.Address(), operatorAddress, stake(50_100))))

	govern(&kitetypes.MsgChangeParams{Authority: authority, Changes: []kitetypes.ParamChange{{Name: "max_disclosure", Value: "totals"}}})
	until(func() bool {
		return must(holder.Query().Params(ctx, &kitetypes.QueryParamsRequest{})).Params.MaxDisclosure == kitetypes.DISCLOSURE_TOTALS
	})
	must(holder.Send(ctx, &kitetypes.MsgCreateElection{Sender: holder.Address(), Title: "Keep Kite", Disclosure: kitetypes.DISCLOSURE_TOTALS},
		&kitetypes.MsgStartElection{Sender: holder.Address(), ElectionId: 1}))
	must(delegate.Send(ctx, must(delegate.PrepareVote(ctx, 1, "yes")).Msg))
	must(other.Send(ctx, must(other.PrepareVote(ctx, 1, "no")).Msg))
	fmt.Println(must(holder.AwaitResult(ctx, 1)).Totals)
}
