package web

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
	"github.com/kitevote/kite/x/kite/types"
)

func TestErrorsGiveNoCommandLineAdvice(t *testing.T) {
	v := &visit{Tokens: nodetest.Tokens()}
	for want, err := range map[string]error{
		types.ErrElectionNotFound.Error() + ": there is no election 9":               types.ErrElectionNotFound.Wrap("there is no election 9; the elections query lists them"),
		types.ErrAlreadyDelegated.Error() + "; change it under My power":             types.ErrAlreadyDelegated.Wrap("use redelegate to change the delegates or the amount"),
		types.ErrNoDelegation.Error() + ": ann has not delegated; see My power":      types.ErrNoDelegation.Wrap("ann has not delegated; use delegate first"),
		types.ErrInsufficientFunds.Error() + ": it takes 2.5 KITE; fund the account": types.ErrInsufficientFunds.Wrap("it takes 2500000ukite; fund the account"),
		"no node at tcp://127.0.0.1:1":                                               errors.New("no node at tcp://127.0.0.1:1: name another with --node"),
		"no such key":                                                                input.Advise(errors.New("no such key"), "look in the terminal"),
		`bad title: "a; run kited --fast" is too long`:                               errors.New(`bad title: "a; run kited --fast" is too long`),
	} {
		require.Equal(t, want, v.word(err))
	}
}

func TestADescriptionFromNotepadRenders(t *testing.T) {
	html, err := renderMarkdown("\ufeff# Budget\r\n\r\nFor \U0001f9d1\u200d\U0001f680 <b>.\r")
	require.NoError(t, err)
	require.EqualValues(t, "<h1>Budget</h1>\n<p>For \U0001f9d1\u200d\U0001f680 &lt;b&gt;.</p>\n", html)
}

func TestTheFormOffersTheDisclosuresThatTheChainAllows(t *testing.T) {
	offered := func(params types.Params, chosen string) (words string) {
		for _, d := range disclosures(params, chosen) {
			words += d.Word() + map[bool]string{true: "* ", false: " "}[d.Selected]
		}
		return words
	}
	params := nodetest.Params()
	require.Equal(t, "blind outcome percent* ", offered(params, ""))
	require.Equal(t, "blind* ", offered(params.Strict(), ""))
	params.BlindTally, params.MaxDisclosure = false, types.DISCLOSURE_TOTALS
	require.Equal(t, "outcome* percent totals ", offered(params, "outcome"))
}

func TestOnlyNoIsOfferedInTheObjectionPeriod(t *testing.T) {
	end := time.Unix(9000, 0)
	e := electionView{Election: types.Election{Options: []string{"Yes", "No", "Abstain"}, VotingEnd: &end, Terms: types.Terms{ObjectionPeriod: new(time.Minute)}}}
	e.offer("ann", types.Params{}, end.Add(-time.Minute-1))
	require.Equal(t, e.Options, e.Choices)
	e.offer("ann", types.Params{}, end.Add(-time.Minute))
	require.Equal(t, []string{"No"}, e.Choices)
}

func TestALookAlikeIsSuggestedByItsAddress(t *testing.T) {
	require.Equal(t, []candidate{{"first", "Parks [look-alike]"}, {"second", `Parks\u00a0 [look-alike]`}, {"Roads", "third"}},
		candidates([]types.Delegate{{Name: "Parks", Address: "first"}, {Name: "Parks\u00a0", Address: "second"}, {Name: "Roads", Address: "third"}}))
}
