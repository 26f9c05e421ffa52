package iqts

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tandem/tandem/internal/ising"
	"github.com/tandem/tandem/internal/ising/anneal"
	"github.com/tandem/tandem/internal/quantum"
)

// SubSolver names a method for the sub-problems.
type SubSolver string

const (
	QAOA       SubSolver = "qaoa"       // the best of Shots measurements
	Anneal     SubSolver = "sa"         // one run of simulated annealing
	Exhaustive SubSolver = "exhaustive" // the best one-hot state
	Random     SubSolver = "random"     // the best of Shots uniform one-hot states: QAOA's start state
)

// SubSolvers lists them all.
var SubSolvers = []SubSolver{QAOA, Anneal, Exhaustive, Random}

// MaxExhaustive is the largest n for Exhaustive: at most 3¹⁶ one-hot states.
const MaxExhaustive = 48

// solveSub returns a good state of a sub-problem whose groups should each hold
// one 1. Only annealing can break that rule.
func (t *search) solveSub(ctx context.Context, sub *ising.Model, groups [][]int) (ising.State, error) {
	seed := t.rng.Uint64()
	switch t.SubSolver {
	case QAOA:
		return t.qaoa(ctx, sub, groups, seed)
	case Anneal:
		return anneal.Solve(ctx, sub.Graph(), anneal.Settings{Sweeps: t.Sweeps, Replicas: 1, Seed: seed}).State, nil
	case Exhaustive:
		picker := newPicker(sub, groups)
		picker.enumerate(ctx, 0, 0)
		return picker.state(), ctx.Err()
	case Random:
		picker := newPicker(sub, groups)
		picker.sample(ctx, rand.New(rand.NewPCG(seed, 0)), t.Shots)
		return picker.state(), ctx.Err()
	}
	return nil, fmt.Errorf("unknown sub-solver %q", t.SubSolver)
}

func (t *search) qaoa(ctx context.Context, sub *ising.Model, groups [][]int, seed uint64) (ising.State, error) {
	p := &quantum.Problem{Fields: sub.Linear, Groups: groups, Couplings: make([]quantum.Coupling, len(sub.Couplings))}
	for k, c := range sub.Couplings {
		p.Couplings[k] = quantum.Coupling{I: int(c.I), J: int(c.J), Weight: c.Weight}
	}
	result, err := quantum.Solve(ctx, t.Backend, p, quantum.Settings{Depth: t.Depth, Ramp: t.Ramp, Shots: t.Shots, Seed: seed})
	x := make(ising.State, sub.Len())
	for k := range x {
		x[k] = uint8(result.Best >> k & 1)
	}
	return x, err
}

// picker builds one-hot states group by group, and keeps the best.
type picker struct {
	groups  [][]int
	weights [][]float64 // dense and symmetric, with the fields on the diagonal

	ones, best []int // the variable that is 1 in each group
	least      float64
}

func newPicker(m *ising.Model, groups [][]int) *picker {
	p := &picker{groups: groups, ones: make([]int, len(groups)), least: math.Inf(1)}
	for i, field := range m.Linear {
		p.weights = append(p.weights, make([]float64, m.Len()))
		p.weights[i][i] = field
	}
	for _, c := range m.Couplings {
		p.weights[c.I][c.J] += c.Weight
		p.weights[c.J][c.I] += c.Weight
	}
	return p
}

// pick sets group g's variable, and returns what it adds to the groups before.
func (p *picker) pick(g, variable int) (energy float64) {
	p.ones[g] = variable
	for _, other := range p.ones[:g+1] {
		energy += p.weights[variable][other]
	}
	return energy
}

func (p *picker) offer(energy float64) {
	if energy < p.least {
		p.best, p.least = slices.Clone(p.ones), energy
	}
}

// enumerate offers every completion of the first g groups, which have the
// given energy.
func (p *picker) enumerate(ctx context.Context, g int, energy float64) {
	const unchecked = 4 // the last groups are quicker to try than to interrupt
	if g == len(p.groups) {
		p.offer(energy)
	} else if g+unchecked > len(p.groups) || ctx.Err() == nil {
		for _, variable := range p.groups[g] {
			p.enumerate(ctx, g+1, energy+p.pick(g, variable))
		}
	}
}

func (p *picker) sample(ctx context.Context, rng *rand.Rand, shots int) {
	for shot := 0; shot < shots && ctx.Err() == nil; shot++ {
		var energy float64
		for g, group := range p.groups {
			energy += p.pick(g, group[rng.IntN(len(group))])
		}
		p.offer(energy)
	}
}

func (p *picker) state() ising.State {
	x := make(ising.State, len(p.weights))
	for _, variable := range p.best {
		x[variable] = 1
	}
	return x
}
