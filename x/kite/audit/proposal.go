package audit

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/x/kite/types"
)

const (
	proposalVersion = 1
	// maxProposalFile holds two counts by the largest committee, with room for steps that a resharing made it repeat.
	maxProposalFile = 32 << 20
	// maxProposalItems bounds the lists, since a few bytes of JSON can stand for far more in memory.
	maxProposalItems = 1 << 19
)

// ExportProposal fetches the record of an x/gov proposal whose counts all have their verdict.
func ExportProposal(ctx context.Context, node types.QueryClient, chainID string, proposalID uint64) (*types.GovAuditRecord, error) {
	state, err := node.GovCount(ctx, &types.QueryGovCountRequest{ProposalId: proposalID})
	if err != nil {
		return nil, err
	}
	if state.Held || len(state.Counts) == 0 {
		return nil, types.ErrNoResult.Wrapf("proposal %d has no record: it has no verdict yet, or x/gov counted it alone as no power was hidden", proposalID)
	}
	record := &types.GovAuditRecord{Version: proposalVersion, ChainId: chainID}
	for _, count := range state.Counts {
		round := types.GovCountRecord{Count: count}
		for page := new(query.PageRequest); page != nil; {
			reply, err := node.GovSteps(ctx, &types.QueryGovStepsRequest{ProposalId: proposalID, Round: count.Round, Pagination: page})
			if err != nil {
				return nil, err
			}
			if round.BlindSteps, page = append(round.BlindSteps, reply.Steps...), nil; reply.Pagination.GetNextKey() != nil {
				page = &query.PageRequest{Key: reply.Pagination.NextKey}
			}
		}
		record.Rounds = append(record.Rounds, round)
	}
	record.Committees, err = keyHolders(ctx, node, state.Counts)
	return record, err
}

// keyHolders lists every committee that has held the key of one of the counts.
func keyHolders(ctx context.Context, node types.QueryClient, counts []types.GovCount) (committees []types.Committee, err error) {
	present, err := node.Committee(ctx, &types.QueryCommitteeRequest{})
	if err != nil {
		return nil, err
	}
	for epoch := range present.Committee.GetEpoch() {
		reply, err := node.Committee(ctx, &types.QueryCommitteeRequest{Epoch: epoch + 1})
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(counts, func(c types.GovCount) bool { return c.KeyId == reply.Committee.GetKeyId() }) {
			committees = append(committees, *reply.Committee)
		}
	}
	return committees, nil
}

// ReadProposal decodes a proposal's record. It takes the encodings that [Read] does.
func ReadProposal(from io.Reader, cdc codec.JSONCodec) (*types.GovAuditRecord, error) {
	file := newSource(from)
	file.allowed = maxProposalFile
	text, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	if bytes.Count(text, []byte(",")) > maxProposalItems {
		return nil, errPartTooLarge
	}
	var record types.GovAuditRecord
	if err := types.UnmarshalFile(cdc, text, &record); err != nil {
		return nil, fmt.Errorf("this is not a proposal's record (%.200q); make one with `audit export-proposal`", err.Error())
	}
	return &record, nil
}

// ProposalReport is what a successful verification of a proposal's record shows. Its lists are those of a [Report].
type ProposalReport struct {
	ProposalID uint64 `json:"proposal_id,string"`
	// Verdict and Method are the names of the last count's types.GovVerdict and types.GovMethod.
	Verdict string   `json:"verdict"`
	Method  string   `json:"method"`
	Checked []string `json:"checked"`
	Trusted []string `json:"trusted"`
	Given   []Fact   `json:"given"`
	Hashes  []Hash   `json:"hashes"`
}

// VerifyProposal checks that each count's verdict follows from its figures and its steps, with no node and no secret.
func VerifyProposal(record *types.GovAuditRecord) (*ProposalReport, error) {
	if record.Version != proposalVersion {
		return nil, fmt.Errorf("the record has version %d, and this release reads %d", record.Version, proposalVersion)
	}
	if len(record.Rounds) == 0 {
		return nil, errors.New("it has no count")
	}
	encoded, err := record.Marshal()
	if err != nil {
		return nil, err
	}
	report := &ProposalReport{
		ProposalID: record.Rounds[0].Count.ProposalId,
		Trusted: []string{
			"That the record is the chain's. Export it from a node that you trust, and compare the record digest.",
			"The figures below, and that the encrypted cells are the lent stake of the holders who did not vote. The chain computed those at the close.",
			"That the committee key is the chain's, and that the chain acted on the verdict.",
		},
		Given:  []Fact{{"chain", fmt.Sprintf("%q", record.ChainId)}},
		Hashes: []Hash{{"record digest", fmt.Sprintf("%x", sha256.Sum256(encoded))}},
	}
	for i := range record.Rounds {
		round := &record.Rounds[i]
		c := round.Count
		if c.ProposalId != report.ProposalID || int(c.Round) != i+1 || round.Held {
			return nil, fmt.Errorf("count %d is another proposal's, is out of order, or has no verdict", i+1)
		}
		if _, err := round.Verify(record.Committees); err != nil {
			return nil, fmt.Errorf("count %d: %w", c.Round, err)
		}
		report.add(round)
	}
	for _, committee := range record.Committees {
		report.Hashes = append(report.Hashes, Hash{fmt.Sprint("committee key in epoch ", committee.Epoch), fmt.Sprintf("%x", committee.PublicKey)})
	}
	return report, nil
}

func (r *ProposalReport) add(round *types.GovCountRecord) {
	c := round.Count
	r.Verdict, r.Method = c.Verdict.String(), c.Method.String()
	name := fmt.Sprint("count ", c.Round)
	r.Checked = append(r.Checked, fmt.Sprintf("Count %d: %s", c.Round, map[types.GovMethod]string{
		types.GOV_METHOD_FOREGONE: "the same rule decides however the hidden power lies among the delegates who voted.",
		types.GOV_METHOD_BLIND:    fmt.Sprintf("its blind steps (%d) are each proven, open no total, and lead from the cells to the verdict.", len(round.BlindSteps)),
		types.GOV_METHOD_FALLBACK: "the committee did not finish, and the verdict is the one that the record gives for x/gov alone.",
	}[c.Method]))
	share := func(f types.Fraction) string { return fmt.Sprint(f.Numerator, "/", f.Denominator) }
	r.Given = append(r.Given,
		Fact{name + ", public yes, abstain, no and veto", fmt.Sprint(c.PublicTally)},
		Fact{name + ", quorum", fmt.Sprint(c.Rules.Quorum, " of ", c.QuorumBase)},
		Fact{name + ", veto and threshold", share(c.Rules.VetoThreshold) + " and " + share(c.Rules.Threshold)},
		Fact{name + ", hidden power", fmt.Sprint(c.HiddenPower, " units of ", c.PowerUnit, ", under key ", c.KeyId)},
		Fact{name + ", verdict of x/gov alone", c.Fallback.String()},
	)
	var choices []string
	for _, choice := range c.Choices {
		choices = append(choices, fmt.Sprintf("%d:%d", choice.Slot, int32(choice.Option)))
	}
	r.Given = append(r.Given, Fact{name + ", each slot's option", fmt.Sprint(choices)})
	r.Hashes = append(r.Hashes, Hash{name + ", cells", fmt.Sprintf("%x", sha256.Sum256(c.Cells))})
}
