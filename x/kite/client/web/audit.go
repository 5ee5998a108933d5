package web

import (
	"fmt"

	"github.com/kitevote/kite/x/kite/audit"
)

func (v *visit) record() (*audit.Record, error) {
	e, err := v.election()
	if err != nil {
		return nil, err
	}
	return v.AuditRecord(v.ctx, e.Id)
}

func loadAudit(v *visit) (any, error) {
	record, err := v.record()
	if err != nil {
		return nil, err
	}
	report, err := audit.Verify(record)
	if err != nil {
		return nil, fmt.Errorf("the record does not hold: %w", err)
	}
	_, notCounted := audit.Counted(record, v.Address())
	return struct {
		*audit.Report
		Title   string
		Counted bool
	}{report, record.Record.Election.Title, notCounted == nil}, nil
}

func downloadRecord(v *visit) error {
	record, err := v.record()
	if err != nil {
		return err
	}
	v.writer.Header().Set("Content-Type", "application/json")
	v.writer.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=election-%d.json", record.Record.Election.Id))
	return audit.Write(v.writer, v.server.config.Context.Codec, record)
}
