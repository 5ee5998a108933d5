// Package testclock lets a test move a chain's time forward.
//
// A block's time is the time in the votes for the block before it, so whoever signs the votes decides
// it. The app, the headers and every client therefore agree on the new time, and nothing is skipped but
// the wait. The kited binary does not import this package.
package testclock

import (
	"context"
	"net"
	"sync"
	"time"

	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/cometbft/cometbft/crypto/ed25519"
	"github.com/cometbft/cometbft/libs/protoio"
	"github.com/cometbft/cometbft/privval"
	privvalproto "github.com/cometbft/cometbft/proto/tendermint/privval"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
)

const (
	redialPause      = 50 * time.Millisecond
	handshakeTimeout = 10 * time.Second
	maxRequestBytes  = 1 << 20
)

// Clock runs as fast as the wall clock, and may jump ahead of it. The zero value shows the wall clock's time.
type Clock struct {
	mutex sync.Mutex
	lead  time.Duration
}

// Now is the time that the next vote will carry.
func (c *Clock) Now() time.Time {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return time.Now().Add(c.lead).UTC()
}

// AdvanceTo jumps to a moment, unless that has passed. The chain follows within two blocks.
func (c *Clock) AdvanceTo(moment time.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.lead = max(c.lead, time.Until(moment))
}

// Drive makes a node in this process follow the clock: it is a localnet.Option.
func (c *Clock) Drive(config *cmtconfig.Config, key cmttypes.PrivValidator) cmttypes.PrivValidator {
	Tolerate(config)
	return signer{key, c}
}

// DriveRemote makes a node in another process follow the clock, as its remote signer, until ctx ends. The
// node's config must have a priv_validator_laddr on TCP, and have been through Tolerate. The node may restart meanwhile.
func (c *Clock) DriveRemote(ctx context.Context, config *cmtconfig.Config, chainID string) {
	dial := privval.DialTCPFn(config.PrivValidatorListenAddr, handshakeTimeout, ed25519.GenPrivKey())
	for ctx.Err() == nil {
		if conn, err := dial(); err == nil {
			key := privval.LoadFilePV(config.PrivValidatorKeyFile(), config.PrivValidatorStateFile())
			serve(ctx, conn, signer{key, c}, chainID)
		}
		time.Sleep(redialPause)
	}
}

// serve stands in for CometBFT's SignerServer, which spins once its node has gone.
func serve(ctx context.Context, conn net.Conn, key signer, chainID string) {
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	requests, replies := protoio.NewDelimitedReader(conn, maxRequestBytes), protoio.NewDelimitedWriter(conn)
	for err := conn.SetDeadline(time.Time{}); err == nil; {
		var request privvalproto.Message
		if _, err = requests.ReadMsg(&request); err == nil {
			// The reply carries any error to the node.
			reply, _ := privval.DefaultValidationRequestHandler(key, request, chainID)
			_, err = replies.WriteMsg(&reply)
		}
	}
}

type signer struct {
	cmttypes.PrivValidator
	clock *Clock
}

func (s signer) SignVote(chainID string, vote *cmtproto.Vote) error {
	if now := s.clock.Now(); now.After(vote.Timestamp) {
		vote.Timestamp = now
	}
	return s.PrivValidator.SignVote(chainID, vote)
}

// Tolerate lets a node follow a Clock. By default, CometBFT refuses a block that is a minute ahead of the wall clock.
func Tolerate(config *cmtconfig.Config) {
	config.Consensus.BlockTimeTolerance = 100 * 365 * 24 * time.Hour
}
