package private

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/kitevote/kite/x/kite/internal/holder"
	"github.com/kitevote/kite/x/kite/types"
)

// ErrNoReceipt means that a home has no receipt of that name.
var ErrNoReceipt = errors.New("there is no receipt")

// Home is the directory that a client keeps its files under. It is empty for a client that keeps none.
type Home string

// Path names one of the module's files.
func (h Home) Path(elements ...string) (string, error) {
	if h == "" {
		return "", errors.New("there is no home directory to keep receipts and keys in: add --home DIR")
	}
	return filepath.Join(string(h), types.ModuleName, filepath.Join(elements...)), nil
}

// DelegationReceipt reads the receipt of the owner's delegation with that id.
func (h Home) DelegationReceipt(owner string, id []byte) (*holder.Receipt, error) {
	return h.receipt(owner, holder.DelegationReceiptName(fmt.Sprintf("%x", id)))
}

// BallotReceipt reads the receipt of a private ballot.
func (h Home) BallotReceipt(ballot types.Ballot) (*holder.Receipt, error) {
	return h.receipt(ballot.Voter, holder.BallotReceiptName(ballot.ElectionId, ballot.Proof.GetCommitment()))
}

func (h Home) receipt(owner, name string) (*holder.Receipt, error) {
	if _, err := sdk.AccAddressFromBech32(owner); err != nil {
		return nil, fmt.Errorf("%w for %.100q, which is no address", ErrNoReceipt, owner)
	}
	path, err := h.Path("receipts", owner, name)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w in %s", ErrNoReceipt, h)
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	receipt, err := holder.ReadReceipt(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return receipt, nil
}
