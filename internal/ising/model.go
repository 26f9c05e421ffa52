// Package ising holds quadratic models over two-valued variables: QUBOs and
// Ising models. Its sub-packages minimise them.
package ising

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// Domain says which two values a model's variables take.
type Domain uint8

const (
	Binary Domain = iota // x is 0 or 1: a QUBO
	Spin                 // s = 2x − 1 is −1 or +1: an Ising model
)

// State gives every variable a bit. In either domain 1 is the higher value,
// so a state keeps its meaning when its model changes domain.
type State []uint8

// RandomState draws n uniform bits.
func RandomState(rng *rand.Rand, n int) State {
	x := make(State, n)
	var bits uint64
	for i := range x {
		if i%64 == 0 {
			bits = rng.Uint64()
		}
		x[i] = uint8(bits>>(i%64)) & 1
	}
	return x
}

// RandomStates draws count states of n bits.
func RandomStates(rng *rand.Rand, n, count int) []State {
	states := make([]State, count)
	for k := range states {
		states[k] = RandomState(rng, n)
	}
	return states
}

// Sample is a state with its energy.
type Sample struct {
	State  State
	Energy float64
}

// ByEnergy orders samples from low energy to high.
func ByEnergy(a, b Sample) int { return cmp.Compare(a.Energy, b.Energy) }

// Best returns the first sample of least energy. There must be one.
func Best(samples []Sample) Sample { return slices.MinFunc(samples, ByEnergy) }

// Coupling is the term Weight·v[I]·v[J], with I < J.
type Coupling struct {
	I, J   int32
	Weight float64
}

// Term is one summand, Coef·v[Var], of a linear form.
type Term struct {
	Var  int
	Coef float64
}

// Square is the term Weight·(Offset + Σ Terms)². Kept in this form, it costs
// one operation per variable and not one per pair.
type Square struct {
	Weight, Offset float64
	Terms          []Term // sorted by variable, each variable once
}

// Model is the energy Constant + Σ Linear[i]·v[i] + Σ Couplings + Σ Squares.
// A pair may be coupled more than once; the weights add up.
type Model struct {
	Domain    Domain
	Constant  float64
	Linear    []float64
	Couplings []Coupling
	Squares   []Square
}

// New returns the model of n variables whose energy is always zero.
func New(domain Domain, n int) *Model {
	return &Model{Domain: domain, Linear: make([]float64, n)}
}

// Len returns the number of variables.
func (m *Model) Len() int { return len(m.Linear) }

// AddCoupling adds weight·v[i]·v[j]. If i equals j it uses x² = x or s² = 1.
func (m *Model) AddCoupling(i, j int, weight float64) {
	switch {
	case weight == 0:
	case i != j:
		m.Couplings = append(m.Couplings, Coupling{int32(min(i, j)), int32(max(i, j)), weight})
	case m.Domain == Binary:
		m.Linear[i] += weight
	default:
		m.Constant += weight
	}
}

// AddSquare adds weight·(offset + Σ terms)². It copies the terms, in which a
// variable may occur more than once.
func (m *Model) AddSquare(weight, offset float64, terms []Term) {
	if weight == 0 {
		return
	}
	sorted := slices.Clone(terms)
	slices.SortStableFunc(sorted, func(a, b Term) int { return a.Var - b.Var })
	merged := sorted[:0]
	for _, t := range sorted {
		if last := len(merged) - 1; last >= 0 && merged[last].Var == t.Var {
			merged[last].Coef += t.Coef
		} else {
			merged = append(merged, t)
		}
	}
	m.Squares = append(m.Squares, Square{weight, offset, merged})
}

// Add adds factor times another model, which has the same domain and no more
// variables than m.
func (m *Model) Add(factor float64, other *Model) {
	if factor == 0 {
		return
	}
	m.Constant += factor * other.Constant
	for i, w := range other.Linear {
		m.Linear[i] += factor * w
	}
	m.Couplings = slices.Grow(m.Couplings, len(other.Couplings))
	for _, c := range other.Couplings {
		m.Couplings = append(m.Couplings, Coupling{c.I, c.J, factor * c.Weight})
	}
	for _, s := range other.Squares {
		m.Squares = append(m.Squares, Square{factor * s.Weight, s.Offset, s.Terms})
	}
}

