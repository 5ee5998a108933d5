package audit

import (
	"bytes"
	"encoding/json"
	"slices"
)

// fields is a tree of JSON member names. A list stands for each of its elements.
type fields map[string]fields

// addedFields are those that the first release does not know, and refuses. A record that uses none is
// written without them, so that release still verifies it.
var addedFields = fields{
	"record": {
		"blind_steps": nil,
		"election": {
			"declined_topic": nil,
			"place_fee":      nil,
			"terms":          {"quorum_basis_points": nil, "objection_period": nil, "within_topic_grant": nil},
		},
	},
	"committees": {"redelegate_by": nil},
}

var zeroValues = []string{`null`, `false`, `0`, `""`, `[]`}

// omitUnused drops from compact JSON the leaves of the tree that have a zero value. The rest keeps its order.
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
		inner, listed, label := f, false, ""
		if isObject {
			token, err := decoder.Token()
			if err != nil {
				return nil, err
			}
			name, _ := token.(string)
			inner, listed = f[name]
			label = `"` + name + `":`
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		if listed && inner == nil && slices.Contains(zeroValues, string(value)) {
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
