package tandem

import (
	"github.com/tandem/tandem/internal/problem"
)

// Evaluate returns the KPIs and violations of a plan, routed for
// options.Weights. Only the Part, Primary and Secondary of each Sourcing are
// read. A plan that breaks a constraint is no error: its Status is Infeasible.
func Evaluate(net *Network, plan []Sourcing, options Options) (*Result, error) {
	r, err := newRun(net, options)
	if err != nil {
		return nil, err
	}
	assignment, err := assignmentOf(net.data, plan)
	if err != nil {
		return nil, err
	}
	weights := problem.Weights(r.Weights)
	result := r.emptyResult("eval")
	result.Settings.Solver, result.Settings.Paper = "", nil
	result.Plans = []Plan{describe(r.problem, assignment, weights, weights)}
	r.checkCaps(&result.Plans[0])
	r.compareWithBaseline(result)
	return result, nil
}
