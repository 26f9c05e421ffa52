package ising_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tandem/tandem/internal/ising"
	"github.com/tandem/tandem/internal/ising/isingtest"
)

func TestEnergyByHand(t *testing.T) {
	for domain, want := range map[ising.Domain][]float64{
		ising.Binary: {9 + 2, 9 + 1 + 5 + 18, 9 + 2 + 32, 9 + 3 + 3 + 5 + 72},
		ising.Spin:   {9 - 3 + 3 + 5 + 32, 9 - 1 - 3 + 5 + 0, 9 + 1 - 3 + 5 + 8, 9 + 3 + 3 + 5 + 72},
	} {
		m := ising.New(domain, 2)
		m.Constant, m.Linear[0], m.Linear[1] = 9, 1, 2
		m.AddCoupling(1, 0, 3)
		m.AddCoupling(0, 0, 5)
		m.AddSquare(2, 1, []ising.Term{{Var: 1, Coef: 1}, {Var: 0, Coef: 2}, {Var: 1, Coef: 2}})
		for number, x := range isingtest.States(2) {
			if got := m.Energy(x); got != want[number] {
				t.Errorf("domain %d, state %v: energy %v, want %v", domain, x, got, want[number])
			}
		}
	}
}

func TestEveryFormHasTheSameEnergy(t *testing.T) {
	for seed := range uint64(32) {
		m := isingtest.Random(seed, ising.Domain(seed/8%2), int(seed%8), 0.6, 3)
		halves := ising.New(m.Domain, m.Len())
		halves.Add(0.25, m)
		halves.Add(0.75, m)
		forms := map[string]func(ising.State) float64{
			"spin":           m.In(ising.Spin).Energy,
			"binary":         m.In(ising.Binary).Energy,
			"expanded":       m.Expand().Energy,
			"sum":            halves.Energy,
			"graph":          halves.Graph().Energy,
			"expanded graph": m.Graph().Expand().Energy,
		}
		for name, energy := range forms {
			for _, x := range isingtest.States(m.Len()) {
				if got, want := energy(x), m.Energy(x); !isingtest.Close(got, want) {
					t.Fatalf("seed %d, %s, state %v: energy %v, want %v", seed, name, x, got, want)
				}
			}
		}
	}
}

func TestExpandMergesCouplings(t *testing.T) {
	m := ising.New(ising.Binary, 3)
	m.AddCoupling(2, 1, 1)
	m.AddCoupling(0, 2, 4)
	m.AddCoupling(0, 1, -2)
	m.AddCoupling(1, 2, 2)
	m.AddSquare(1, 0, []ising.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: 1}})
	want := []ising.Coupling{{I: 0, J: 2, Weight: 4}, {I: 1, J: 2, Weight: 3}}
	if got := m.Expand(); !slices.Equal(got.Couplings, want) || len(got.Squares) > 0 {
		t.Errorf("got %+v, want the couplings %v", got, want)
	}
}

func TestRestrictKeepsTheWholeEnergy(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for seed := range uint64(20) {
		m := isingtest.Random(seed, ising.Domain(seed%2), 10, 0.5, 4)
		x, free := ising.RandomState(rng, 10), rng.Perm(10)[:seed%6]
		sub := m.Graph().Restrict(x, free)
		for _, y := range isingtest.States(len(free)) {
			for k, i := range free {
				x[i] = y[k]
			}
			if got, want := sub.Energy(y), m.Energy(x); !isingtest.Close(got, want) {
				t.Fatalf("seed %d: energy %v, want %v", seed, got, want)
			}
		}
	}
}
