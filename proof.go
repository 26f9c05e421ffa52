package tandem

import (
	"context"
	"math"

	"github.com/tandem/tandem/internal/bound"
	"github.com/tandem/tandem/internal/problem"
)

// prove adds a bound and the binding windows to a candidate, and leaves its
// plan as it is. It works until the context's deadline if the run has a time
// limit, and else does a fixed amount of work in proportion to effort, where 1
// suits the only plan of a run.
func (r *run) prove(ctx context.Context, costs *problem.Costs, c *candidate, threads int, effort float64) {
	prover := bound.New(costs, bound.Settings{Threads: threads, Gap: r.Gap})
	defer prover.Close()
	prover.Offer(c.plan)
	work := int64(effort * bound.Second)
	if r.Time > 0 {
		work = math.MaxInt64
	}
	prover.Run(ctx, work)
	r.certify(ctx, costs, prover, c)
}

// certify gives a candidate what the prover has shown about it. A candidate
// with no plan becomes optimal if there is proved to be none.
func (r *run) certify(ctx context.Context, costs *problem.Costs, prover *bound.Prover, c *candidate) {
	lower := prover.Bound()
	if c.plan == nil {
		c.optimal = math.IsInf(lower, 1)
		return
	}
	c.bound, c.optimal = &lower, bound.Meets(lower, costs.Objective(c.plan))
}
