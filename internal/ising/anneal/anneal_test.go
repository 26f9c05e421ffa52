package anneal_test

import (
	"testing"

	"github.com/tandem/tandem/internal/ising"
	"github.com/tandem/tandem/internal/ising/anneal"
	"github.com/tandem/tandem/internal/ising/isingtest"
)

func TestFindsGroundStatesAtAnyScale(t *testing.T) {
	for seed := range uint64(28) {
		n := int(seed % 14)
		source := isingtest.Random(seed, ising.Domain(seed%2), n, 0.5, min(n, 2))
		want := isingtest.Ground(source).Energy
		for _, scale := range []float64{1e-200, 1, 1e200} {
			m := ising.New(source.Domain, n)
			m.Add(scale, source)
			got := anneal.Solve(t.Context(), m.Graph(), anneal.Settings{Sweeps: 200, Seed: seed})
			if !isingtest.Close(got.Energy/scale, want) || !isingtest.Close(source.Energy(got.State), want) {
				t.Errorf("seed %d, scale %v: energy %v, want %v", seed, scale, got.Energy/scale, want)
			}
		}
	}
}

func TestAnnealingBeatsQuenching(t *testing.T) {
	g := isingtest.Random(1, ising.Spin, 400, 0.02, 0).Graph()
	quenched := anneal.Solve(t.Context(), g, anneal.Settings{Sweeps: 1})
	annealed := anneal.Solve(t.Context(), g, anneal.Settings{Sweeps: 300, Replicas: 1})
	if annealed.Energy > 1.05*quenched.Energy {
		t.Errorf("one anneal gives %v, and the best of sixteen quenches %v", annealed.Energy, quenched.Energy)
	}
}
