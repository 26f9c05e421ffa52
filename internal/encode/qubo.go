package encode

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tandem/tandem/internal/ising"
	"github.com/tandem/tandem/internal/problem"
)

// Settings say how the windows are rounded to whole numbers.
type Settings struct {
	// Denominator is R, at most MaxDenominator. If it is zero, R is the paper's
	// 10, raised until no part rounds to zero.
	Denominator int

	// Strict rounds the limits inward, so that every state without penalty is
	// a feasible plan; a default R is then one that needs no rounding if there
	// is a small one, and else at least 100. Otherwise the limits are rounded
	// outward, so that every feasible plan has a state without penalty.
	Strict bool
}

// QUBO is the whole model of Eq. 11: the assignment variables, then the slack
// bits of each bound. It does not hold a problem's limit on changes.
type QUBO struct {
	*Layout
	Denominators Denominators
	Bounds       []Bound

	size int
}

// New lays out a problem's variables and rounds its windows.
func New(p *problem.Problem, s Settings) *QUBO {
	q := &QUBO{Layout: NewLayout(p), Denominators: denominators(p, s)}
	q.size = len(q.Variables)
	for h, variables := range q.byHolder() {
		t := newTally(q.Layout, h, variables, q.Denominators, s.Strict)
		for _, b := range t.bounds(&p.Holders[h], s.Strict) {
			b.First = q.size
			q.size += b.Bits
			q.Bounds = append(q.Bounds, b)
		}
	}
	return q
}

// Len returns the number of variables, slack bits included.
func (q *QUBO) Len() int { return q.size }

// Exact reports whether rounding changes nothing: the states without penalty
// are the feasible plans, all of them and no others.
func (q *QUBO) Exact() bool {
	return !slices.ContainsFunc(q.Bounds, func(b Bound) bool { return b.Blur > 0 })
}

// Model returns Q of Eq. 11b, with its constant and with squares factored.
func (q *QUBO) Model(c *problem.Costs, lambda Lambda) *ising.Model {
	m := q.penalties(lambda)
	q.addObjective(m, c)
	return m
}

func (q *QUBO) penalties(lambda Lambda) *ising.Model {
	m := ising.New(ising.Binary, q.size)
	q.addRules(m, lambda)
	for _, b := range q.Bounds {
		b.addTo(m, lambda[q.penaltyOf(b)])
	}
	return m
}

func (q *QUBO) penaltyOf(b Bound) int {
	if b.Holder < len(q.Problem.Net.Sites) {
		return SiteWindows
	}
	return SupplierWindows
}

// Penalties returns P1 to P6 at a state, without their multipliers.
func (q *QUBO) Penalties(x ising.State) (values [6]float64) {
	for n := range values {
		var only Lambda
		only[n] = 1
		values[n] = q.penalties(only).Energy(x)
	}
	return values
}

// Encode returns a plan's state, with the slack bits that give the least
// penalty.
func (q *QUBO) Encode(plan problem.Plan) ising.State {
	x := append(q.Layout.Encode(plan), make(ising.State, q.size-len(q.Variables))...)
	for _, b := range q.Bounds {
		slack := uint64(min(max(0, b.margin(x)), math.Ldexp(1, b.Bits)-1))
		for n := range b.Bits {
			x[b.First+n] = uint8(slack >> n & 1)
		}
	}
	return x
}

// Admits reports whether a feasible plan is within the rounded windows too.
func (q *QUBO) Admits(plan problem.Plan) bool {
	x := q.Layout.Encode(plan)
	return !slices.ContainsFunc(q.Bounds, func(b Bound) bool { return b.margin(x) < 0 })
}

// Narrowed returns the problem with each window narrowed by its blur. It is
// where to look for a plan that a strict QUBO admits.
func (q *QUBO) Narrowed() *problem.Problem {
	p := *q.Problem
	p.Holders = slices.Clone(p.Holders)
	for _, b := range q.Bounds {
		if b.Upper {
			p.Holders[b.Holder].Max -= b.Blur
		} else {
			p.Holders[b.Holder].Min += b.Blur
		}
	}
	return &p
}

// Sufficient returns multipliers under which every state with a penalty has an
// energy above the ceiling. If an admitted plan's objective is at most the
// ceiling, the ground state is therefore the best admitted plan.
//
// No term of the objective is negative in any state, a broken rule adds at
// least 1 to its penalty, and a broken bound at least 2^−Bits. The multipliers
// are powers of two, so that the penalties' coefficients are exact.
func (q *QUBO) Sufficient(ceiling float64) Lambda {
	_, exponent := math.Frexp(ceiling * 1.01) // ceiling·1.01 < 2^exponent
	lambda := Uniform(math.Ldexp(1, exponent))
	for _, b := range q.Bounds {
		n := q.penaltyOf(b)
		lambda[n] = max(lambda[n], math.Ldexp(1, exponent+b.Bits))
	}
	return lambda
}

// Ceiling returns a number that no feasible plan's objective exceeds.
func Ceiling(c *problem.Costs) (ceiling float64) {
	largest := func(costs []float64) float64 { return slices.Max(append(slices.Clip(costs), 0)) }
	for i, part := range c.Parts {
		flow := part.Flow[0][0] + part.Flow[0][1] + part.Flow[1][0] + part.Flow[1][1]
		ceiling += largest(c.Production[i]) + flow*largest(c.Transport[i])
	}
	for _, holder := range c.Holders {
		if holder.HasTarget {
			deviation := max(holder.Target-holder.Min, holder.Max-holder.Target) + problem.Tolerance
			ceiling += c.Deviation * deviation * deviation
		}
	}
	return ceiling
}

// ErrTooDense is wrapped by the error of CheckExpansion.
var ErrTooDense = errors.New("the QUBO is too large to expand")

// CheckExpansion refuses a model that would take gigabytes with its squares
// multiplied out. Their couplings grow with the square of the number of parts.
func CheckExpansion(m *ising.Model) error {
	const most = 50_000_000
	pairs := len(m.Couplings)
	for _, s := range m.Squares {
		pairs += len(s.Terms) * (len(s.Terms) - 1) / 2
	}
	if pairs > most {
		return fmt.Errorf("%w: it has %d million quadratic terms, and the limit is %d million", ErrTooDense, pairs/1e6, most/1_000_000)
	}
	return nil
}
