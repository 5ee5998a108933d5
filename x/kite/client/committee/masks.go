package committee

import (
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/kitevote/kite/circuits/transcript"
	"github.com/kitevote/kite/x/kite/client/internal/private"
	"github.com/kitevote/kite/x/kite/types"
)

// After a rollback, a mask that was half made can be finished in a second way. If its only honest turn is one
// that both share, the two opened sums give the exact margin. The chain has forgotten the first, so each member
// writes down every finished mask that it sees, whether or not it helps to open it.

const masksVersion = 1

var errMaskReused = errors.New("this mask shares a turn with another that was finished before a rollback, and opening both could show " +
	"the exact margin; reshare the committee's key, or restart the chain from an export of a height before the mask was finished")

// mask has a digest of each member's turn, in order.
type mask []string

// overlaps reports whether two different masks have a turn in common.
func (m mask) overlaps(other mask) bool {
	return !slices.Equal(m, other) && slices.ContainsFunc(m, func(turn string) bool { return slices.Contains(other, turn) })
}

// seenMasks is the file of one tally's masks. It holds no secret.
type seenMasks struct {
	Version int    `json:"version"`
	Masks   []mask `json:"masks"`
}

// watchMask writes down the batch's mask, once it is finished.
func (p *pass) watchMask(ctx context.Context, t *task, job blindJob) error {
	due := job.Tally
	if due.Step == types.BLIND_STEP_KIND_MASK || due.Stage == types.BLIND_STAGE_WINNER {
		t.maskSeen = [2]uint64{}
		return nil
	}
	batch := [2]uint64{due.Epoch, uint64(due.Batch)}
	if t.maskSeen == batch {
		return nil
	}
	if _, _, err := p.rememberMask(ctx, job); err != nil {
		return err
	}
	t.maskSeen = batch
	return nil
}

// checkMask says whether this member may help to open the batch's mask.
func (p *pass) checkMask(ctx context.Context, job blindJob) error {
	present, earlier, err := p.rememberMask(ctx, job)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(earlier, present.overlaps) {
		return errMaskReused
	}
	return nil
}

// rememberMask puts the batch's finished mask on disk, and returns it with those that were there.
func (p *pass) rememberMask(ctx context.Context, job blindJob) (present mask, earlier []mask, err error) {
	if present, err = readMask(ctx, job.steps, *job.Tally); err != nil {
		return nil, nil, err
	}
	path := filepath.Join(p.vault.Dir(), "masks", job.name+".json")
	if earlier, err = loadMasks(path); err != nil {
		return nil, nil, err
	}
	if slices.ContainsFunc(earlier, func(other mask) bool { return slices.Equal(other, present) }) {
		return present, earlier, nil
	}
	text, err := json.Marshal(seenMasks{Version: masksVersion, Masks: append(slices.Clip(earlier), present)})
	if err != nil {
		return nil, nil, err
	}
	return present, earlier, private.WriteFile(path, text)
}

func loadMasks(path string) ([]mask, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var seen seenMasks
	if json.Unmarshal(text, &seen) != nil || seen.Version != masksVersion {
		return nil, fmt.Errorf("%s is damaged, or from a newer release; unless the chain has been rolled back, you can delete it", path)
	}
	return seen.Masks, nil
}

// readMask fetches the turns of a batch that is past its mask.
func readMask(ctx context.Context, read stepReader, due types.BlindTally) (mask, error) {
	steps, err := read(ctx, &query.PageRequest{Offset: uint64(due.Steps - stepsInBatch(due)), Limit: uint64(due.Threshold)})
	if err != nil {
		return nil, err
	}
	// In the step Open, the state still has the last turn's ciphertexts.
	if len(steps) != int(due.Threshold) ||
		due.Step == types.BLIND_STEP_KIND_OPEN && !bytes.HasSuffix(steps[len(steps)-1].Move.Data, due.Work) {
		return nil, errors.New("the node's blind steps do not lead to its blind tally")
	}
	turns := make(mask, len(steps))
	for i, step := range steps {
		// The input names the batch, so a member cannot stall a tally by posting the same ciphertexts in two.
		digest := transcript.New("kite/seen-mask/v1").Bytes(step.Move.Input).Bytes(step.Move.Data).Sum()
		turns[i] = hex.EncodeToString(digest[:])
	}
	return turns, nil
}

// stepsInBatch counts the steps taken so far in a batch that is past its mask.
func stepsInBatch(due types.BlindTally) uint32 {
	acted := uint32(len(due.Acted))
	switch due.Step {
	case types.BLIND_STEP_KIND_STIR:
		return 2*due.Threshold + 1 + acted
	case types.BLIND_STEP_KIND_READ:
		return 3*due.Threshold + 1 + acted
	default:
		// Until the sums are solved, those who have acted are those who gave shares.
		return due.Threshold + acted
	}
}
