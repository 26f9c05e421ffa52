// Package tabu is tabu search with single flips. It works in double precision
// and has no temperature, so it copes with penalties that dwarf the objective.
package tabu

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tandem/tandem/internal/ising"
)

// Tenure returns a tenure that suits n variables.
func Tenure(n int) int { return min(n/4, 5+n/100) }

// Iterate spends the given number of moves on short searches, each with a random
// tenure, from the best state so far with a few random flips. On models with
// penalties that does much better than one long search. It passes each better
// energy to report, and ends if that returns true.
func Iterate(ctx context.Context, g *ising.Graph, rng *rand.Rand, best ising.Sample, moves int, report func(float64) bool) ising.Sample {
	n := g.Len()
	for kicks := 0; moves > 0 && n > 0 && ctx.Err() == nil; kicks = 2 + rng.IntN(2+n/16) {
		x := slices.Clone(best.State)
		for range kicks {
			x[rng.IntN(n)] ^= 1
		}
		tenure := int(math.Pow(1+float64(n)/6, rng.Float64()))
		length := min(moves, 20+n/4+rng.IntN(n))
		moves -= length
		if next := Run(ctx, g, rng, x, tenure, length); next.Energy <= best.Energy {
			if best = next; report(best.Energy) {
				break
			}
		}
	}
	return best
}

// Run makes the given number of moves on a graph without squares and returns
// the best state met. A move is the cheapest flip that is not tabu or that
// leads to a new best; the variable then stays tabu for tenure to twice tenure
// moves. A move takes time in proportion to the number of variables.
func Run(ctx context.Context, g *ising.Graph, rng *rand.Rand, start ising.State, tenure, moves int) ising.Sample {
	n := g.Len()
	walk := ising.NewWalk(g, start)
	walk.Descend()
	best := ising.Sample{State: slices.Clone(walk.State), Energy: walk.Energy}
	freeAt := make([]int, n)
	move := 0
	for range ising.Pace(ctx, moves, n) {
		move++
		i := cheapest(walk, freeAt, move, best.Energy-walk.Energy, rng.IntN(n+1))
		if i < 0 {
			continue
		}
		walk.Flip(i)
		freeAt[i] = move + 2 + tenure + rng.IntN(tenure+2)
		if walk.Energy < best.Energy {
			best.Energy = walk.Energy
			copy(best.State, walk.State)
		}
	}
	return g.Sample(best.State)
}

// cheapest returns the best allowed flip, or −1. A tabu flip is allowed if it
// costs less than aspiration. Ties go to the first one from the given variable on.
func cheapest(walk *ising.Walk, freeAt []int, move int, aspiration float64, from int) int {
	best, least := -1, math.Inf(1)
	for _, span := range [2][2]int{{from, len(freeAt)}, {0, from}} {
		slopes := walk.Slope[span[0]:span[1]]
		bits := walk.State[span[0]:span[1]][:len(slopes)]
		for k, slope := range slopes {
			cost := math.Float64frombits(math.Float64bits(slope) ^ uint64(bits[k])<<63) // walk.Cost, unrolled
			if cost < least && (freeAt[span[0]+k] <= move || cost < aspiration) {
				best, least = span[0]+k, cost
			}
		}
	}
	return best
}
