package display

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	errorsmod "cosmossdk.io/errors"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/kitevote/kite/internal/input"
	"github.com/kitevote/kite/x/kite/types"
)

// maxKiteCode is above every code that the module has registered.
const maxKiteCode = 255

var (
	wrapping = regexp.MustCompile(`rpc error: code = \w+ desc = |failed to simulate tx: |failed to execute message; message index: \d+: ` +
		// x/authz prints the whole of a message that fails.
		`|failed to execute message; message (?::?"(?:[^"\\]|\\.)*"|[^":]|:[^\s"])*: ` +
		`| \[\S+\.go:\d+\]| with gas used: '\d+'`)
	grpcForm = regexp.MustCompile(`(?s)^codespace (\w+) code (\d+): [^:]*(?:: (.*))?$`)
)

// waysOut add to the SDK's errors what its own words leave out, and advice what takes a command line.
var (
	waysOut = map[error]string{
		sdkerrors.ErrOutOfGas:      "; nothing changed but the fee, so try again",
		sdkerrors.ErrMempoolIsFull: "; try again shortly",
	}
	advice = map[error]string{
		sdkerrors.ErrInsufficientFee: "add --gas-prices or --fees with at least that",
		sdkerrors.ErrOutOfGas:        "give more --gas",
	}
)

// refusal is fit for both people and errors.Is. The SDK words an error as "detail: kind", and each layer on the
// way adds its own wrapping. This reads "kind: detail", and unwraps to the registered error.
type refusal struct {
	kind error
	text string
	code codes.Code
}

func (r *refusal) Error() string              { return r.text }
func (r *refusal) Unwrap() error              { return r.kind }
func (r *refusal) Cause() error               { return r.kind }
func (r *refusal) GRPCStatus() *status.Status { return status.New(r.code, r.text) }

// Refusal is kind.Wrapf, worded for people.
func Refusal(kind *errorsmod.Error, format string, args ...any) error {
	return refuse(kind, fmt.Sprintf(format, args...))
}

func refuse(kind *errorsmod.Error, detail string) error {
	text := kind.Error()
	if detail = strings.TrimSuffix(detail, ": "+text); detail != "" && detail != text {
		text += ": " + detail
	}
	return input.Advise(&refusal{kind: kind, text: Line(text) + waysOut[kind], code: kind.GRPCStatus().Code()}, advice[kind])
}

// Error rewords an error that was made here by wrapping a registered one. It leaves any other as it is.
func Error(err error) error {
	var (
		done *refusal
		kind *errorsmod.Error
	)
	if errors.As(err, &done) || !errors.As(err, &kind) {
		return err
	}
	text, trailing := err.Error(), ""
	if rest, found := strings.CutPrefix(text, input.WithoutAdvice(err)+"; "); found {
		text, trailing = input.WithoutAdvice(err), rest
	}
	return input.Advise(refuse(kind, wrapping.ReplaceAllString(text, "")), trailing)
}

// TxError is the error of a transaction or a simulation, or nil for code 0.
func TxError(codespace string, code uint32, log string) error {
	if code == 0 {
		return nil
	}
	return refuse(registered(codespace, code), wrapping.ReplaceAllString(log, ""))
}

func registered(codespace string, code uint32) (kind *errorsmod.Error) {
	errors.As(errorsmod.ABCIError(codespace, code, ""), &kind)
	return kind
}

// QueryError words what a node answered to a call that failed, over gRPC or CometBFT's RPC.
func QueryError(err error) error {
	reply, ok := status.FromError(err)
	if !ok {
		return &refusal{kind: err, text: Line(err.Error()), code: codes.Unknown}
	}
	text := wrapping.ReplaceAllString(reply.Message(), "")
	if parts := grpcForm.FindStringSubmatch(text); parts != nil {
		if code, err := strconv.ParseUint(parts[2], 10, 32); err == nil {
			return refuse(registered(parts[1], uint32(code)), parts[3])
		}
	}
	// An ABCI query keeps only the words of the module's error, inside one of these.
	for _, outer := range []error{sdkerrors.ErrKeyNotFound, sdkerrors.ErrInvalidRequest, sdkerrors.ErrUnknownRequest} {
		text = strings.TrimSuffix(text, ": "+outer.Error())
	}
	for code := uint32(1); code <= maxKiteCode; code++ {
		if kind := registered(types.ModuleName, code); strings.HasSuffix(": "+text, ": "+kind.Error()) {
			return refuse(kind, text)
		}
	}
	return &refusal{kind: err, text: Line(text), code: reply.Code()}
}

// IsRefusal reports whether err is a node's answer, or was worded as one.
func IsRefusal(err error) bool { return errors.As(err, new(*refusal)) }
