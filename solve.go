package tandem

import "context"

// Solve finds the best plan that it can for options.Weights, and a lower bound
// on the objective of any plan.
//
// If the context ends first, Solve returns the best plan so far and marks the
// result Interrupted. With no plan, the error matches ErrInfeasible, ErrNoPlan
// or the context's own.
func Solve(ctx context.Context, net *Network, options Options) (*Result, error) {
	r, err := newRun(net, options)
	if err != nil {
		return nil, err
	}
	if err := r.screen(ctx); err != nil {
		return nil, err
	}
	var best candidate
	switch {
	case len(r.Caps) > 0:
		best, err = r.solveCapped(ctx)
	case r.Solver == Direct:
		best, err = r.solveDirect(ctx)
	default:
		best, err = r.solveAndProve(ctx)
	}
	if err != nil {
		return nil, err
	}
	if best.plan == nil {
		// A candidate that is optimal and has no plan proves that none exists.
		return nil, r.noPlan(ctx, best.optimal)
	}
	return r.result(ctx, "solve", best)
}

// solveAndProve runs one of the paper's solvers and bounds its plan.
func (r *run) solveAndProve(ctx context.Context) (candidate, error) {
	searching, stop := r.until(ctx, 0.85)
	defer stop()
	best, err := r.solvePaper(searching)
	if err != nil || best.plan == nil {
		return best, err
	}
	proving, stop := r.until(ctx, 0.98)
	defer stop()
	r.prove(proving, r.costs(), &best, r.Threads, 1)
	return best, nil
}
