// Package ibp is iterative belief propagation (Heese et al., arXiv:2602.05364,
// section 5.1.5): a Markov chain that redraws a whole tree of variables at a
// time from its exact conditional Boltzmann distribution.
//
// The messages are those of ordinary sum-product, as log-odds. Eq. 14b as
// printed is not used.
package ibp

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/tandem/tandem/internal/ising"
)

// Sampler runs chains on one graph. It is not safe for concurrent use.
type Sampler struct {
	graph   *ising.Graph
	forests *nursery
	cost    []float64 // for each node of a forest, −log of the odds of a 1
}

// New returns a sampler for a graph without squares.
func New(g *ising.Graph) *Sampler {
	return &Sampler{graph: g, forests: newNursery(g), cost: make([]float64, g.Len())}
}

// Run anneals a chain from each start, start k under cooling[k mod
// len(cooling)], and returns the final states. In a sweep each chain redraws
// about as many variables as the graph has.
func (s *Sampler) Run(ctx context.Context, rng *rand.Rand, starts []ising.State, cooling []ising.Cooling, sweeps int) []ising.Sample {
	const stagesPerSweep = 4
	chains := make([]*ising.Walk, len(starts))
	for k, x := range starts {
		chains[k] = ising.NewWalk(s.graph, x)
	}
	betas, owed := make([]float64, len(cooling)), 0
	for progress := range ising.Pace(ctx, sweeps*stagesPerSweep, len(chains)*s.graph.Size()) {
		for k, c := range cooling {
			betas[k] = min(1/c.At(progress), math.MaxFloat64)
		}
		for owed += s.graph.Len(); owed > 0; {
			forest := s.forests.next(rng)
			owed -= stagesPerSweep * len(forest)
			for k, chain := range chains {
				s.redraw(chain, forest, betas[k%len(betas)], rng)
			}
		}
	}
	samples := make([]ising.Sample, len(chains))
	for k, chain := range chains {
		samples[k] = s.graph.Sample(chain.State)
	}
	return samples
}

// redraw samples the forest's variables given all the others.
func (s *Sampler) redraw(chain *ising.Walk, forest []node, beta float64, rng *rand.Rand) {
	x, cost := chain.State, s.cost[:len(forest)]
	// Fold in the fixed neighbours: the slope, less the forest's own couplings.
	for k, n := range forest {
		cost[k] = beta * (chain.Slope[n.variable] - n.weight*float64(x[forest[n.parent].variable]))
		cost[n.parent] -= beta * n.weight * float64(x[n.variable])
	}
	// Sum each node out into its parent, leaves first.
	for k := len(forest) - 1; k > 0; k-- {
		n := forest[k]
		cost[n.parent] += softplus(-cost[k]) - softplus(-cost[k]-beta*n.weight)
	}
	// Draw each node given its parent, roots first.
	for k, n := range forest {
		c := cost[k] + beta*n.weight*float64(x[forest[n.parent].variable])
		one := c < 0
		if math.Abs(c) < cutoff && rng.Float64() < tail.at(math.Abs(c)) {
			one = !one
		}
		if one != (x[n.variable] == 1) {
			chain.Flip(int(n.variable))
		}
	}
}

// Beyond cutoff, e^−z counts as 0.
const cutoff, knotsPerUnit = 16, 64

// table interpolates a function on [0, cutoff), to within 1e-5 for these two.
type table [cutoff*knotsPerUnit + 1]float64

var (
	tail       = tabulate(func(z float64) float64 { return 1 / (1 + math.Exp(z)) })
	correction = tabulate(func(z float64) float64 { return math.Log1p(math.Exp(-z)) })
)

func tabulate(f func(float64) float64) (t table) {
	for k := range t {
		t[k] = f(float64(k) / knotsPerUnit)
	}
	return t
}

func (t *table) at(z float64) float64 {
	z *= knotsPerUnit
	k := int(z)
	return t[k] + (z-float64(k))*(t[k+1]-t[k])
}

// softplus returns log(1 + e^z).
func softplus(z float64) float64 {
	size := math.Abs(z)
	if size < cutoff {
		return (z+size)/2 + correction.at(size)
	}
	return (z + size) / 2
}
