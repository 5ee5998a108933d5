package read

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/internal/textfile"
)

// govSubmission is known only to a chain that has x/gov.
const govSubmission = "/cosmos.gov.v1.MsgSubmitProposal"

// govWrapper matches the messages of x/gov that hold a proposal, by URL or by amino name.
var govWrapper = regexp.MustCompile(`^(/cosmos\.gov\.\w+\.|cosmos-sdk/(v1/)?)Msg(ExecLegacyContent|SubmitProposal)$`)

// legacyKind is a kind of proposal that x/gov took before proposals had messages.
type legacyKind struct {
	// content ends the name of its type, and key is a field that only its file has.
	content, key string
	// instead is what to propose, and flag does that on the command line.
	instead, flag string
}

var legacyKinds = []legacyKind{
	{
		"CommunityPoolSpendProposal", "recipient",
		"propose a MsgCommunityPoolSpend, or a MsgSend from the treasury", "to pay from the treasury, use --spend ADDRESS:AMOUNT",
	},
	{"ParameterChangeProposal", "changes", "propose the module's MsgUpdateParams", "for Kite's own params, use `tx kite draft params`"},
	{"CancelSoftwareUpgradeProposal", "", "propose a MsgCancelUpgrade", ""},
	{"SoftwareUpgradeProposal", "plan", "propose a MsgSoftwareUpgrade", ""},
	{"TextProposal", "type", "keep only a title and a description, since a question needs no message", ""},
}

// legacyFile refuses a proposal in the format of x/gov's submit-legacy-proposal.
func legacyFile(text []byte, proposal textfile.Value) error {
	if proposal.Fields["messages"].Raw != nil {
		return nil
	}
	for _, kind := range legacyKinds {
		if value := proposal.Fields[kind.key]; kind.key != "" && value.Raw != nil {
			err := fmt.Errorf("with %q, this is x/gov's old format; %s", kind.key, kind.instead)
			return input.Advise(textfile.At(text, value.Offset, err), kind.flag)
		}
	}
	return nil
}

// legacyContent refuses a type that was the content of such a proposal.
func legacyContent(url string) error {
	if kind, found := kindOfContent(url); found {
		return fmt.Errorf("%.100q is x/gov's old format, and no message; %s", url, kind.instead)
	}
	return nil
}

func kindOfContent(url string) (legacyKind, bool) {
	for _, kind := range legacyKinds {
		if strings.HasSuffix(url, kind.content) {
			return kind, true
		}
	}
	return legacyKind{}, false
}

// withoutGov explains a message of x/gov, to a chain that does not have that module.
func withoutGov(url string, body textfile.Value) error {
	wrapper := govWrapper.MatchString(url)
	if !wrapper && strings.HasPrefix(url, "/cosmos.gov.") && strings.Contains(url, ".Msg") {
		return fmt.Errorf("this chain has no x/gov, and so no %.100q; leave that message out", url)
	}
	if !wrapper {
		return nil
	}
	const advice = "this chain has no x/gov; drop the wrapper, and "
	for _, key := range []string{"@type", "type", "typeUrl"} {
		content, _ := body.Fields["content"].Fields[key].Text()
		if kind, found := kindOfContent(content); found {
			return errors.New(advice + kind.instead)
		}
	}
	return errors.New(advice + "propose the messages that it stands for")
}
