// Package quantum builds the QAOA circuits of Heese et al. (arXiv:2602.05364,
// section 5.1.4), writes them as OpenQASM 3 and runs them on a [Backend].
package quantum

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
)

// MaxQubits is the most variables that a problem, or qubits that a circuit,
// may have. A backend may accept fewer.
const MaxQubits = 64

// ErrTooLarge is wrapped by the error for a problem or circuit that is beyond
// this package or a backend.
var ErrTooLarge = errors.New("too large")

// Bits is an assignment or a measurement. Bit i, counted from the least
// significant, is variable and qubit i.
type Bits uint64

// Has reports whether bit i is 1.
func (b Bits) Has(i int) bool { return b>>i&1 == 1 }

// Count returns the number of bits that are 1.
func (b Bits) Count() int { return bits.OnesCount64(uint64(b)) }

// Mask returns the Bits in which exactly the given bits are 1.
func Mask(indices []int) Bits {
	var mask Bits
	for _, i := range indices {
		mask |= 1 << i
	}
	return mask
}

// A Problem asks for the x in {0,1}ⁿ, with exactly one 1 in each group, that
// minimises Σ Fields[i]·xᵢ + Σ Weight·x_I·x_J.
//
// The circuit enforces the groups, so they need no penalty terms. Any that are
// given are constant on the allowed states and leave the circuit unchanged.
type Problem struct {
	Fields    []float64  // one for each variable
	Couplings []Coupling // in any order; repeats add up
	Groups    [][]int    // disjoint; a variable in no group is a free bit
}

// A Coupling is the term Weight·x_I·x_J, for I ≠ J.
type Coupling struct {
	I, J   int
	Weight float64
}

// Energy returns the value of x, whether or not x respects the groups.
func (p *Problem) Energy(x Bits) float64 {
	var energy float64
	for i, field := range p.Fields {
		if x.Has(i) {
			energy += field
		}
	}
	for _, c := range p.Couplings {
		if x.Has(c.I) && x.Has(c.J) {
			energy += c.Weight
		}
	}
	return energy
}

func (p *Problem) validate() error {
	n := len(p.Fields)
	if n > MaxQubits {
		return fmt.Errorf("%w for QAOA: %d variables, and the limit is %d", ErrTooLarge, n, MaxQubits)
	}
	var magnitude float64
	for _, field := range p.Fields {
		magnitude += math.Abs(field)
	}
	for _, c := range p.Couplings {
		if c.I == c.J || min(c.I, c.J) < 0 || max(c.I, c.J) >= n {
			return fmt.Errorf("coupling (%d, %d) must join two of the %d variables", c.I, c.J, n)
		}
		magnitude += math.Abs(c.Weight)
	}
	if !finite(magnitude) {
		return errors.New("the fields and couplings, and their sum, must be finite")
	}
	return validateGroups(p.Groups, n)
}

func validateGroups(groups [][]int, n int) error {
	var seen Bits
	for g, group := range groups {
		if len(group) == 0 {
			return fmt.Errorf("one-hot group %d is empty", g)
		}
		for _, i := range group {
			if i < 0 || i >= n {
				return fmt.Errorf("one-hot group %d names bit %d of %d", g, i, n)
			}
			if seen.Has(i) {
				return fmt.Errorf("bit %d is listed twice in the one-hot groups", i)
			}
			seen |= 1 << i
		}
	}
	return nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// A matrix is a problem's energy as a dense upper triangle, with the fields on
// the diagonal.
type matrix struct {
	n       int
	entries []float64
}

func (p *Problem) matrix() matrix {
	n := len(p.Fields)
	m := matrix{n, make([]float64, n*n)}
	for i, field := range p.Fields {
		m.entries[i*n+i] = field
	}
	for _, c := range p.Couplings {
		m.entries[min(c.I, c.J)*n+max(c.I, c.J)] += c.Weight
	}
	return m
}

func (m matrix) row(i int) []float64 { return m.entries[i*m.n : (i+1)*m.n] }

// energy is [Problem.Energy] in time quadratic in the number of ones.
func (m matrix) energy(x Bits) float64 {
	var energy float64
	for rows := uint64(x); rows != 0; rows &= rows - 1 {
		row := m.row(bits.TrailingZeros64(rows))
		for columns := rows; columns != 0; columns &= columns - 1 {
			energy += row[bits.TrailingZeros64(columns)]
		}
	}
	return energy
}
