package ising

import "slices"

// Graph is a model compiled for solvers: over binary variables, with each
// variable's couplings listed together. It is read-only, so goroutines may
// share it.
type Graph struct {
	Constant float64
	Linear   []float64
	Squares  []Square

	start     []int // variable i's couplings are at start[i]:start[i+1]
	neighbour []int32
	weight    []float64
}

// Graph compiles the model. Squares stay factored.
func (m *Model) Graph() *Graph {
	m = m.In(Binary)
	n := m.Len()
	couplings := merge(m.Couplings, n)
	g := &Graph{
		Constant: m.Constant, Linear: slices.Clone(m.Linear), Squares: slices.Clone(m.Squares),
		start:     make([]int, n+1),
		neighbour: make([]int32, 2*len(couplings)),
		weight:    make([]float64, 2*len(couplings)),
	}
	for _, c := range couplings {
		g.start[c.I+1]++
		g.start[c.J+1]++
	}
	for i := range n {
		g.start[i+1] += g.start[i]
	}
	next := slices.Clone(g.start)
	for _, c := range couplings {
		g.neighbour[next[c.I]], g.weight[next[c.I]] = c.J, c.Weight
		g.neighbour[next[c.J]], g.weight[next[c.J]] = c.I, c.Weight
		next[c.I]++
		next[c.J]++
	}
	return g
}

// Len returns the number of variables.
func (g *Graph) Len() int { return len(g.Linear) }

// Size returns the number of variables plus the sum of their degrees: the
// work of visiting each variable once.
func (g *Graph) Size() int { return g.Len() + len(g.neighbour) }

// Row returns the variables coupled to i, in ascending order, and the weights.
// Pairs that only share a square are not among them.
func (g *Graph) Row(i int) (neighbours []int32, weights []float64) {
	from, to := g.start[i], g.start[i+1]
	return g.neighbour[from:to], g.weight[from:to]
}

// Expand returns an equal graph without squares: g itself if it has none.
func (g *Graph) Expand() *Graph {
	if len(g.Squares) == 0 {
		return g
	}
	return g.Model().Expand().Graph()
}

// Model returns the binary model that the graph stands for.
func (g *Graph) Model() *Model {
	m := &Model{Constant: g.Constant, Linear: slices.Clone(g.Linear), Squares: slices.Clone(g.Squares)}
	m.Couplings = make([]Coupling, 0, len(g.neighbour)/2)
	for i := range g.Len() {
		neighbours, weights := g.Row(i)
		for k, j := range neighbours {
			if int(j) > i {
				m.AddCoupling(i, int(j), weights[k])
			}
		}
	}
	return m
}

// Energy returns the value at a state. It visits only the couplings of the
// variables that are 1.
func (g *Graph) Energy(x State) float64 {
	energy := g.Constant
	for i, bit := range x {
		if bit == 0 {
			continue
		}
		sum := g.Linear[i]
		neighbours, weights := g.Row(i)
		for k, j := range neighbours {
			if int(j) > i {
				break
			}
			sum += weights[k] * bitValue[x[j]&1]
		}
		energy += sum
	}
	for _, s := range g.Squares {
		form := s.at(x)
		energy += s.Weight * form * form
	}
	return energy
}

// Sample pairs a state with its energy.
func (g *Graph) Sample(x State) Sample { return Sample{x, g.Energy(x)} }

// bitValue turns a bit into a factor without a branch or a conversion.
var bitValue = [2]float64{0, 1}

// at returns the value of the linear form over binary variables.
func (s Square) at(x State) float64 {
	form := s.Offset
	for _, t := range s.Terms {
		form += t.Coef * bitValue[x[t.Var]&1]
	}
	return form
}

// Restrict returns the binary model in which only the given distinct variables
// are free and the others keep their values in x. Its variable k is free[k],
// it has no squares, and its energy is that of the whole state.
func (g *Graph) Restrict(x State, free []int) *Model {
	rest := slices.Clone(x)
	place := make([]int32, len(x)) // 1 + index in free, or 0
	for k, i := range free {
		rest[i], place[i] = 0, int32(k+1)
	}
	sub := New(Binary, len(free))
	sub.Constant = g.Energy(rest)
	for k, i := range free {
		sub.Linear[k] = g.Linear[i]
		neighbours, weights := g.Row(i)
		for e, j := range neighbours {
			sub.Linear[k] += weights[e] * bitValue[rest[j]&1]
			if other := int(place[j]) - 1; other > k {
				sub.AddCoupling(k, other, weights[e])
			}
		}
	}
	var terms []Term
	for _, s := range g.Squares {
		terms = terms[:0]
		for _, t := range s.Terms {
			if place[t.Var] > 0 {
				terms = append(terms, Term{int(place[t.Var]) - 1, t.Coef})
			}
		}
		if len(terms) > 0 {
			offset := s.at(rest)
			sub.Constant -= s.Weight * offset * offset
			sub.AddSquare(s.Weight, offset, terms)
		}
	}
	return sub.Expand()
}
