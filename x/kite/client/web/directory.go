package web

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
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
	// Profile is HTML, from the template of a delegate's page.
	Profile string          `json:"profile"`
	Votes   []directoryVote `json:"votes"`
}

type directoryVote struct {
	client.Vote
	Summary string `json:"summary"`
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
	twins, entries := display.NewLookalikes(delegates), make([]directoryEntry, len(delegates))
	for i, d := range delegates {
		view := v.profileOf(d, powers[d.Slot], twins, records[d.Slot])
		anyone.Data = view
		var profile strings.Builder
		if err := delegatePage.template().ExecuteTemplate(&profile, "content", anyone); err != nil {
			return nil, err
		}
		entries[i] = directoryEntry{
			seat{d.Slot, d.Address, d.Active}, d.Name, display.Account(d.Name, d.Address), view.Warning, display.Prose(d.Statement),
			profile.String(), make([]directoryVote, len(view.Votes)),
		}
		for j, vote := range view.Votes {
			entries[i].Votes[j] = directoryVote{vote, vote.Summary()}
		}
	}
	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	err := errors.Join(json.NewEncoder(zipper).Encode(entries), zipper.Close())
	return zipped.Bytes(), err
}
