package model_test

import "testing"

func TestPlantedFaultsInTheGovCountAreCaught(t *testing.T) {
	if !*long {
		t.Skip("it builds the module once for each fault: run `make model`")
	}
	const (
		count   = "../govcount/"
		rules   = "../types/gov_count.go"
		figures = "the figures|tally|tokens count twice"
		hidden  = "the hidden power of option|plaintext is out of range"
		verdict = `Messages:\s+the verdict`
	)
	for name, fault := range map[string]fault{
		"a delegate's own stake in the cells": {
			"gov_hold.go", `sums, err := k.ledger.Lent(ctx, count.KeyId, "", slots)`,
			`whole, err := k.wholePowers(ctx, count.KeyId, "", slots)
			sums := make(elgamal.Vector, len(whole))
			for i := range whole { one, _ := elgamal.ParseVector(whole[i].Ciphertext, 1); sums[i] = one[0] }`, hidden,
		},
		"a topic in the cells":           {"gov_hold.go", `count.KeyId, "", slots)`, `count.KeyId, "grants", slots)`, hidden},
		"escrow taken":                   {"delegation.go", "err := params.CheckEscrow()", "err := error(nil)", "lend|stake"},
		"a key with earlier delegations": {"gov_lending.go", "if used || first == 0 {", "if used && false || first == 0 {", figures + "|a count with nothing hidden"},
		"shares not scaled to the power": {"gov_lending.go", "if math.LegacyNewDecFromInt(tokens).LT(staked) {", "if false {", figures},
		"shares not read after a move":   {"stake.go", "err = k.refreshBook(ctx, params, owner)", "err = nil", figures},
		"shares lost in an import":       {"gov_lending.go", "kv.Each(g.LentStakes, ", "kv.Each(g.LentStakes[:0], ", figures + "|no count|lent stake"},
		"a vote that is not seen":        {"gov_link.go", "return k.roster.NoteSeen(ctx, address)", "_ = address; return nil", "is seen"},
		"a held proposal takes votes":    {"gov_link.go", "if held {", "if held && false {", "being counted|held"},
		"a voter's vector left in":       {"gov_hold.go", "cells[cell] = cells[cell].Sub(lent)", "_, _ = cell, lent", hidden},
		"a changed vector deducted":      {"gov_hold.go", "return kv.Each(held, ", "return kv.Each(held[:0], ", hidden + "|a hold|deduction"},
		"no deadline":                    {"gov_hold.go", ", count.Deadline != nil && !ctx.BlockTime().Before(*count.Deadline):", ":", "outlasts"},
		"a hold past its key":            {"gov_hold.go", "case committee.KeyId != count.KeyId, ", "case committee.KeyId == 0, ", "outlasts"},
		"a hold lost in an import":       {"gov_blind.go", "err != nil || !record.Held {", "true {", "Held|held"},
		"an idle slot counted":           {"gov_link.go", "delegate.GetActive(), err", "delegate != nil, err", hidden + "|" + verdict},

		"no stake check before the close":  {count + "wrapper.go", "c.kite.CheckStakes(ctx)", "", figures + "|no count"},
		"an entry not put back":            {count + "wrapper.go", "range waiting {", "range waiting[:0] {", "outlasts"},
		"the weights as the final tally":   {count + "wrapper.go", "proposal.FinalTallyResult = new(", "_ = new(", "the final tally"},
		"an expedited vote not extended":   {count + "wrapper.go", "max(ctx.BlockTime().Sub(count.ClosedAt), 0)", "0", "the end of the regular vote"},
		"votes kept after the verdict":     {count + "tally.go", "return w, gov.Votes.Clear(goCtx, votesOn(proposalID))", "return w, nil", "votes after the verdict"},
		"lent shares left with validators": {count + "tally.go", "v.worth(inherited.Sub(hidden))", "v.worth(inherited)", figures},
		"a voter's shares taken out twice": {count + "tally.go", "v.hidden = v.hidden.Sub(own.Shares)", "", figures},
		"a void loan taken back":           {count + "tally.go", "lent.GetKeyId() != t.lending.KeyID", "lent == nil", figures + "|no count"},
		"a marked holder left hidden":      {count + "tally.go", "range unsettled {", "range unsettled[:0] {", "the running tally"},
		"unbonded power makes a quorum":    {count + "tally.go", "math.MaxInt(unbonded, math.ZeroInt())", "unbonded.MulRaw(0)", figures},
		"a fallback without lent stake":    {count + "tally.go", "r.decide(t.alone)", "r.decide(t.public)", "x/gov alone"},
		"a tie that does not abstain":      {count + "weights.go", "chosen = types.GOV_OPTION_ABSTAIN", "", hidden + "|" + verdict},

		"finished on the same result":  {rules, "last = rule.failure\n", "last, plan = rule.failure, govPlan{}\n", verdict},
		"a quorum that must be passed": {rules, "quorum.Add(quorum, whole).Sub(quorum, big.NewInt(1))", "quorum.Add(quorum, whole).Add(quorum, whole).Sub(quorum, big.NewInt(1))", verdict},
		"a veto at its threshold":      {rules, "new(big.Int), GOV_VERDICT_VETOED", "big.NewInt(1), GOV_VERDICT_VETOED", verdict},
		"a pass at its threshold":      {rules, "big.NewInt(1), GOV_VERDICT_REJECTED", "new(big.Int), GOV_VERDICT_REJECTED", verdict},
		"a veto without abstentions":   {rules, "{veto, veto, veto, ", "{veto, 0, veto, ", verdict},
		"a threshold without vetoes":   {rules, "-pass, -pass}", "-pass, 0}", verdict},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			fault.isCaughtBy(t, "TestTheGovCountMatchesTheModel")
		})
	}
}
