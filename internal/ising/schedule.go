package ising

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

// Pace yields the progress of a run of the given number of steps, rising to 1.
// Each step costs about size operations. If the context has a deadline that
// the run would miss, progress follows the clock, so that a schedule still
// reaches its end. If the context is cancelled, Pace stops early.
func Pace(ctx context.Context, steps, size int) iter.Seq[float64] {
	const operationsPerCheck = 100_000
	return func(yield func(float64) bool) {
		deadline, limited := ctx.Deadline()
		began, interval := time.Now(), 1+operationsPerCheck/(size+10)
		progress, untilCheck := 0.0, 0
		for step := 1; progress < 1; step++ {
			progress = max(progress, float64(step)/float64(max(steps, 1)))
			if untilCheck--; untilCheck < 0 {
				untilCheck = interval - 1
				if ctx.Err() != nil {
					return
				}
				if limited {
					progress = max(progress, float64(time.Since(began))/float64(max(deadline.Sub(began), 1)))
				}
			}
			if !yield(min(progress, 1)) {
				return
			}
		}
	}
}

// Cooling is a geometric schedule between two positive temperatures.
type Cooling struct{ Hot, Cold float64 }

// At returns the temperature at a progress from 0 to 1.
func (c Cooling) At(progress float64) float64 { return c.Hot * math.Pow(c.Cold/c.Hot, progress) }

// EstimateCooling chooses a schedule for a graph without squares from the
// costs of the flips that leave a local minimum. It starts where a typical one
// is sometimes accepted, which in a spin glass is just below the transition,
// and ends where even the cheap ones are not.
func EstimateCooling(g *Graph, rng *rand.Rand) Cooling {
	const enough, mostDescents = 200, 4
	var costs []float64
	var mean float64
	for descent := 0; descent < mostDescents && len(costs) < enough; descent++ {
		w := NewWalk(g, RandomState(rng, g.Len()))
		w.Descend()
		for i := range w.State {
			if cost := w.Cost(i); cost > roundingError(g, i) {
				costs = append(costs, cost)
				mean += (cost - mean) / float64(len(costs))
			}
		}
	}
	if len(costs) == 0 {
		return Cooling{1, 1}
	}
	slices.Sort(costs)
	cold := max(costs[len(costs)/10]/8, mean*1e-15, math.SmallestNonzeroFloat64)
	return Cooling{Hot: max(mean/3.5, cold), Cold: cold}
}

// roundingError bounds what rounding leaves of a slope that should be zero.
func roundingError(g *Graph, i int) float64 {
	sum := math.Abs(g.Linear[i])
	_, weights := g.Row(i)
	for _, w := range weights {
		sum += math.Abs(w)
	}
	return sum * 1e-14
}
