package tandem

import (
	"context"
	"strings"
)

// InfeasibleError proves that a network has no plan. It matches ErrInfeasible.
type InfeasibleError struct {
	Conflicts []Conflict
}

// Conflict is one reason, sufficient by itself, why there is no plan.
type Conflict struct {
	Message string `json:"message"`
}

func (e *InfeasibleError) Error() string {
	lines := []string{"the network has no feasible plan:"}
	for _, conflict := range e.Conflicts {
		lines = append(lines, conflict.Message)
	}
	return strings.Join(lines, "\n  - ")
}

// Is reports whether the target is ErrInfeasible.
func (e *InfeasibleError) Is(target error) bool { return target == ErrInfeasible }

// screen returns an *InfeasibleError if quick tests prove that there is no
// plan. If it returns nil, every part has an option.
func (r *run) screen(ctx context.Context) error {
	for i, part := range r.problem.Parts {
		if len(part.Options) == 0 {
			return &InfeasibleError{[]Conflict{{r.net.data.Parts[i].Name + " has no usable option"}}}
		}
	}
	return nil
}

// noPlan explains a search that ended with no plan, in what is left of the
// time limit. Proved says that branch and bound has shown that there is none.
func (r *run) noPlan(ctx context.Context, proved bool) error {
	switch {
	case proved:
		return &InfeasibleError{}
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return ErrNoPlan
}
