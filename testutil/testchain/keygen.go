package testchain

import (
	"slices"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/x/kite/threshold"
	"github.com/kitevote/kite/x/kite/types"
)

// JoinMsg joins the latest round with a new transport key.
func (c *Chain) JoinMsg(candidate string) *types.MsgJoinKeygen {
	c.t.Helper()
	round := c.Keygen().Round
	key, proof := threshold.ProveKey(c.Prover(candidate).Join(round), c.newSecret())
	return &types.MsgJoinKeygen{Sender: candidate, Round: round, TransportKey: key, KeyProof: proof}
}

// DealMsg deals a random secret for a new key, or the dealer's share in a resharing.
func (c *Chain) DealMsg(dealer string) *types.MsgSubmitDeal {
	c.t.Helper()
	keygen := c.Keygen()
	deal := must(threshold.NewDeal(c.Prover(dealer).Deal(keygen.Round), c.secretToDeal(dealer), int(keygen.Threshold), must(keygen.Recipients())(c)))(c)
	return &types.MsgSubmitDeal{Sender: dealer, Round: keygen.Round, Dealing: types.NewDealing(deal)}
}

func (c *Chain) secretToDeal(dealer string) elgamal.Scalar {
	c.t.Helper()
	if c.Keygen().Purpose == types.KEYGEN_PURPOSE_RESHARE {
		return c.Share(dealer)
	}
	return elgamal.RandomScalar()
}

// ComplainMsg opens a candidate's share of a deal for the chain to judge, be it good or bad.
func (c *Chain) ComplainMsg(candidate, dealer string) *types.MsgComplain {
	c.t.Helper()
	round, deals := c.Keygen().Round, c.Deals()
	at := slices.IndexFunc(deals, func(d types.Deal) bool { return d.Dealer == dealer })
	require.NotEqual(c.t, -1, at, "%s has not dealt", dealer)
	secret := c.transportSecret(candidate)
	complaint := must(threshold.NewComplaint(c.Prover(candidate).Complaint(round, deals[at].Index), deals[at].Dealing.Native(), secret))(c)
	return &types.MsgComplain{Sender: candidate, Round: round, Dealer: dealer, Complaint: complaint}
}

// ConfirmMsg works out and keeps a candidate's share of the deals that stand. It fails the test if one is bad.
func (c *Chain) ConfirmMsg(candidate string) *types.MsgConfirmShare {
	c.t.Helper()
	msg := c.answerDeals(candidate)
	confirmation, ok := msg.(*types.MsgConfirmShare)
	require.True(c.t, ok, "%s was dealt a bad share", candidate)
	return confirmation
}

// answerDeals complains of the first bad share, or else confirms.
func (c *Chain) answerDeals(candidate string) sdk.Msg {
	c.t.Helper()
	keygen := c.Keygen()
	share, cheat, err := keygen.OpenShare(c.Deals(), candidate, c.transportSecret(candidate))
	if cheat != nil {
		return c.ComplainMsg(candidate, cheat.Dealer)
	}
	c.remember(must(share, err)(c))
	return &types.MsgConfirmShare{Sender: candidate, Round: keygen.Round, Revision: keygen.Revision}
}

func (c *Chain) transportSecret(address string) elgamal.Scalar {
	c.t.Helper()
	candidate, _ := c.Keygen().Candidate(address)
	require.NotNil(c.t, candidate, "%s is not a candidate", address)
	return c.Secret(candidate.TransportKey)
}

// FinishPhase has each party that the round waits for do its honest part, except the silent ones, and ends
// the block that ends the phase: at the deadline, if anyone is still missing.
func (c *Chain) FinishPhase(silent ...string) Receipt {
	c.t.Helper()
	for {
		keygen := c.Keygen()
		require.True(c.t, keygen.Open(), "no round is open")
		_, missing := keygen.Progress()
		if len(missing) == 0 {
			return c.EndBlock()
		}
		next := slices.IndexFunc(missing, func(address string) bool { return !slices.Contains(silent, address) })
		switch {
		case next < 0:
			return c.EndBlockAt(*keygen.Deadline)
		case keygen.Phase == types.KEYGEN_PHASE_JOINING:
			c.MustDeliver(c.JoinMsg(missing[next]))
		case keygen.Phase == types.KEYGEN_PHASE_DEALING:
			c.MustDeliver(c.DealMsg(missing[next]))
		default:
			c.MustDeliver(c.answerDeals(missing[next]))
		}
	}
}

// FinishKeygen plays the open round to its end, from wherever it stands, and returns the new committee.
func (c *Chain) FinishKeygen(silent ...string) types.Committee {
	c.t.Helper()
	round := c.Keygen().Round
	for keygen := c.Keygen(); keygen.Open() && keygen.Round == round; keygen = c.Keygen() {
		c.FinishPhase(silent...)
	}
	committee := c.Committee()
	require.Equal(c.t, round, committee.Round, "the round failed")
	return committee
}

// Reshare moves the present key to a threshold of members.
func (c *Chain) Reshare(needed uint32, members ...string) types.Committee {
	c.t.Helper()
	c.MustDeliver(&types.MsgReshare{Authority: Treasury(), Threshold: needed, Members: members})
	return c.FinishKeygen()
}

// ReplaceKey has a threshold of members make a new key.
func (c *Chain) ReplaceKey(needed uint32, members ...string) types.Committee {
	c.t.Helper()
	c.MustDeliver(&types.MsgReplaceKey{Authority: Treasury(), Threshold: needed, Members: members})
	return c.FinishKeygen()
}
