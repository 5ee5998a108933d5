package holder

import (
	cryptorand "crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/kitevote/kite/circuits/elgamal"
	"github.com/kitevote/kite/circuits/transcript"
)

// Hiding is where a delegation could hide, and how well the holder wants it hidden.
type Hiding struct {
	Topic string
	// Size is how many delegates to hide among; 0 for every active one, up to MaxSize, the chain's limit.
	Size, MaxSize int
	// Active are the slots of the active delegates.
	Active []uint32
	// Held are the holder's delegations on chain.
	Held         []Delegation
	CommitteeKey elgamal.Point
}

// DrawStore keeps the sets that a holder has drawn. It calls update with what it has under the name, or nil,
// and saves the result unless that is nil. Nothing else may change the entry meanwhile.
type DrawStore func(name string, update func(saved []byte) ([]byte, error)) error

// SetSizeError means that no set has the size that was asked for.
type SetSizeError string

func (e SetSizeError) Error() string { return string(e) }

// ErrDamagedDraws means that a DrawStore's entry cannot be read.
var ErrDamagedDraws = errors.New("damaged or from a later version, and a new set could give your choice away")

// ChooseSet returns every active slot or, for a smaller size, a set that is in the store or on chain by then.
// The warning is empty when the set holds every active delegate.
func ChooseSet(h Hiding, choices []Choice, store DrawStore) (set []uint32, warning string, err error) {
	request := setRequest{active: slices.Compact(slices.Sorted(slices.Values(h.Active)))}
	for _, choice := range choices {
		request.chosen = append(request.chosen, choice.Slot)
	}
	slices.Sort(request.chosen)
	if len(without(request.chosen, request.active)) > 0 || len(slices.Compact(slices.Clone(request.chosen))) < len(choices) {
		return nil, "", errors.New("the chosen delegates must be active, and differ from each other")
	}
	if request.size, err = setSize(h.Size, len(choices), len(request.active), h.MaxSize); err != nil {
		return nil, "", err
	}
	var replaced []byte
	for _, delegation := range h.Held {
		if delegation.Topic == "" {
			replaced = delegation.ID
		}
		if delegation.Topic == h.Topic {
			request.current = slices.Insert(request.current, 0, delegation.Set)
		} else {
			request.current = append(request.current, delegation.Set)
		}
	}
	if set = request.active; request.size < len(request.active) {
		// The committee key tells chains apart, even two that were given the same id.
		name := transcript.New("kite/drawn-sets/v1").Bytes(h.CommitteeKey.Bytes()).Bytes(replaced).Sum()
		if set, err = request.draw(hex.EncodeToString(name[:]), store); err != nil {
			return nil, "", err
		}
	}
	return set, setWarning(set, request.active, len(choices)), nil
}

// setRequest is what decides an anonymity set. All slots are in rising order.
type setRequest struct {
	size   int
	chosen []uint32
	active []uint32
	// current are the holder's sets on chain, the one being replaced first.
	current [][]uint32
}

// setSize is the size of the set for a request of that many, or of as many as possible for 0.
func setSize(requested, choices, active, most int) (int, error) {
	switch {
	case requested < 0 || requested > most:
		return 0, SetSizeError(fmt.Sprintf("%d was asked for; this chain allows 1 to %d", requested, most))
	case requested == 0:
		requested = most
	}
	if requested < choices {
		return 0, SetSizeError(fmt.Sprintf("a set of %d cannot hold %d delegates; make it larger", requested, choices))
	}
	return min(requested, active), nil
}

// pick chooses a set that holds the choice. Two different sets that hold the same choice give it away to
// whoever intersects them, so one that the node has seen is used again where it can be: as it is, or else
// grown or cut to the size asked for. drawn are those of earlier attempts, oldest first.
func (r setRequest) pick(drawn [][]uint32) (set []uint32, isNew bool) {
	seen := slices.DeleteFunc(slices.Concat(r.current, drawn), func(set []uint32) bool { return len(without(r.chosen, set)) > 0 })
	if i := slices.IndexFunc(seen, func(set []uint32) bool { return len(set) == r.size }); i >= 0 {
		return seen[i], false
	}
	var base []uint32
	if len(seen) > 0 {
		base = seen[0]
	}
	departed := without(base, r.active)
	set = slices.Clone(r.chosen)
	for _, pool := range [][]uint32{without(base, departed), departed, r.active} {
		decoys := shuffled(without(pool, set))
		set = append(set, decoys[:min(len(decoys), r.size-len(set))]...)
		slices.Sort(set)
	}
	return set, true
}

// without returns the slots that are not in sorted.
func without(slots, sorted []uint32) []uint32 {
	return slices.DeleteFunc(slices.Clone(slots), func(slot uint32) bool {
		_, found := slices.BinarySearch(sorted, slot)
		return found
	})
}

func shuffled(slots []uint32) []uint32 {
	var seed [32]byte
	_, _ = cryptorand.Read(seed[:])              // It never fails.
	generator := rand.New(rand.NewChaCha8(seed)) //nolint:gosec // ChaCha8 under a crypto/rand seed is cryptographic
	generator.Shuffle(len(slots), func(i, j int) { slots[i], slots[j] = slots[j], slots[i] })
	return slots
}

const drawsVersion = 1

// draws are the sets drawn in attempts to replace one delegation, or to make the first.
type draws struct {
	Version int        `json:"version"`
	Sets    [][]uint32 `json:"sets"`
}

func (r setRequest) draw(name string, store DrawStore) (set []uint32, err error) {
	err = store(name, func(encoded []byte) (changed []byte, err error) {
		saved, err := parseDraws(encoded)
		if err != nil {
			return nil, err
		}
		var isNew bool
		if set, isNew = r.pick(saved.Sets); isNew {
			saved.Sets = append(saved.Sets, set)
			changed, err = json.Marshal(saved)
		}
		return changed, err
	})
	return set, err
}

func parseDraws(encoded []byte) (saved draws, err error) {
	if encoded == nil {
		return draws{Version: drawsVersion}, nil
	}
	unsorted := func(set []uint32) bool { return !slices.IsSorted(set) }
	if json.Unmarshal(encoded, &saved) != nil || saved.Version != drawsVersion || slices.ContainsFunc(saved.Sets, unsorted) {
		return draws{}, ErrDamagedDraws
	}
	return saved, nil
}

func setWarning(set, active []uint32, choices int) string {
	hiding := len(set) - len(without(set, active))
	switch {
	case hiding <= choices:
		return "the anonymity set holds no active delegate but your choice, so it hides nothing"
	case hiding < len(active):
		return fmt.Sprintf("your choice is hidden among only %d of the %d active delegates; sets are public, so one that leaves delegates out "+
			"gives away who has support, and those that you use over time can be intersected",
			hiding, len(active))
	default:
		return ""
	}
}
