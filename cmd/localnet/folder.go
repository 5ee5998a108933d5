package localnet

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// A chain is built in stagingName, renamed to builtName once whole, and then moved up into its folder.
// A crash at any point leaves either nothing of value or a move that the next run finishes.
const (
	lockName    = ".lock"
	stagingName = ".building"
	builtName   = ".built"
)

// folder is a test chain's directory, locked against other runs.
type folder struct {
	path string
	lock *flock.Flock
}

// claimFolder locks path, which must be new, empty, or have the file named marker.
func claimFolder(path, marker string) (*folder, error) {
	if err := os.MkdirAll(path, 0o700); err != nil {
		return nil, fmt.Errorf("cannot use %s as --home: %w", path, err)
	}
	f := &folder{path: path, lock: flock.New(filepath.Join(path, lockName))}
	if !f.has(marker) && !f.has(builtName) {
		if err := f.checkEmpty(); err != nil {
			return nil, err
		}
	}
	locked, err := f.lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, fmt.Errorf("a localnet is already running in %s: stop it, or choose another --home", path)
	}
	if err := os.RemoveAll(f.file(stagingName)); err != nil {
		return nil, errors.Join(err, f.release())
	}
	if err := f.moveIn(); err != nil {
		return nil, errors.Join(err, f.release())
	}
	return f, nil
}

func (f *folder) file(name string) string { return filepath.Join(f.path, name) }

func (f *folder) has(name string) bool {
	_, err := os.Lstat(f.file(name))
	return err == nil
}

func (f *folder) release() error { return f.lock.Unlock() }

func (f *folder) checkEmpty() error {
	entries, err := os.ReadDir(f.path)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); name != lockName && name != stagingName && !isHarmless(f.file(name)) {
			return fmt.Errorf("%s already holds other files, such as %q: give --home a new or empty folder", f.path, name)
		}
	}
	return nil
}

// isHarmless is true of an empty folder, such as a look at a keyring leaves, and of this process's own redirected output.
func isHarmless(path string) bool {
	info, err := os.Lstat(path)
	if err != nil {
		return false
	}
	if info.IsDir() {
		entries, err := os.ReadDir(path)
		return err == nil && len(entries) == 0
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if own, err := stream.Stat(); err == nil && os.SameFile(info, own) {
			return true
		}
	}
	return false
}

// fill adds to the folder all that build writes in the directory that it is given, or nothing.
func (f *folder) fill(build func(staging string) error) error {
	staging := f.file(stagingName)
	if err := os.Mkdir(staging, 0o700); err != nil {
		return err
	}
	if err := build(staging); err != nil {
		return errors.Join(err, os.RemoveAll(staging))
	}
	if err := os.Rename(staging, f.file(builtName)); err != nil {
		return err
	}
	return f.moveIn()
}

func (f *folder) moveIn() error {
	entries, err := os.ReadDir(f.file(builtName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	for _, entry := range entries {
		target := f.file(entry.Name())
		if info, err := os.Lstat(target); err == nil && info.IsDir() {
			_ = os.Remove(target) // Only an empty folder goes; any other makes the rename fail.
		}
		if err := os.Rename(filepath.Join(f.file(builtName), entry.Name()), target); err != nil {
			return err
		}
	}
	return os.Remove(f.file(builtName))
}
