package tandem

import (
	"errors"
	"fmt"
)

// The kinds of failure that a caller can tell apart with errors.Is.
var (
	// ErrBadInput marks a fault in a file, a name or an option.
	ErrBadInput = errors.New("bad input")

	// ErrInfeasible marks a proof that no plan exists. The error is an
	// *InfeasibleError, which says why.
	ErrInfeasible = errors.New("proved infeasible")

	// ErrNoPlan marks a search that found no plan and no proof that none exists.
	ErrNoPlan = errors.New("no feasible plan found")
)

// inputError marks its cause as ErrBadInput and keeps its message.
type inputError struct{ error }

func (e inputError) Is(target error) bool { return target == ErrBadInput }
func (e inputError) Unwrap() error        { return e.error }

func badInput(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }
