package read

import (
	"testing"

	"github.com/stretchr/testify/require"

	"cosmossdk.io/math"

	"github.com/kitevote/kite/x/kite/client/internal/nodetest"
)

func TestAllIsWhatTheOthersLeave(t *testing.T) {
	read := func(rows ...Row) ([]Choice, error) {
		return readAmounts(nodetest.Tokens(), rows, func() (math.Int, error) { return math.NewInt(10_900_000), nil })
	}
	choices, err := read(Row{"ann", "All"}, Row{"bob", "3kite"})
	require.NoError(t, err)
	require.Equal(t, []Choice{{Delegate: "ann", Amount: nodetest.Kite(7)}, {Delegate: "bob", Amount: nodetest.Kite(3)}}, choices)

	_, err = read(Row{"ann", "all"}, Row{"bob", "all"})
	require.ErrorContains(t, err, `only one delegate can get "all"`)
	_, err = read(Row{"ann", "40%"})
	require.ErrorContains(t, err, "add --staked")
	_, err = read(Row{"ann", "all"}, Row{"bob", "11kite"})
	require.ErrorContains(t, err, "less than one power unit")
}

func TestSharesOfAStakeAreWholePercentages(t *testing.T) {
	choices, err := readShares([]Row{{"ann", "all"}, {"bob", "30%"}})
	require.NoError(t, err)
	require.Equal(t, []Choice{{Delegate: "ann", Percent: 70}, {Delegate: "bob", Percent: 30}}, choices)
	for _, typed := range []string{"30", "30kite", "30.5%", "-30%"} {
		_, err = readShares([]Row{{"ann", typed}})
		require.ErrorContains(t, err, "not a whole percentage", typed)
	}
}
