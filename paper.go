package tandem

import "context"

// PaperOptions set the QUBO and the paper's solvers.
type PaperOptions struct{}

// solvePaper runs IQTS or HBS for the run's weights, until the context's
// deadline if the run has a time limit. The plan is nil if none was found.
func (r *run) solvePaper(ctx context.Context) (candidate, error) {
	return candidate{}, badInput("the %s solver is not available", r.Solver)
}

// frontPaper runs IQTS or HBS over a grid of weights. The caller keeps the
// non-dominated plans.
func (r *run) frontPaper(ctx context.Context) ([]candidate, error) {
	return nil, badInput("the %s solver is not available", r.Solver)
}
