// Package database opens a node's database so that any app can use it.
package database

import (
	"errors"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/syndtr/goleveldb/leveldb"
)

// KeepEmptyValues mends goleveldb, whose current version reads an empty value back as nil, which
// callers take for a missing key. The root of an empty store is such a value, so without this a chain
// with any empty store can neither answer queries nor restart. The SDK pins an older version with a
// replace line, which `go install` does not allow.
func KeepEmptyValues(db dbm.DB) dbm.DB {
	if level, ok := db.(*dbm.GoLevelDB); ok {
		return levelDB{level}
	}
	return db
}

type levelDB struct{ *dbm.GoLevelDB }

func (db levelDB) Get(key []byte) ([]byte, error) {
	value, err := db.DB().Get(key, nil)
	switch {
	case errors.Is(err, leveldb.ErrNotFound):
		return nil, nil
	case err == nil && value == nil:
		return []byte{}, nil
	default:
		return value, err
	}
}

func (db levelDB) Has(key []byte) (bool, error) { return db.DB().Has(key, nil) }
