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
