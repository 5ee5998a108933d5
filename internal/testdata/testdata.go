// Package testdata gives tests the outside data that is not committed with the
// project. It lies in $KITE_TEST_DATA or, by default, in ../shared/data from the
// root of the checkout. A test that needs a missing file is skipped, or fails
// when CI=true, so that a pipeline cannot pass by skipping.
package testdata

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// Path returns the location of the named file or directory of the data set.
func Path(t testing.TB, name string) string {
	t.Helper()
	path, err := locate(name)
	if err == nil {
		return path
	}
	reason := fmt.Sprintf("test data %s is missing (%v): set KITE_TEST_DATA to the directory that holds it", name, err)
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	} else {
		t.Skip(reason)
	}
	return ""
}

func locate(name string) (string, error) {
	dir := os.Getenv("KITE_TEST_DATA")
	if dir == "" {
		root, err := moduleRoot()
		if err != nil {
			return "", err
		}
		dir = filepath.Join(root, "..", "shared", "data")
	}
	path := filepath.Join(dir, name)
	_, err := os.Stat(path)
	return path, err
}

func moduleRoot() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir, nil
		}
	}
	return "", errors.New("no go.mod above the working directory")
}
