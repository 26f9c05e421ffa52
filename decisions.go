package tandem

import "github.com/tandem/tandem/internal/problem"

// addDecisions resolves the pins, the baseline and the limit on changes.
func (r *run) addDecisions(settings *problem.Settings) error { return nil }

// starts returns the plans that a search begins from. They may be infeasible,
// and hold -1 for an option that is gone.
func (r *run) starts() []problem.Plan { return nil }

// compareWithBaseline adds the baseline, and what each plan changes, to a result.
func (r *run) compareWithBaseline(result *Result) {}
