package bound

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tandem/tandem/internal/network"
	"github.com/tandem/tandem/internal/problem"
	"github.com/tandem/tandem/internal/problem/problemtest"
)

func seeds(n uint64) uint64 {
	if testing.Short() {
		return n / 10
	}
	return n
}

// checkProof runs a proof in small pieces, and compares every bound on the
// way, and the result, with the optimum.
func checkProof(t *testing.T, seed uint64, costs *problem.Costs, optimum float64, prune bool) {
	t.Helper()
	p := New(costs, Settings{Threads: 1})
	defer p.Close()
	p.prune = prune
	for last := 0.0; !p.Proved(); {
		p.Run(t.Context(), 20_000)
		if bound := p.Bound(); bound > optimum*(1+2*Tolerance) || bound < last*(1-Tolerance) {
			t.Fatalf("seed %d, pruning %v: bound %v after %v, with an optimum of %v", seed, prune, bound, last, optimum)
		}
		last = p.Bound()
	}
	plan, cost := p.Best()
	switch {
	case optimum == inf:
		if plan != nil || p.Bound() != inf {
			t.Fatalf("seed %d, pruning %v: plan %v and bound %v, but there is no plan", seed, prune, plan, p.Bound())
		}
	case plan == nil || !costs.Feasible(plan) || math.Abs(cost-optimum) > 2*Tolerance*optimum:
		t.Fatalf("seed %d, pruning %v: proved %v optimal at %v, want %v", seed, prune, plan, cost, optimum)
	}
}

// checkAgainstEnumeration proves many problems with pruning and without.
func checkAgainstEnumeration(t *testing.T, count uint64, build func(seed uint64) *problem.Costs) {
	feasible := uint64(0)
	for seed := range count {
		costs := build(seed)
		optimum := problemtest.Optimum(costs)
		if optimum < inf {
			feasible++
		}
		checkProof(t, seed, costs, optimum, true)
		checkProof(t, seed, costs, optimum, false)
		if got := Infeasible(t.Context(), costs.Problem, Second); got != (optimum == inf) {
			t.Fatalf("seed %d: Infeasible = %v, with an optimum of %v", seed, got, optimum)
		}
	}
	if feasible < count/10 || feasible > count*9/10 {
		t.Errorf("%d of %d problems are feasible; the test needs both kinds", feasible, count)
	}
}

func TestTinyNetworks(t *testing.T) {
	checkAgainstEnumeration(t, seeds(200), func(seed uint64) *problem.Costs {
		p, w := problemtest.Tiny(seed)
		return p.Costs(w)
	})
}

func TestPinsAndChangeLimits(t *testing.T) {
	checkAgainstEnumeration(t, seeds(200), func(seed uint64) *problem.Costs {
		p, w := problemtest.Tiny(seed)
		return withDecisions(p, rand.New(rand.NewPCG(seed, 1))).Costs(w)
	})
}

// withDecisions adds a pin, a change limit or both. The baseline is a feasible
// plan where there is one, with some of its options replaced or missing.
func withDecisions(p *problem.Problem, rng *rand.Rand) *problem.Problem {
	settings, kind := p.Settings, rng.IntN(4)
	if kind < 2 {
		option := p.Net.Options[rng.IntN(len(p.Net.Options))]
		pin := problem.Pin{Part: option.Part, Source: rng.IntN(2), Site: option.Site, Supplier: network.None}
		if rng.IntN(2) == 0 {
			pin.Site, pin.Supplier = network.None, option.Supplier
		}
		settings.Pins = []problem.Pin{pin}
	}
	if kind > 0 {
		baseline, seen := make(problem.Assignment, len(p.Parts)), 0
		problemtest.Enumerate(p, func(plan problem.Plan) {
			if seen++; rng.IntN(seen) == 0 {
				baseline = p.Assignment(plan)
			}
		})
		for index, option := range p.Net.Options {
			if rng.IntN(15) == 0 {
				baseline[option.Part][rng.IntN(2)] = []int{index, index, network.None}[rng.IntN(3)]
			}
		}
		settings.Changes = &problem.ChangeLimit{Baseline: baseline, Max: rng.IntN(len(p.Parts))}
	}
	return problem.New(p.Net, settings)
}
