package audit

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
)

// fields gives, for each path of JSON members, the text of its zero value. A list stands for each of its elements.
type fields map[string]string

// addedFields are those that the first release does not know, and refuses. A record that uses none is
// written without them, so that release still verifies it.
var addedFields = fields{
	"record.election.declined_topic":                  `""`,
	"record.election.place_fee":                       `null`,
	"record.election.terms.quorum_basis_points":       `0`,
	"record.election.terms.objection_period":          `null`,
	"record.election.terms.within_topic_grant":        `false`,
	"record.election.terms.holder_votes":              `false`,
	"record.election.tally_fee":                       `null`,
	"record.election.terms.tally_price":               `"0"`,
	"record.election.terms.threshold":                 `null`,
	"record.tally.fee_paid":                           `null`,
	"record.snapshot.number":                          `"0"`,
	"record.ballots.reason":                           `""`,
	"record.tally.holder_ballots":                     `"0"`,
	"record.blind_steps":                              `[]`,
	"record.holder_ballots":                           `[]`,
	"record.holder_ballots.delegation.sealed_receipt": `null`,
	"record.election.terms.holders_period":            `null`,
	"record.election.terms.least_reading_power":       `"0"`,
	"record.election.terms.reading_price":             `"0"`,
	"record.ballots.unit_vector":                      `null`,
	"record.ballots.unit_proof":                       `null`,
	"record.holder_ballots.vector":                    `null`,
	"record.holder_ballots.proof":                     `null`,
	"record.holder_ballots.origin":                    `null`,
	"record.holder_ballots.lent_vote":                 `null`,
	"record.holder_ballots.delegation_id":             `null`,
	"committees.redelegate_by":                        `null`,
}

func (f fields) under(name string) fields {
	inner := fields{}
	for path, zero := range f {
		if rest, found := strings.CutPrefix(path, name+"."); found {
			inner[rest] = zero
		}
	}
	return inner
}

// omitUnused drops from compact JSON the fields that have their zero value. The rest keeps its order.
func (f fields) omitUnused(text []byte) ([]byte, error) {
	isObject := bytes.HasPrefix(text, []byte("{"))
	if len(f) == 0 || !isObject && !bytes.HasPrefix(text, []byte("[")) {
		return text, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	if _, err := decoder.Token(); err != nil {
		return nil, err
	}
	var kept [][]byte
	for decoder.More() {
		inner, zero, label := f, "", ""
		if isObject {
			token, err := decoder.Token()
			if err != nil {
				return nil, err
			}
			name, _ := token.(string)
			inner, zero, label = f.under(name), f[name], `"`+name+`":`
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		if string(value) == zero {
			continue
		}
		pruned, err := inner.omitUnused(value)
		if err != nil {
			return nil, err
		}
		kept = append(kept, append([]byte(label), pruned...))
	}
	return slices.Concat(text[:1], bytes.Join(kept, []byte(",")), text[len(text)-1:]), nil
}
