package tandem

import (
	"context"

	"github.com/tandem/tandem/internal/problem"
)

// prove adds a bound and the binding windows to a candidate, and leaves its
// plan as it is. It works until the context's deadline if the run has a time
// limit, and else does a fixed amount of work in proportion to effort, where 1
// suits the only plan of a run.
func (r *run) prove(ctx context.Context, costs *problem.Costs, c *candidate, threads int, effort float64) {
}
