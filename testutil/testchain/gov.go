package testchain

import (
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	"github.com/kitevote/kite/x/kite/govcount"
	"github.com/kitevote/kite/x/kite/types"
)

type govKind int

const (
	noGov govKind = iota
	stockGov
	countingGov
)

// WithGov gives a chain that is made [WithValidators] an x/gov in which lent stake counts. A deposit is one power
// unit, or two for an expedited proposal. The other params are the SDK's.
func WithGov() Option {
	return func(s *settings) { s.gov, s.genesis.Params.CountForGov = countingGov, true }
}

// WithStockGov is [WithGov] for an x/gov that knows nothing of Kite.
func WithStockGov() Option { return func(s *settings) { s.gov = stockGov } }

// GovAuthority returns the address of x/gov's account.
func GovAuthority() string { return authtypes.NewModuleAddress(govtypes.ModuleName).String() }

func govGenesis(kite types.Params) *v1.GenesisState {
	genesis := v1.DefaultGenesisState()
	genesis.Params.MinDeposit, genesis.Params.ExpeditedMinDeposit = sdk.Coins{kite.Coin(kite.Tokens(1))}, sdk.Coins{kite.Coin(kite.Tokens(2))}
	return genesis
}

// wireGov is how an app wires the count by hand.
func (c *Chain) wireGov(queries *baseapp.GRPCQueryRouter) {
	var count *govcount.Count
	if c.gov == countingGov {
		count = govcount.New(c.Keeper, c.Staking)
		c.Gov = c.newGovKeeper(count.Tally)
		c.Gov.SetHooks(govtypes.NewMultiGovHooks(count.Hooks()))
	} else {
		c.Gov = c.newGovKeeper(nil)
	}
	c.modules = module.NewManager(c.govModule())
	require.NoError(c.t, c.modules.RegisterServices(module.NewConfigurator(c.Codec, c.router, queries)))
	if count != nil {
		// Chain.EndBlock calls Kite's end blocker itself.
		c.modules.OrderEndBlockers = append(c.modules.OrderEndBlockers, types.ModuleName)
		require.NoError(c.t, count.Attach(c.modules, c.Gov))
	}
}

// Propose opens the vote on an x/gov proposal, with a deposit that the account "proposer" is given, and returns its id.
func (c *Chain) Propose(expedited bool, messages ...sdk.Msg) uint64 {
	c.t.Helper()
	msg := must(v1.NewMsgSubmitProposal(messages, sdk.Coins{c.Coin(2)}, c.Account("proposer", 2), "none", "A proposal", "Its summary", expedited))(c)
	response, _ := c.MustDeliver(msg).Response.(*v1.MsgSubmitProposalResponse)
	return response.ProposalId
}

// Proposal returns one of x/gov's proposals.
func (c *Chain) Proposal(id uint64) v1.Proposal {
	c.t.Helper()
	return must(c.Gov.Proposals.Get(c.Context(), id))(c)
}

// EditGovParams edits x/gov's params, as its authority.
func (c *Chain) EditGovParams(edit func(*v1.Params)) {
	c.t.Helper()
	params := must(c.Gov.Params.Get(c.Context()))(c)
	edit(&params)
	c.MustDeliver(&v1.MsgUpdateParams{Authority: GovAuthority(), Params: params})
}

// GovVote casts an account's vote in x/gov.
func (c *Chain) GovVote(voter string, id uint64, option v1.VoteOption) Receipt {
	c.t.Helper()
	return c.MustDeliver(&v1.MsgVote{ProposalId: id, Voter: voter, Option: option})
}

// GovTally returns what x/gov's query says of a proposal's tally.
func (c *Chain) GovTally(id uint64) v1.TallyResult {
	c.t.Helper()
	discarded, _ := c.Context().CacheContext()
	return *must(govkeeper.NewQueryServer(c.Gov).TallyResult(discarded, &v1.QueryTallyResultRequest{ProposalId: id}))(c).Tally
}

// CloseProposal ends the block in which a proposal's vote ends.
func (c *Chain) CloseProposal(id uint64) Receipt {
	c.t.Helper()
	return c.EndBlockAt(*c.Proposal(id).VotingEndTime)
}

// GovCount returns how a proposal was counted, or where its count stands.
func (c *Chain) GovCount(id uint64) *types.QueryGovCountResponse {
	c.t.Helper()
	return must(c.Query.GovCount(c.Context(), &types.QueryGovCountRequest{ProposalId: id}))(c)
}

// GovStepMsg is the move, in a held proposal's count, of the first member that may go next.
func (c *Chain) GovStepMsg(id uint64) *types.MsgSubmitBlindStep {
	c.t.Helper()
	held := c.GovCount(id)
	require.NotNil(c.t, held.Blind, "proposal %d does not wait for the committee", id)
	count, sender := *held.Latest(), held.Blind.Missing[0]
	return types.NewMsgSubmitGovStep(sender, id, c.move(count.Resume(*held.Blind.Tally, c.CommitteeKey()), c.Prover(sender).GovStep(count)))
}

// FinishHold ends blocks, and has the committee act, until x/gov has had a held proposal's verdict.
func (c *Chain) FinishHold(id uint64) {
	c.t.Helper()
	for state := c.GovCount(id); state.Held; state = c.GovCount(id) {
		if state.Blind == nil {
			c.EndBlock()
		} else {
			c.MustDeliver(c.GovStepMsg(id))
		}
	}
}
