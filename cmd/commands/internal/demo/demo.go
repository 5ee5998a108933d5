// Package demo tells Kite's story on a throwaway localnet, with the commands that a user would type.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/kitevote/kite/cmd/localnet"
	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/types"
)

const (
	// votingPeriod leaves a slow machine time for three proofs.
	votingPeriod = 8 * time.Second
	resultWait   = 2 * time.Minute
	token        = 1_000_000
)

// Command runs kited with those arguments, and returns what it printed.
type Command func(ctx context.Context, args ...string) (string, error)

// story keeps its first error, after which every step does nothing.
type story struct {
	ctx   context.Context
	out   io.Writer
	net   *localnet.Net
	kited Command
	err   error
}

// Run plays the demo. It fails unless each election ends as its delegations imply.
func Run(ctx context.Context, out io.Writer, progress func(string), kited Command) (err error) {
	config := localnet.DefaultConfig()
	config.Accounts, config.Delegates, config.Params.VotingPeriod, config.Progress = 2, 3, votingPeriod, progress
	if config.Ports, err = localnet.FreePorts(1); err != nil {
		return err
	}
	if config.Home, err = os.MkdirTemp("", "kite-demo-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(config.Home)) }()
	net, err := localnet.Start(ctx, config)
	if err != nil {
		return err
	}
	s := &story{ctx: ctx, out: out, net: net, kited: kited}
	s.tell()
	return errors.Join(s.err, net.Stop())
}

func (s *story) tell() {
	s.say("A throwaway chain is running, with test keys, a committee of 2 of 3, and three delegates of 1 KITE each.")

	s.say("\n1. Two holders lend their voting power. Each proves, on its own machine, that it lends what it locks.\n")
	s.tx("user0", "delegate", "delegate0", "60kite")
	s.tx("user1", "delegate", "delegate0", "12kite", "delegate2", "25kite")
	s.say("\n2. user0 moves to another delegate. From outside, only the ciphertexts change.\n")
	s.tx("user0", "redelegate", "delegate1", "60kite")
	s.compare("user0")

	s.say("\n3. Two delegates of three vote no, in public.\n")
	s.tx("user1", "create-election", "--title", "Fund the audit")
	s.tx("user1", "start-election", "1")
	s.vote(1, "no", "yes", "no")
	s.say("\n4. They vote again, with private ballots.\n")
	s.tx("user1", "create-election", "--title", "Where do we meet?", "--options", "Oslo,Lima,Seoul", "--ballots", "private")
	s.tx("user1", "start-election", "2")
	s.vote(2, "Oslo", "Lima", "Seoul")
	s.show("query", "kite", "ballots", "2")
	s.say("\n5. A third election is blind: it will have an outcome, and no figures for anyone.\n")
	s.tx("user1", "create-election", "--title", "Publish the roadmap", "--disclose", "blind")
	s.tx("user1", "start-election", "3")
	s.vote(3, "yes", "no", "yes")

	s.say("\n6. For the first two, one member of the committee sees the sums, and proves each result to the chain.\n")
	s.result(1, types.OUTCOME_PASSED, 6100, 3900, 0)
	s.result(2, types.OUTCOME_WINNER, 1300, 6100, 2600)
	s.say("\n7. For the third, the members compare the sums without decrypting them, and the chain checks every step.\n")
	s.result(3, types.OUTCOME_REJECTED)
	s.recountSight(3)
	s.say("\nuser0's hidden delegation decided all three. To try it yourself: kited localnet --home DIR --delegates 3")
}

func (s *story) say(format string, args ...any) {
	if s.err == nil {
		_, s.err = fmt.Fprintf(s.out, format+"\n", args...)
	}
}

func (s *story) run(args ...string) (output string) {
	if s.err != nil {
		return ""
	}
	typed := slices.Clone(args)
	for i, arg := range typed {
		if strings.Contains(arg, " ") {
			typed[i] = `"` + arg + `"`
		}
	}
	s.say("   $ kited %s", strings.Join(typed, " "))
	output, s.err = s.kited(s.ctx, append(args, "--home", s.net.Home)...)
	return output
}

func (s *story) tx(from string, args ...string) {
	s.run(slices.Concat([]string{"tx", "kite"}, args, []string{"--from", from, "-y"})...)
}

func (s *story) show(args ...string) {
	for line := range strings.Lines(s.run(args...)) {
		s.say("     %s", strings.TrimRight(line, " \n"))
	}
}

func (s *story) vote(id uint64, options ...string) {
	for i, option := range options {
		s.tx(localnet.Delegate(i), "vote", fmt.Sprint(id), option)
	}
}

// with runs a step that needs the Go client of an account.
func (s *story) with(key string, step func(*client.Client) error) {
	if s.err != nil {
		return
	}
	clientCtx, err := s.net.Context(key)
	if err == nil {
		err = step(client.New(clientCtx))
	}
	s.err = errors.Join(s.err, err)
}

// compare puts a delegation as the chain holds it beside what its receipt says.
func (s *story) compare(holder string) {
	s.with(holder, func(c *client.Client) error {
		public, publicErr := c.Query().Delegation(s.ctx, &types.QueryDelegationRequest{Address: c.Address()})
		receipt, receiptErr := c.DelegationReceipt(s.ctx, "")
		if err := errors.Join(publicErr, receiptErr); err != nil {
			return err
		}
		delegation := public.Delegation
		lent := make([]uint64, len(delegation.AnonymitySet))
		for _, choice := range receipt.Choices {
			lent[choice.Position] = choice.Weight
		}
		table := tabwriter.NewWriter(s.out, 0, 0, 4, ' ', 0)
		rows := fmt.Sprintf("\n\tWhat an observer sees\tWhat %s knows\n   in escrow\t%[2]s KITE\t%[2]s KITE\n", holder, delegation.Amount.QuoRaw(token))
		for i, ciphertext := range slices.Collect(slices.Chunk(delegation.Vector, len(delegation.Vector)/len(lent))) {
			rows += fmt.Sprintf("   to %s\t%.10x…\t%d KITE\n", localnet.Delegate(int(delegation.AnonymitySet[i])), ciphertext, lent[i])
		}
		_, err := io.WriteString(table, rows)
		return errors.Join(err, table.Flush())
	})
}

func (s *story) result(id uint64, outcome types.Outcome, basisPoints ...uint32) {
	s.with("", func(c *client.Client) error {
		ctx, cancel := context.WithTimeout(s.ctx, resultWait)
		defer cancel()
		result, err := c.AwaitResult(ctx, id)
		if err == nil && (result.Outcome != outcome || !slices.Equal(result.BasisPoints, basisPoints)) {
			err = fmt.Errorf("election %d ended as %s %v, not %s %v", id, result.Outcome, result.BasisPoints, outcome, basisPoints)
		}
		return err
	})
	s.show("query", "kite", "result", fmt.Sprint(id))
}

// recountSight says all that was decrypted in a blind yes/no election.
func (s *story) recountSight(id uint64) {
	s.with("", func(c *client.Client) error {
		response, err := c.Query().BlindSteps(s.ctx, &types.QueryBlindStepsRequest{ElectionId: id})
		if err != nil {
			return err
		}
		var sums []string
		for _, step := range response.Steps {
			for _, sum := range step.Move.Sums {
				sums = append(sums, fmt.Sprint(sum))
			}
		}
		s.say("\n   What the committee saw in its %d steps is what anyone can see:", len(response.Steps))
		s.say("     each margin plus a random number that nobody knows: %s", strings.Join(sums, " and "))
		s.say("     a shuffled list of random points for each, in which one zero, or none, gave the answer")
		return nil
	})
}
