package web

import (
	"fmt"

	"github.com/kitevote/kite/x/kite/audit"
)

func (v *visit) record() (*audit.Spool, error) {
	e, err := v.election()
	if err != nil {
		return nil, err
	}
	chainID, err := v.ChainID(v.ctx)
	if err != nil {
		return nil, err
	}
	return audit.ExportSpool(v.ctx, v.Query(), chainID, e.Id)
}

func loadAudit(v *visit) (any, error) {
	record, err := v.record()
	if err != nil {
		return nil, err
	}
	defer record.Close()
	report, err := record.Verify(v.ctx)
	if err != nil {
		return nil, fmt.Errorf("the record does not hold: %w", err)
	}
	_, notCounted := record.Counted(v.Address())
	return struct {
		*audit.Report
		Title   string
		Counted bool
	}{report, record.Head.Record.Election.Title, notCounted == nil}, nil
}

func downloadRecord(v *visit) error {
	record, err := v.record()
	if err != nil {
		return err
	}
	defer record.Close()
	v.writer.Header().Set("Content-Type", "application/json")
	v.writer.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=election-%d.json", record.Head.Record.Election.Id))
	return record.Write(v.writer, v.server.config.Context.Codec)
}
