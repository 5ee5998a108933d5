package ceremony

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/renameio/v2/maybe"
)

const (
	stepVersion = 1
	phases      = 2
	// maxStepSize is several times the size of the largest step.
	maxStepSize    = 32 << 20
	maxHeaderSize  = 4 << 10
	maxLabelLength = 256
)

// Kind says what a step does.
type Kind string

// The kinds of step.
const (
	KindInit         Kind = "init"
	KindContribution Kind = "contribution"
	KindFinalize     Kind = "finalize"
)

// header is the first line of a step's file. The points follow it.
type header struct {
	Version  int               `json:"version"`
	Kind     Kind              `json:"kind"`
	Previous string            `json:"previous,omitempty"`
	Name     string            `json:"name,omitempty"`
	Beacon   string            `json:"beacon,omitempty"`
	Circuits map[string]string `json:"circuits,omitempty"`
}

// Step is one file of a transcript.
type Step struct {
	Number int  `json:"number"`
	Phase  int  `json:"phase"`
	Kind   Kind `json:"kind"`
	// Label is a participant's name, which proves nothing, or a phase's beacon. It holds only printable text.
	Label string `json:"label"`
	// Digest is the file's SHA-256 in hexadecimal, and so covers every earlier step too.
	Digest string `json:"digest"`

	path string
}

// OpenPhase is the phase that takes contributions after this step, or 3 once the ceremony is over.
func (s Step) OpenPhase() int {
	if s.Kind == KindFinalize {
		return s.Phase + 1
	}
	return s.Phase
}

func (s Step) fault(err error) error {
	return fmt.Errorf("step %d (%s): %w", s.Number, s.path, err)
}

// body reads the points again, since a long transcript would not fit in memory.
func (s Step) body() ([]byte, error) {
	file, err := readFile(s.path, maxStepSize)
	if err == nil && hexHash(file) != s.Digest {
		err = errors.New("the file changed while it was being read")
	}
	_, body, _ := bytes.Cut(file, []byte("\n"))
	return body, err
}

func (c *Ceremony) nextStep(before []Step) (step Step, previous string) {
	step = Step{Number: len(before), Phase: 1, path: filepath.Join(c.dir, fmt.Sprintf("%04d.step", len(before)))}
	if len(before) > 0 {
		last := before[len(before)-1]
		step.Phase, previous = last.OpenPhase(), last.Digest
	}
	return step, previous
}

func (c *Ceremony) appendStep(before []Step, h header, body []byte) (Step, error) {
	step, previous := c.nextStep(before)
	h.Version, h.Previous = stepVersion, previous
	line, err := json.Marshal(h)
	if err != nil {
		return step, err
	}
	if _, err := os.Lstat(step.path); err == nil {
		return step, fmt.Errorf("someone else wrote %s meanwhile: try again", step.path)
	}
	file := append(append(line, '\n'), body...)
	step.Kind, step.Label, step.Digest = h.Kind, h.Name+h.Beacon, hexHash(file)
	return step, maybe.WriteFile(step.path, file, publicFile)
}

// readSteps checks the headers and their order, and no points.
func (c *Ceremony) readSteps() ([]Step, error) {
	var steps []Step
	for {
		step, previous := c.nextStep(steps)
		file, err := readFile(step.path, maxStepSize)
		if errors.Is(err, fs.ErrNotExist) {
			return steps, c.checkNoneLeft(step)
		}
		if err != nil {
			return nil, err
		}
		h, err := parseHeader(file)
		if err == nil {
			err = c.checkPlace(h, step, previous, steps)
		}
		if err != nil {
			return nil, step.fault(err)
		}
		step.Kind, step.Label, step.Digest = h.Kind, h.Name+h.Beacon, hexHash(file)
		steps = append(steps, step)
	}
}

func (c *Ceremony) checkNoneLeft(missing Step) error {
	if missing.Number == 0 {
		return fmt.Errorf("there is no ceremony in %s: begin one with `ceremony init`, or correct the path", c.dir)
	}
	files, err := fs.Glob(os.DirFS(c.dir), "*.step")
	if err == nil && len(files) > missing.Number {
		err = missing.fault(errors.New("it is missing, and there are later steps: copy the whole folder again"))
	}
	return err
}

func parseHeader(file []byte) (h header, err error) {
	line, _, found := bytes.Cut(file[:min(len(file), maxHeaderSize)], []byte("\n"))
	if !found || json.Unmarshal(line, &h) != nil {
		return h, errors.New("it is not a ceremony's step")
	}
	if h.Version != stepVersion {
		return h, fmt.Errorf("it has version %d, and this release reads version %d", h.Version, stepVersion)
	}
	if h.Kind == KindInit {
		return h, nil
	}
	if (h.Kind == KindContribution) != (h.Name != "") || (h.Kind == KindFinalize) != (h.Beacon != "") {
		return h, errors.New("it is neither a named contribution nor the end of a phase with its beacon")
	}
	return h, checkLabel("name or beacon", h.Name+h.Beacon)
}

func (c *Ceremony) checkPlace(h header, step Step, previous string, before []Step) error {
	switch {
	case h.Previous != previous:
		return errors.New("it does not follow the step before: one of the two was changed or replaced")
	case (h.Kind == KindInit) != (step.Number == 0), step.Phase > phases:
		return errors.New("it is out of place")
	case h.Kind == KindInit && (!maps.Equal(h.Circuits, c.fingerprints()) || h.Name+h.Beacon != ""):
		return errors.New("the ceremony is for other circuits than this release's: use the release that began it")
	case h.Kind == KindFinalize && before[len(before)-1].Kind != KindContribution:
		return errors.New("it ends a phase to which nobody contributed")
	default:
		return nil
	}
}

func checkLabel(what, text string) error {
	unprintable := func(r rune) bool { return !unicode.IsGraphic(r) }
	if text == "" || len(text) > maxLabelLength || !utf8.ValidString(text) || strings.ContainsFunc(text, unprintable) {
		return fmt.Errorf("the %s must be 1 to %d bytes of printable text", what, maxLabelLength)
	}
	return nil
}
