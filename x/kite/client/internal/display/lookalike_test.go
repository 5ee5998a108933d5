package display

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/x/kite/types"
)

func TestNamesThatPassForAnother(t *testing.T) {
	index := NewLookalikes([]types.Delegate{{Name: "Marble Hill", Address: "real"}, {Name: "Zoë", Address: "other"}, {Address: "nameless"}})
	for how, name := range map[string]string{
		"a no-break space after it": "Marble Hill\u00a0",
		"a no-break space in it":    "Marble\u00a0Hill",
		"two spaces":                "Marble  Hill",
		"a Cyrillic a":              "M\u0430rble Hill",
		"a Cyrillic capital":        "Marble \u041dill",
		"a Greek capital":           "\u039carble Hill",
		"a capital I for l":         "MarbIe Hill",
		"digits for l":              "Marble Hi11",
		"rn for m":                  "rnarble hill",
		"a zero-width space":        "Mar\u200bble Hill",
		"a Hangul filler":           "Marble Hill\u3164",
		"full-width letters":        "\uff2darble Hill",
		"another normal form":       "Zoe\u0308",
		"another case":              "ZOË",
	} {
		require.NotNil(t, index.Twin(name, "new"), how)
	}
	for _, name := range []string{"", "Marble Hall", "Zoe", "Marble Hill 2", "\u041c\u0438\u0440"} {
		require.Nil(t, index.Twin(name, "new"), name)
	}
	require.Empty(t, index.Warning("Marble Hill", "real"), "a name is not its own twin")
	require.Equal(t, `the name of Marble Hill\u00a0 (new) looks like that of another delegate, Marble Hill (real); only the address tells them apart`,
		index.Warning("Marble Hill\u00a0", "new"))
}
