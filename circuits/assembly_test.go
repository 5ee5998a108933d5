package circuits_test

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Assembly is tested only on the processors that run it, and a slip in it would split validators by processor.
func TestTheRepositoryHasNoAssembly(t *testing.T) {
	repository := os.DirFS("..")
	_, err := fs.Stat(repository, "go.mod")
	require.NoError(t, err)

	var found []string
	err = fs.WalkDir(repository, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && (entry.Name() == ".git" || entry.Name() == "node_modules") {
			return fs.SkipDir
		}
		if slices.Contains([]string{".s", ".sx", ".asm", ".syso"}, strings.ToLower(path.Ext(name))) {
			found = append(found, name)
		}
		return nil
	})
	require.NoError(t, err)
	require.Empty(t, found)
}
