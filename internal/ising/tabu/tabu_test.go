package tabu_test

import (
	"math/rand/v2"
	"testing"

	"github.com/tandem/tandem/internal/ising"
	"github.com/tandem/tandem/internal/ising/isingtest"
	"github.com/tandem/tandem/internal/ising/tabu"
)

func TestFindsGroundStates(t *testing.T) {
	for seed := range uint64(28) {
		n, rng := int(seed%14), rand.New(rand.NewPCG(seed, 0))
		m := isingtest.Random(seed, ising.Domain(seed%2), n, 0.7, 0)
		got := tabu.Run(t.Context(), m.Graph(), rng, ising.RandomState(rng, n), tabu.Tenure(n), 500)
		if want := isingtest.Ground(m).Energy; !isingtest.Close(got.Energy, want) || !isingtest.Close(m.Energy(got.State), want) {
			t.Errorf("seed %d: energy %v, want %v", seed, got.Energy, want)
		}
	}
}

func TestIterateSolvesANumberPartition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	terms, sum := make([]ising.Term, 30), 0.0
	for i := range terms {
		terms[i] = ising.Term{Var: i, Coef: float64(1 + rng.IntN(10_000))}
		sum += terms[i].Coef * float64(i%2)
	}
	m := ising.New(ising.Binary, len(terms))
	m.AddSquare(1, -sum, terms)
	g := m.Graph().Expand()
	got := tabu.Iterate(t.Context(), g, rng, g.Sample(make(ising.State, g.Len())), 1e7, func(energy float64) bool { return energy == 0 })
	if got.Energy != 0 || m.Energy(got.State) != 0 {
		t.Errorf("energy %v, want 0", got.Energy)
	}
}
