package tandem

import "context"

// Cap is an upper limit on one figure of a plan.
type Cap struct {
	Figure string  `json:"figure"`
	Max    float64 `json:"max"`
}

// solveCapped is Solve under caps.
func (r *run) solveCapped(ctx context.Context) (candidate, error) {
	return candidate{}, badInput("caps are not available")
}

// withinCaps returns the test that a front's plans must pass, or nil if there
// is no cap. The test is safe for concurrent use.
func (r *run) withinCaps() func(candidate) bool { return nil }

// checkCaps marks a plan infeasible for each cap that it exceeds.
func (r *run) checkCaps(plan *Plan) {}