// Energy returns the model's value at a state of Len bits.
func (m *Model) Energy(x State) float64 {
	value := [2]float64{0, 1}
	if m.Domain == Spin {
		value[0] = -1
	}
	energy := m.Constant
	for i, w := range m.Linear {
		energy += w * value[x[i]&1]
	}
	for _, c := range m.Couplings {
		energy += c.Weight * value[x[c.I]&1] * value[x[c.J]&1]
	}
	for _, s := range m.Squares {
		form := s.Offset
		for _, t := range s.Terms {
			form += t.Coef * value[x[t.Var]&1]
		}
		energy += s.Weight * form * form
	}
	return energy
}

// In returns a model over the given domain that gives every state the same
// energy as m does. It returns m itself if that is its domain already.
func (m *Model) In(domain Domain) *Model {
	if domain == m.Domain {
		return m
	}
	scale, shift := 2.0, -1.0 // old variable = scale·new + shift
	if domain == Spin {
		scale, shift = 0.5, 0.5
	}
	out := New(domain, m.Len())
	out.Constant = m.Constant
	for i, w := range m.Linear {
		out.Linear[i] = w * scale
		out.Constant += w * shift
	}
	out.Couplings = make([]Coupling, len(m.Couplings))
	for k, c := range m.Couplings {
		out.Couplings[k] = Coupling{c.I, c.J, c.Weight * scale * scale}
		out.Linear[c.I] += c.Weight * scale * shift
		out.Linear[c.J] += c.Weight * scale * shift
		out.Constant += c.Weight * shift * shift
	}
	for _, s := range m.Squares {
		square := Square{s.Weight, s.Offset, make([]Term, len(s.Terms))}
		for k, t := range s.Terms {
			square.Terms[k] = Term{t.Var, t.Coef * scale}
			square.Offset += t.Coef * shift
		}
		out.Squares = append(out.Squares, square)
	}
	return out
}

// Expand returns an equal model without squares, whose couplings are sorted,
// distinct and not zero.
func (m *Model) Expand() *Model {
	pairs := len(m.Couplings)
	for _, s := range m.Squares {
		pairs += len(s.Terms) * (len(s.Terms) - 1) / 2
	}
	out := &Model{Domain: m.Domain, Constant: m.Constant, Linear: slices.Clone(m.Linear)}
	out.Couplings = append(make([]Coupling, 0, pairs), m.Couplings...)
	for _, s := range m.Squares {
		out.Constant += s.Weight * s.Offset * s.Offset
		for k, a := range s.Terms {
			out.Linear[a.Var] += 2 * s.Weight * s.Offset * a.Coef
			out.AddCoupling(a.Var, a.Var, s.Weight*a.Coef*a.Coef)
			for _, b := range s.Terms[k+1:] {
				out.AddCoupling(a.Var, b.Var, 2*s.Weight*a.Coef*b.Coef)
			}
		}
	}
	out.Couplings = merge(out.Couplings, out.Len())
	return out
}

// merge returns the couplings of n variables sorted by pair, with the weights
// of each pair summed and zeros dropped. It takes linear time and leaves its
// argument alone, which it returns if there is nothing to do.
func merge(couplings []Coupling, n int) []Coupling {
	if isMerged(couplings) {
		return couplings
	}
	byJ := countingSort(couplings, n, func(c Coupling) int32 { return c.J })
	sorted := countingSort(byJ, n, func(c Coupling) int32 { return c.I })
	merged := sorted[:0]
	for _, c := range sorted {
		if last := len(merged) - 1; last >= 0 && merged[last].I == c.I && merged[last].J == c.J {
			merged[last].Weight += c.Weight
		} else {
			merged = append(merged, c)
		}
	}
	return slices.DeleteFunc(merged, func(c Coupling) bool { return c.Weight == 0 })
}

func isMerged(couplings []Coupling) bool {
	last := Coupling{I: -1}
	for _, c := range couplings {
		if c.Weight == 0 || c.I < last.I || c.I == last.I && c.J <= last.J {
			return false
		}
		last = c
	}
	return true
}

func countingSort(couplings []Coupling, n int, key func(Coupling) int32) []Coupling {
	next := make([]int, n+1)
	for _, c := range couplings {
		next[key(c)+1]++
	}
	for i := range n {
		next[i+1] += next[i]
	}
	sorted := make([]Coupling, len(couplings))
	for _, c := range couplings {
		sorted[next[key(c)]] = c
		next[key(c)]++
	}
	return sorted
}
