package localnet

import (
	"errors"
	"os"
	"time"

	"github.com/rs/zerolog"

	"cosmossdk.io/log/v2"
)

// The logs in a localnet's home.
const (
	nodeLogFile      = "node.log"
	committeeLogFile = "committee.log"
)

// logFile drops the lines that CometBFT still writes after it has stopped, which the logger would complain of on stderr.
type logFile struct{ *os.File }

func (f logFile) Write(line []byte) (int, error) {
	n, err := f.File.Write(line)
	if errors.Is(err, os.ErrClosed) {
		return len(line), nil
	}
	return n, err
}

func openLog(path string) (log.Logger, func(), error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, nil, err
	}
	return log.NewLogger(logFile{file}, log.ColorOption(false), log.TimeFormatOption(time.RFC3339), log.FilterOption(isChatter)), func() { _ = file.Close() }, nil
}

// isChatter drops debugging, and CometBFT's dozen lines a block, which would fill a disk at several blocks a second.
func isChatter(module, level string) bool {
	switch level {
	case zerolog.LevelDebugValue:
		return true
	case zerolog.LevelInfoValue:
		return module == "consensus" || module == "state" || module == "txindex"
	}
	return false
}
