// Package hbs applies the Hybrid Bilevel Solver of Heese et al.
// (arXiv:2602.05364, section 5.3) to a supply chain. The loop itself knows only
// Ising models; this package gives it the QUBO without P5 and P6, ISG to start
// from, and ISF to enforce the windows.
package hbs

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tandem/tandem/internal/encode"
	"github.com/tandem/tandem/internal/ising"
	"github.com/tandem/tandem/internal/ising/hbs"
	"github.com/tandem/tandem/internal/problem"
	"github.com/tandem/tandem/internal/quantum"
	"github.com/tandem/tandem/internal/solver/hybrid"
	"github.com/tandem/tandem/internal/solver/informed"
)

// Settings are the parameters of HBS. None has a default.
type Settings struct {
	Solvers    []hbs.Solver
	Steps      int // of DAS
	Population int
	Effort     int // CACm's largest T; the other solvers work about as long
	Lambda     encode.Lambda
	QAOA       hbs.QAOASettings // its Backend comes from the run

	// The two extensions that the paper names.
	Improvements int  // iterations of ISI after each ISF, for every part
	TuneLambda   bool // DAS tunes λ1 to λ4, starting from Lambda
}

func (s Settings) loop(backend quantum.Backend) hbs.Settings {
	s.QAOA.Backend = backend
	return hbs.Settings{Solvers: s.Solvers, Steps: s.Steps, Population: s.Population, Effort: s.Effort, QAOA: s.QAOA}
}

// Workload bounds the circuits of one run.
func (s Settings) Workload() quantum.Workload { return s.loop(nil).Workload() }

// search connects the loop's states with plans.
type search struct {
	Settings
	costs    *problem.Costs
	layout   *encode.Layout
	informed *informed.Search

	best   problem.KPIs // of result.Plan
	result hybrid.Result
}

// Solve runs HBS, with its solvers in parallel.
func (s Settings) Solve(ctx context.Context, c *problem.Costs, run hybrid.Run) (hybrid.Result, error) {
	const stream = 0x73636873
	h := &search{Settings: s, costs: c, layout: encode.NewLayout(c.Problem), informed: informed.New(c.Problem)}
	first, ok := h.informed.Start(ctx, rand.New(rand.NewPCG(run.Seed, stream)), run.Start)
	if !ok {
		return hybrid.Result{}, nil
	}
	h.offer(first)
	h.result.Trace.Add(hybrid.Step{KPIs: h.best})
	model, ok := hybrid.Await(ctx, func() *ising.Model { return h.layout.Model(c, s.Lambda) })
	if !ok {
		return h.result, nil
	}
	expands := func(solver hbs.Solver) bool { return solver != hbs.CACm && solver != hbs.QAOA }
	if err := encode.CheckExpansion(model); err != nil && slices.ContainsFunc(s.Solvers, expands) {
		return hybrid.Result{}, fmt.Errorf("%w; the HBS solvers cacm and qaoa need no expansion", err)
	}
	if _, err := hbs.Solve(ctx, model, h.hooks(ctx, run, first)); err != nil {
		return hybrid.Result{}, err
	}
	return h.result, nil
}

func (h *search) hooks(ctx context.Context, run hybrid.Run, first problem.Plan) hbs.Settings {
	loop := h.loop(run.Backend)
	loop.Seed, loop.Threads, loop.Groups = run.Seed, run.Threads, h.layout.Groups
	if h.Steps == hybrid.Unlimited { // with fixed work, the result must not depend on the threads
		loop.Batches = max(1, run.Threads/len(h.Solvers))
	}
	loop.Start = func(rng *rand.Rand) (ising.State, bool) {
		plan, ok := first, true
		if first = nil; plan == nil {
			plan, ok = h.informed.Generate(ctx, rng)
		}
		return h.layout.Encode(plan), ok
	}
	loop.Fix = func(rng *rand.Rand, x ising.State) (ising.State, float64, bool) {
		plan, ok := h.informed.Fix(ctx, rng, h.costs, h.layout.Decode(x, rng.IntN))
		if !ok {
			return nil, math.Inf(1), false
		}
		if h.Improvements > 0 {
			plan = h.informed.Improve(ctx, rng, h.costs, plan, h.Improvements*len(plan))
		}
		return h.layout.Encode(plan), h.offer(plan), true
	}
	if h.TuneLambda {
		loop.Multipliers = slices.Clone(h.Lambda[:encode.SiteWindows])
		loop.Reweigh = func(multipliers []float64) *ising.Model {
			var lambda encode.Lambda
			copy(lambda[:], multipliers)
			return h.layout.Model(h.costs, lambda)
		}
	}
	steps := 0
	loop.Progress = func(step hbs.Step) bool {
		steps++
		h.result.Trace.Add(hybrid.Step{Number: steps, KPIs: h.best, Energy: &step.Energy, Parameters: step.Parameters})
		run.Report(steps, h.Steps)
		return true
	}
	return loop
}

// offer keeps a feasible plan if it is the best so far, and returns its objective.
func (h *search) offer(plan problem.Plan) float64 {
	c := h.costs
	kpis := c.Measure(plan, c.Routing)
	objective := c.Weights.Objective(kpis)
	if h.result.Plan == nil || objective < c.Weights.Objective(h.best) {
		h.result.Plan, h.best = plan, kpis
	}
	return objective
}
