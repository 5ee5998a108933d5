package audit

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	v1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/kitevote/kite/testutil/testchain"
	"github.com/kitevote/kite/x/kite/types"
)

// proposalFile is the record of an expedited proposal that the committee rejects, in part after a resharing,
// and whose regular vote then has no quorum.
func proposalFile(tb testing.TB) (*testchain.Chain, []byte) {
	c := testchain.New(tb, testchain.WithShortProvingKeys(), testchain.WithValidators(1), testchain.WithDelegates(1, 1), testchain.WithCommittee(1, 2), testchain.WithGov())
	c.MustDeliver(c.FollowMsg(c.Staker("holder", 300), "", nil, testchain.To(1, 3)))
	c.EndBlock()
	id := c.Propose(true)
	c.GovVote(testchain.Address("delegate0"), id, v1.OptionYes)
	c.GovVote(testchain.Address("delegate1"), id, v1.OptionNo)
	c.CloseProposal(id)
	_, err := ExportProposal(tb.Context(), c.Query, c.ChainID, id)
	require.ErrorIs(tb, err, types.ErrNoResult)
	c.MustDeliver(c.GovStepMsg(id))
	c.Reshare(1, testchain.Members(3)[1:]...)
	c.FinishHold(id)
	c.CloseProposal(id)
	record, err := ExportProposal(tb.Context(), c.Query, c.ChainID, id)
	require.NoError(tb, err)
	return c, c.Codec.MustMarshalJSON(record)
}

func TestAProposalsRecordHoldsAndCannotBeChanged(t *testing.T) {
	c, file := proposalFile(t)
	read := func() *types.GovAuditRecord {
		record, err := ReadProposal(bytes.NewReader(append([]byte("\ufeff"), file...)), c.Codec)
		require.NoError(t, err)
		return record
	}
	honest, err := VerifyProposal(read())
	require.NoError(t, err)
	require.Equal(t, "GOV_VERDICT_NO_QUORUM", honest.Verdict)
	require.Contains(t, honest.Checked[0], "blind steps")
	require.Contains(t, honest.Checked[1], "the same rule decides")

	for want, spoil := range map[string]func(*types.GovAuditRecord){
		"version 2":      func(r *types.GovAuditRecord) { r.Version = 2 },
		"no count":       func(r *types.GovAuditRecord) { r.Rounds = nil },
		"out of order":   func(r *types.GovAuditRecord) { r.Rounds = r.Rounds[1:] },
		"another propos": func(r *types.GovAuditRecord) { r.Rounds[1].Count.ProposalId++ },
		"count 1: its v": func(r *types.GovAuditRecord) { r.Rounds[0].Count.Verdict = types.GOV_VERDICT_PASSED },
		"count 2: its v": func(r *types.GovAuditRecord) { r.Rounds[1].Count.Verdict = types.GOV_VERDICT_PASSED },
		"count 1":        func(r *types.GovAuditRecord) { r.Committees = r.Committees[1:] },
	} {
		record := read()
		spoil(record)
		_, err := VerifyProposal(record)
		require.ErrorContains(t, err, want)
	}

	// A figure that no proof binds must at least show among those that are taken on trust.
	record := read()
	shown := func(r *ProposalReport) any { return []any{r.Given, r.Hashes[1:]} }
	for i := range record.Rounds {
		eachChange(t, "count", reflect.ValueOf(&record.Rounds[i].Count).Elem(), func(path string) {
			report, err := VerifyProposal(record)
			if err == nil && !strings.Contains(path, "closed_at") && !strings.Contains(path, "deadline") {
				require.NotEqual(t, shown(honest), shown(report), path)
			}
		})
	}

	for _, text := range []string{"", "[]", `{"record": {}}`, "[" + strings.Repeat("0,", maxProposalItems+1), strings.Repeat("x", maxProposalFile+1)} {
		_, err := ReadProposal(strings.NewReader(text), c.Codec)
		require.ErrorContains(t, err, "audit export")
	}
}

func FuzzProposalRecord(f *testing.F) {
	c, file := proposalFile(f)
	f.Add(file)
	f.Add([]byte(`{"version": 1, "rounds": [{"count": {"round": 1}}, null], "committees": [{}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		record, err := ReadProposal(bytes.NewReader(text), c.Codec)
		if err != nil {
			return
		}
		if report, err := VerifyProposal(record); err == nil {
			require.Len(t, report.Checked, len(record.Rounds))
		}
	})
}
