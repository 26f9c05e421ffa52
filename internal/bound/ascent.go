package bound

import (
	"math"
	"slices"
)

var (
	memT  = float64(4.5)
	minAT = float64(0.015)
	fT    = float64(16)
	endT  = float64(0.05)
	nuT   = float64(5)
	avgT  = float64(0.1)
)

// ascent raises a relaxation's bound by moving its prices.
//
// One supergradient says little: it compares one plan with one filling of each
// knapsack. Their running average compares mixtures, and tends to zero at the
// best prices, so the prices follow that average. A share of the latest
// supergradient is added to damp the swings that this momentum causes.
type ascent struct {
	*relaxation
	whiteners []*whitener
	prices    []float64
	mean      []float64 // of the recent prices, which is often better than any of them
	direction []float64
	usage     []float64 // by choice: the share of the tree's recent plans that have it
}

func newAscent(m *model, spend func(int)) *ascent {
	n := len(m.metric)
	a := &ascent{
		relaxation: newRelaxation(m, spend), usage: make([]float64, len(m.choices)),
		prices: make([]float64, n), mean: make([]float64, n), direction: make([]float64, n),
	}
	for holders := range slices.Chunk(m.holders, maxWhitened) {
		a.whiteners = append(a.whiteners, newWhitener(holders))
	}
	return a
}

// climb takes so many steps from the given prices, which it replaces by the
// best that it meets, and returns their bound. After each evaluation it calls
// visit with the best bound so far. That returns the rise to aim for, which
// sets the length of the next step, or 0 to stop.
func (a *ascent) climb(best []float64, steps int, visit func(bound float64) (rise float64)) float64 {
	copy(a.prices, best)
	copy(a.mean, best)
	clear(a.usage)
	clear(a.direction)
	bound := -inf
	try := func(prices []float64) float64 {
		if value := a.evaluate(prices); value > bound {
			bound = value
			copy(best, prices)
		}
		return bound
	}

	forget := min(max(memT/float64(steps), minAT), 0.5)
	pace, cooling, size := fT, math.Pow(endT, 1/float64(steps)), 0.0
	for step := 1; step <= steps; step++ {
		if try(a.prices) == inf {
			return inf
		}
		rise := visit(bound)
		if rise <= 0 {
			return bound
		}
		for _, c := range a.chosen {
			a.usage[c] += float64(step)
		}
		size += max(forget, 1/float64(step)) * (a.steepness() - size)
		a.move(pace*rise/max(size, 1e-9), forget)
		pace *= cooling
		if (steps-step)%25 == 0 {
			try(a.mean)
		}
	}
	return bound
}

// steepness returns the squared length of the supergradient.
func (a *ascent) steepness() (size float64) {
	if a.prices[changePrice] == 0 {
		a.slope[changePrice] = max(0, a.slope[changePrice])
	}
	for k, g := range a.slope {
		size += g * g * a.metric[k]
	}
	for _, w := range a.whiteners {
		size += w.observe(a.slope, a.direction)
		a.spend(w.work())
	}
	return size
}

func (a *ascent) move(length, forget float64) {
	n, damping, avg := len(a.slope), min(nuT*forget, 0.5), avgT
	prices, mean, direction, metric := a.prices[:n], a.mean[:n], a.direction[:n], a.metric[:n]
	for k, g := range a.slope {
		direction[k] += forget * (g - direction[k])
		prices[k] += length * metric[k] * (direction[k] + damping*g)
		mean[k] += avg * (prices[k] - mean[k])
	}
	for _, w := range a.whiteners {
		w.move(prices, length, direction, damping, a.slope)
	}
	prices[changePrice], mean[changePrice] = max(0, prices[changePrice]), max(0, mean[changePrice])
	a.spend(3 * n)
}
