package transcript_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/circuits/transcript"
)

// The digests were computed from the documented format with Python's hashlib.
// If they change, every proof in a chain's history stops verifying.
func TestFormatIsFixed(t *testing.T) {
	ctx := transcript.Context{ChainID: "kite-1", Sender: "alice", Purpose: []byte{7}}
	items := transcript.New("kite/test/v1").Context(ctx).Bytes([]byte("ab")).String("c").Uint64(258)
	sum, wide := items.Sum(), items.Wide()
	require.Equal(t, "3c64d448094d98b5d33c3821dc4097df48b45e6cce0650965f84de9a97801616", hex.EncodeToString(sum[:]))
	require.Equal(t, "3df137720c374e0119a5d4e87da862a7fc47b5be97358a7988e2f2af767e60c2"+
		"2b1039f955175b13b596b49d03bda4a4653c563faed3ea470e9bb239ca57d6f5", hex.EncodeToString(wide[:]))
}

func TestDifferentItemsGiveDifferentDigests(t *testing.T) {
	start := func() *transcript.Transcript { return transcript.New("a") }
	seen := make(map[[32]byte]string)
	for name, items := range map[string]*transcript.Transcript{
		"label alone":           start(),
		"longer label":          transcript.New("ab"),
		"one string":            start().String("b"),
		"the same as bytes":     start().Bytes([]byte("b")),
		"empty bytes":           start().Bytes(nil),
		"split early":           start().String("b").String("cd"),
		"split late":            start().String("bc").String("d"),
		"swapped":               start().String("d").String("bc"),
		"number":                start().Uint64(0),
		"the number as bytes":   start().Bytes(make([]byte, 8)),
		"empty context":         start().Context(transcript.Context{}),
		"its fields one by one": start().String("").String("").Bytes(nil),
		"chain id":              start().Context(transcript.Context{ChainID: "b"}),
		"sender":                start().Context(transcript.Context{Sender: "b"}),
		"purpose":               start().Context(transcript.Context{Purpose: []byte("b")}),
	} {
		wide := items.Wide()
		for _, digest := range [][32]byte{items.Sum(), [32]byte(wide[:32])} {
			require.Empty(t, seen[digest], "collides with %s", name)
			seen[digest] = name
		}
	}
}

func TestReadingADigestChangesNothing(t *testing.T) {
	read := transcript.New("a").Uint64(1)
	require.NotZero(t, read.Sum())
	require.Equal(t, transcript.New("a").Uint64(1).Uint64(2).Sum(), read.Uint64(2).Sum())
}
