package audit

import (
	"context"
	"errors"
	"io"

	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/kitevote/kite/x/kite/types"
)

// Spool is a record whose holders' ballots, blind steps and manifest wait in temporary files, so that its
// memory does not grow with them. Close it to free the files.
type Spool struct {
	// Head is the record without those three lists.
	Head Record

	steps    fileList[types.BlindStep, *types.BlindStep]
	holders  fileList[types.HolderBallot, *types.HolderBallot]
	manifest fileList[types.AuditItem, *types.AuditItem]
}

// ExportSpool is [Export] for a record of any size.
func ExportSpool(ctx context.Context, node types.QueryClient, chainID string, electionID uint64) (*Spool, error) {
	return newSpool(func(p parts) error { return p.export(ctx, node, chainID, electionID) })
}

// ReadSpool is [Read] for a record of any size.
func ReadSpool(from io.Reader, cdc codec.JSONCodec) (*Spool, error) {
	return newSpool(func(p parts) error { return p.read(from, cdc) })
}

func newSpool(fill func(parts) error) (*Spool, error) {
	s := new(Spool)
	if err := fill(s.parts()); err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Spool) parts() parts {
	return parts{head: &s.Head, steps: &s.steps, holders: &s.holders, manifest: &s.manifest}
}

// Write gives the same bytes as [Write].
func (s *Spool) Write(w io.Writer, cdc codec.JSONCodec) error { return s.parts().write(w, cdc) }

// Verify gives the same answer as [Verify], unless ctx ends first.
func (s *Spool) Verify(ctx context.Context) (*Report, error) { return s.parts().verify(ctx) }

// Counted gives the same answer as [Counted].
func (s *Spool) Counted(voter string) (types.Ballot, error) { return s.parts().counted(voter) }

// Close frees the temporary files.
func (s *Spool) Close() error {
	return errors.Join(s.steps.close(), s.holders.close(), s.manifest.close())
}
