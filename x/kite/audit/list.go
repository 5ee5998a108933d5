package audit

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"os"

	"github.com/cosmos/gogoproto/proto"

	"github.com/kitevote/kite/x/kite/types"
)

// parts is a record with its lists that have no bound set apart. Nothing reads those from head.
type parts struct {
	head     *Record
	steps    list[types.BlindStep]
	holders  list[types.HolderBallot]
	manifest list[types.AuditItem]
}

// inMemory returns the parts of a whole record. Adding to them adds to it.
func inMemory(r *Record) parts {
	return parts{
		head:     r,
		steps:    sliceList[types.BlindStep]{&r.Record.BlindSteps},
		holders:  sliceList[types.HolderBallot]{&r.Record.HolderBallots},
		manifest: sliceList[types.AuditItem]{&r.Manifest},
	}
}

type list[T any] interface {
	add(T) error
	len() int
	// all is a sequence, which ends with its first error.
	all(yield func(T, error) bool)
}

func addAll[T any](to list[T], items []T) error {
	for _, item := range items {
		if err := to.add(item); err != nil {
			return err
		}
	}
	return nil
}

// until stops a list's sequence when ctx ends.
func until[T any](ctx context.Context, l list[T]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for item, err := range l.all {
			if err == nil {
				err = ctx.Err()
			}
			if !yield(item, err) || err != nil {
				return
			}
		}
	}
}

type sliceList[T any] struct{ items *[]T }

func (l sliceList[T]) add(item T) error {
	*l.items = append(*l.items, item)
	return nil
}

func (l sliceList[T]) len() int { return len(*l.items) }

func (l sliceList[T]) all(yield func(T, error) bool) {
	for _, item := range *l.items {
		if !yield(item, nil) {
			return
		}
	}
}

// message is a pointer to a generated type.
type message[T any] interface {
	*T
	proto.Message
	Marshal() ([]byte, error)
	Unmarshal([]byte) error
}

// spillSize is how much of a list stays in memory, so that a small record needs no file.
const spillSize = 256 << 10

// fileList keeps each item as its length and its bytes, in a temporary file.
type fileList[T any, P message[T]] struct {
	count   int
	file    *os.File
	spilled int64
	// pending follows what is in the file.
	pending []byte
}

func (l *fileList[T, P]) len() int { return l.count }

func (l *fileList[T, P]) add(item T) error {
	encoded, err := P(&item).Marshal()
	if err != nil {
		return err
	}
	l.count++
	l.pending = append(binary.AppendUvarint(l.pending, uint64(len(encoded))), encoded...)
	if len(l.pending) < spillSize {
		return nil
	}
	if err := l.spill(); err != nil {
		return fmt.Errorf("a large record needs a temporary file; set TMPDIR to a directory with room for it: %w", err)
	}
	return nil
}

func (l *fileList[T, P]) spill() error {
	if l.file == nil {
		file, err := os.CreateTemp("", "kite-audit-")
		if err != nil {
			return err
		}
		l.file = file
		// With no name, it goes when the process does, however that ends.
		if err := os.Remove(file.Name()); err != nil {
			return err
		}
	}
	n, err := l.file.Write(l.pending)
	l.spilled, l.pending = l.spilled+int64(n), l.pending[:0]
	return err
}

func (l *fileList[T, P]) all(yield func(T, error) bool) {
	from := bufio.NewReader(io.MultiReader(io.NewSectionReader(l.file, 0, l.spilled), bytes.NewReader(l.pending)))
	for range l.count {
		var item T
		err := readItem(from, P(&item))
		if !yield(item, err) || err != nil {
			return
		}
	}
}

func readItem(from *bufio.Reader, item interface{ Unmarshal([]byte) error }) error {
	size, err := binary.ReadUvarint(from)
	if err != nil {
		return err
	}
	encoded := make([]byte, size)
	if _, err := io.ReadFull(from, encoded); err != nil {
		return err
	}
	return item.Unmarshal(encoded)
}

func (l *fileList[T, P]) close() error {
	if l.file == nil {
		return nil
	}
	return l.file.Close()
}
