package ising

import "slices"

// Walk is a state of a graph without squares that changes one flip at a time.
// Its energy is a running sum: recompute it before reporting it.
type Walk struct {
	Sample
	Slope []float64 // the energy with variable i at 1, less that with it at 0
	graph *Graph
}

// NewWalk starts at a copy of x.
func NewWalk(g *Graph, x State) *Walk {
	w := &Walk{Sample{make(State, len(x)), g.Constant}, slices.Clone(g.Linear), g}
	for i, bit := range x {
		if bit == 1 {
			w.Flip(i)
		}
	}
	return w
}

// Cost returns the change in energy from flipping variable i.
func (w *Walk) Cost(i int) float64 { return flipSign[w.State[i]&1] * w.Slope[i] }

var flipSign = [2]float64{1, -1}

// Flip flips variable i.
func (w *Walk) Flip(i int) {
	w.Energy += w.Cost(i)
	sign, slope := flipSign[w.State[i]&1], w.Slope
	w.State[i] ^= 1
	neighbours, weights := w.graph.Row(i)
	weights = weights[:len(neighbours)]
	for k, j := range neighbours {
		slope[j] += sign * weights[k]
	}
}

// Descend flips variables until no single flip lowers the energy.
func (w *Walk) Descend() {
	const mostPasses = 100 // a few suffice; rounding must not make it endless
	for pass, moved := 0, true; moved && pass < mostPasses; pass++ {
		moved = false
		for i := range w.State {
			if w.Cost(i) < 0 {
				w.Flip(i)
				moved = true
			}
		}
	}
}
