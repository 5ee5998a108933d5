package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

// A holder delegates in private, and its delegate's vote decides an election.
func Example() {
	ctx := context.Background()
	as, stop := startChain()
	defer stop()
	holder, delegate := as("user0"), as("delegate1")

	delegation, err := holder.PrepareDelegation(ctx, client.DelegationRequest{
		Choices: []client.Choice{{Delegate: "delegate1", Amount: sdk.NewInt64Coin("ukite", 50_000_000)}},
	})
	check(err)
	_, err = holder.Send(ctx, delegation.Msg)
	check(err)

	response, err := holder.Send(ctx, &types.MsgCreateElection{Sender: holder.Address(), Title: "Fund the audit"})
	check(err)
	id, err := client.CreatedElection(response)
	check(err)
	_, err = holder.Send(ctx, &types.MsgStartElection{Sender: holder.Address(), ElectionId: id})
	check(err)

	ballot, err := delegate.PrepareVote(ctx, id, "yes")
	check(err)
	_, err = delegate.Send(ctx, ballot.Msg)
	check(err)

	result, err := holder.AwaitResult(ctx, id)
	check(err)
	view, err := holder.View(ctx)
	check(err)
	chosen := view.Delegations[0].Choices[0]
	fmt.Println(result.Outcome, "and", chosen.Name, "voted", chosen.Votes[0].Summary())
	// Output: OUTCOME_PASSED and delegate1 voted yes
}

// What the chain refuses matches the module's registered errors.
func ExampleClient_Send() {
	as, stop := startChain()
	defer stop()
	holder := as("user0")

	_, err := holder.Send(context.Background(), &types.MsgUndelegate{Sender: holder.Address()})
	fmt.Println(errors.Is(err, types.ErrNoDelegation))
	// Output: true
}

// startChain stands in for a real network. There, give client.New an SDK client context with your node,
// codecs, keyring, from-account and home directory.
func startChain() (as func(key string) *client.Client, stop func()) {
	config := localnet.DefaultConfig()
	config.Delegates, config.Params.VotingPeriod = 2, 6*time.Second
	var homeErr, portsErr error
	config.Home, homeErr = os.MkdirTemp("", "kite-example-")
	config.Ports, portsErr = localnet.FreePorts(1)
	check(errors.Join(homeErr, portsErr))
	net, err := localnet.Start(context.Background(), config)
	check(err)
	return func(key string) *client.Client {
		clientCtx, err := net.Context(key)
		check(err)
		return client.New(clientCtx)
	}, func() { check(errors.Join(net.Stop(), os.RemoveAll(config.Home))) }
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
