package web

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"html/template"
	"io"
	"strings"

	"github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/internal/display"
	"github.com/kitevote/kite/x/kite/types"
)

// directoryEntry is all that a page says of one delegate. A browser fetches every one, and picks out what it needs.
type directoryEntry struct {
	seat
	Name      string `json:"name"`
	Label     string `json:"label"`
	Warning   string `json:"warning"`
	Statement string `json:"statement"`
	// Profile and Card are HTML, from the templates of a delegate's page and of the list.
	Profile string `json:"profile"`
	Card    string `json:"card"`
	// Places has its place in each of the list's orders.
	Places map[string]int  `json:"places"`
	Votes  []directoryVote `json:"votes"`
}

type directoryVote struct {
	client.Vote
	Summary    string        `json:"summary"`
	ReasonHTML template.HTML `json:"reason_html,omitempty"`
}

func newDirectoryVote(vote client.Vote) directoryVote {
	reason := linked(vote.Reason)
	vote.Reason = ""
	return directoryVote{vote, vote.Summary(), reason}
}

// sendVotes gives every delegate's vote by slot, in an election that is too old for the directory.
func sendVotes(v *visit) error {
	e, err := v.election()
	if err != nil {
		return err
	}
	t, err := v.turnout(e)
	if err != nil {
		return err
	}
	names, err := v.names()
	if err != nil {
		return err
	}
	votes := map[uint32]directoryVote{}
	for address := range t.eligible {
		votes[names.byAddress[address].Slot] = newDirectoryVote(client.Vote{Open: e.Phase == types.PHASE_VOTING})
	}
	for _, ballot := range t.ballots {
		votes[ballot.Slot] = newDirectoryVote(client.Vote{Voted: true, Options: display.OptionNames(e, ballot.Choices), Reason: ballot.Reason})
	}
	return v.sendJSON(votes)
}

func sendDirectory(v *visit) error {
	zipped, err := cached(v, directoryKey, v.zippedDirectory)
	if err != nil {
		return err
	}
	var body io.Reader = bytes.NewReader(zipped)
	if strings.Contains(v.request.Header.Get("Accept-Encoding"), "gzip") {
		v.writer.Header().Set("Content-Encoding", "gzip")
	} else if body, err = gzip.NewReader(body); err != nil {
		return err
	}
	v.writer.Header().Set("Content-Type", "application/json")
	_, _ = io.Copy(v.writer, body) //nolint:gosec // this process compressed it
	return nil
}

func (v *visit) zippedDirectory() ([]byte, error) {
	delegates, noisy, delegatesErr := v.readDelegates()
	records, recordsErr := v.Records(v.ctx)
	if err := errors.Join(delegatesErr, recordsErr); err != nil {
		return nil, err
	}
	powers := map[uint32][]types.NoisyPower{}
	for _, power := range noisy {
		powers[power.Slot] = []types.NoisyPower{power}
	}
	// Nothing of this visitor's may get into what all of them share.
	anyone := &visit{Base: v.Base, Root: v.Root, Public: true, Tokens: v.Tokens}
	all, entries := newDirectory(v.Tokens, delegates, noisy), make([]directoryEntry, len(delegates))
	for i, d := range delegates {
		view := v.profileOf(d, powers[d.Slot], all.twins, records[d.Slot])
		anyone.Data = view
		var profile, card strings.Builder
		if err := delegatePage.template().ExecuteTemplate(&profile, "content", anyone); err != nil {
			return nil, err
		}
		if err := delegatePage.template().ExecuteTemplate(&card, "delegate", anyone.Part(all.card(&delegates[i]))); err != nil {
			return nil, err
		}
		entries[i] = directoryEntry{
			seat{d.Slot, d.Address, d.Active}, d.Name, display.Account(d.Name, d.Address), view.Warning, display.Prose(d.Statement),
			profile.String(), card.String(), map[string]int{}, make([]directoryVote, len(view.Votes)),
		}
		for j, vote := range view.Votes {
			entries[i].Votes[j] = newDirectoryVote(vote)
		}
	}
	places := map[uint32]map[string]int{}
	for _, entry := range entries {
		places[entry.Slot] = entry.Places
	}
	for order, sorted := range all.sorted {
		for place, d := range sorted {
			places[d.Slot][order] = place
		}
	}
	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	err := errors.Join(json.NewEncoder(zipper).Encode(entries), zipper.Close())
	return zipped.Bytes(), err
}
