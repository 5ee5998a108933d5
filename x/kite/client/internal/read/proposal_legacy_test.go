package read

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kitevote/kite/internal/input"
)

func TestGovsOldFormatsAreNamedWithAWayOut(t *testing.T) {
	const texts = `"title": "Roof", "description": "It leaks.", `
	wrapped := func(wrapper, content string) string {
		return `{` + texts + `"messages": [{"@type": "/cosmos.gov.` + wrapper + `", "content": {` + texts + `"@type": "` + content + `"}}]}`
	}
	const spend = `{` + texts + `"amount": "9ukite", "recipient": TO}`
	for _, test := range []struct{ text, want string }{
		{spend, "x/gov's old format.*use --spend"},
		{`{` + texts + `"changes": []}`, "x/gov's old format.*MsgUpdateParams"},
		{`{` + texts + `"plan": {}}`, "x/gov's old format.*MsgSoftwareUpgrade"},
		{`{` + texts + `"type": "Text"}`, "x/gov's old format.*only a title"},
		{`{` + texts + `"@type": "/cosmos.distribution.v1beta1.CommunityPoolSpendProposal"}`, "x/gov's old format.*MsgCommunityPoolSpend"},
		{wrapped("v1.MsgExecLegacyContent", "/cosmos.gov.v1beta1.TextProposal"), "has no x/gov; drop the wrapper, and keep only a title"},
		{wrapped("v1beta1.MsgSubmitProposal", "/cosmos.upgrade.v1beta1.CancelSoftwareUpgradeProposal"), "drop the wrapper, and propose a MsgCancelUpgrade"},
		{`{"type": "cosmos-sdk/v1/MsgSubmitProposal", "value": {"messages": []}}`, "drop the wrapper, and propose the messages"},
		{`{"@type": "/cosmos.gov.v1.MsgUpdateParams"}`, "has no x/gov, and so no"},
		{`{` + texts + `"messages": [], "plan": {}}`, `unknown field "plan"`},
	} {
		_, err := readFile(test.text)
		assert.Regexp(t, test.want, err, test.text)
	}
	_, err := readFile(spend)
	require.NotContains(t, input.WithoutAdvice(err), "--spend", "a page has no flags")
}
