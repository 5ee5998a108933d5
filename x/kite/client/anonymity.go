package client

import (
	cryptorand "crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/client/internal/chainerr"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/types"
)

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
		return 0, chainerr.New(types.ErrSetSize, "%d was asked for; this chain allows 1 to %d", requested, most)
	case requested == 0:
		requested = most
	}
	if requested < choices {
		return 0, chainerr.New(types.ErrSetSize, "a set of %d cannot hold %d delegates; make it larger", requested, choices)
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

// draws is the file of the sets drawn in attempts to replace one delegation, or to make the first.
type draws struct {
	Version int        `json:"version"`
	Sets    [][]uint32 `json:"sets"`
}

// anonymitySet returns every active slot or, for a smaller size, a set that is on disk or on chain by then.
// replaced is the id of the holder's general delegation, if any.
func (c *Client) anonymitySet(request setRequest, committeeKey, replaced []byte) ([]uint32, error) {
	if request.size == len(request.active) {
		return request.active, nil
	}
	// The committee key tells chains apart, even two that were given the same id.
	name := transcript.New("kite/drawn-sets/v1").Bytes(committeeKey).Bytes(replaced).Sum()
	path, err := c.path("receipts", c.Address(), "sets", fmt.Sprintf("%x.json", name))
	if err != nil {
		return nil, err
	}
	if err := private.MakeDir(filepath.Dir(path)); err != nil {
		return nil, fmt.Errorf("saving the anonymity set: %w", err)
	}
	lock := flock.New(filepath.Join(filepath.Dir(path), "lock"))
	if err := lock.Lock(); err != nil {
		return nil, fmt.Errorf("saving the anonymity set: %w", err)
	}
	defer lock.Close()

	saved, err := readDraws(path)
	if err != nil {
		return nil, err
	}
	set, isNew := request.pick(saved.Sets)
	if !isNew {
		return set, nil
	}
	saved.Sets = append(saved.Sets, set)
	encoded, err := json.Marshal(saved)
	if err == nil {
		err = private.WriteFile(path, encoded)
	}
	if err != nil {
		return nil, fmt.Errorf("saving the anonymity set: %w", err)
	}
	return set, nil
}

func readDraws(path string) (draws, error) {
	encoded, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return draws{Version: drawsVersion}, nil
	}
	if err != nil {
		return draws{}, err
	}
	var saved draws
	unsorted := func(set []uint32) bool { return !slices.IsSorted(set) }
	if json.Unmarshal(encoded, &saved) != nil || saved.Version != drawsVersion || slices.ContainsFunc(saved.Sets, unsorted) {
		return draws{}, fmt.Errorf("%s is damaged or from a later version, and a new set could give your choice away: use the full set, or delete the file", path)
	}
	return saved, nil
}

// setWarning is empty when the set holds every active delegate.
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
