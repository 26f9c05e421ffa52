package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/tandem/tandem/internal/ising"
	"github.com/tandem/tandem/internal/ising/anneal"
	"github.com/tandem/tandem/internal/ising/lanes"
	"github.com/tandem/tandem/internal/ising/tabu"
)

// mix is the default solver. It anneals sixteen replicas over several
// generations, each reheated less than the last and bred from its best third.
// After each, the best state takes over whatever clusters the others do better.
// Tabu search then goes on from there for as long as it gains.
type mix struct {
	graph   *ising.Graph
	model   *lanes.Model
	cooling ising.Cooling
}

func newMix(g *ising.Graph, rng *rand.Rand) *mix {
	return &mix{g, lanes.Compile(g), ising.EstimateCooling(g, rng)}
}

func (m *mix) run(ctx context.Context, rng *rand.Rand, sweeps int, report func(energy float64) bool) (ising.Sample, error) {
	const (
		leastSweeps, mostGenerations = 500, 16 // a shorter anneal would be dwarfed by its merge
		lastHeat, offspring          = 0.45, 3
	)
	generations := min(max(sweeps/leastSweeps, 1), mostGenerations)
	starts := ising.RandomStates(rng, m.graph.Len(), lanes.Width)
	var best ising.Sample
	for generation := range generations {
		heat := 1 - (1-lastHeat)*float64(generation)/float64(generations)
		samples := anneal.Run(ctx, m.graph, m.model, rng, starts, coolings(m.cooling, heat), sweeps/generations)
		slices.SortStableFunc(samples, ising.ByEnergy)
		if generation == 0 || samples[0].Energy < best.Energy {
			best = samples[0]
		}
		if report(best.Energy) || ctx.Err() != nil {
			return best, nil
		}
		if best = merge(ctx, m.graph, best, samples[:min(1+sweeps/16, len(samples))]); report(best.Energy) {
			return best, nil
		}
		for lane := range starts {
			starts[lane] = samples[lane/offspring].State
		}
		starts[lanes.Width-1] = best.State
	}
	return m.tabu(ctx, rng, best, sweeps, report), nil
}

// tabu starts with a small share of the annealing's work, and doubles it each
// time it gains.
func (m *mix) tabu(ctx context.Context, rng *rand.Rand, best ising.Sample, sweeps int, report func(energy float64) bool) ising.Sample {
	const firstShare = 8
	for work := sweeps / firstShare; work <= 2*sweeps && ctx.Err() == nil; work *= 2 {
		next := tabu.Run(ctx, m.graph, rng, best.State, tabu.Tenure(m.graph.Len()), tabuMoves(m.graph, work))
		if next.Energy >= best.Energy {
			break
		}
		if best = next; report(best.Energy) {
			break
		}
	}
	return best
}
