// Package isingtest gives the tests of Ising solvers random models and exact
// answers by enumeration.
package isingtest

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tandem/tandem/internal/ising"
)

// Random returns a model of n variables with normal coefficients, in which a
// pair is coupled with the given probability, plus the given number of squares.
func Random(seed uint64, domain ising.Domain, n int, density float64, squares int) *ising.Model {
	rng := rand.New(rand.NewPCG(seed, 0))
	m := ising.New(domain, n)
	m.Constant = rng.NormFloat64()
	for _, i := range rng.Perm(n) {
		m.Linear[i] = rng.NormFloat64()
		for j := range i {
			if rng.Float64() < density {
				m.AddCoupling(i, j, rng.NormFloat64())
			}
		}
	}
	for range squares {
		terms := make([]ising.Term, min(n, 4))
		for k := range terms {
			terms[k] = ising.Term{Var: rng.IntN(n), Coef: rng.NormFloat64() / 2}
		}
		m.AddSquare(rng.Float64(), rng.NormFloat64(), terms)
	}
	return m
}

// States yields every state of n bits, in one reused slice, with the number
// whose bit i is variable i.
func States(n int) iter.Seq2[int, ising.State] {
	return func(yield func(int, ising.State) bool) {
		x := make(ising.State, n)
		for number := range 1 << n {
			for i := range x {
				x[i] = uint8(number >> i & 1)
			}
			if !yield(number, x) {
				return
			}
		}
	}
}

// Ground returns a state of least energy.
func Ground(m *ising.Model) ising.Sample {
	best := ising.Sample{Energy: math.Inf(1)}
	for _, x := range States(m.Len()) {
		if energy := m.Energy(x); energy < best.Energy {
			best = ising.Sample{State: slices.Clone(x), Energy: energy}
		}
	}
	return best
}

// Close reports whether two energies agree to nine digits.
func Close(a, b float64) bool {
	return math.Abs(a-b) <= 1e-9*max(1, math.Abs(a), math.Abs(b))
}

// Number returns the number whose bit i is variable i.
func Number(x ising.State) (number int) {
	for i, bit := range x {
		number |= int(bit) << i
	}
	return number
}

// BoltzmannDistance returns the total variation distance between the model's
// Boltzmann distribution and the counts of states, indexed by [Number].
func BoltzmannDistance(m *ising.Model, beta float64, counts []int) float64 {
	var partition, total, distance float64
	for number, x := range States(m.Len()) {
		partition += math.Exp(-beta * m.Energy(x))
		total += float64(counts[number])
	}
	for number, x := range States(m.Len()) {
		distance += math.Abs(math.Exp(-beta*m.Energy(x))/partition-float64(counts[number])/total) / 2
	}
	return distance
}
