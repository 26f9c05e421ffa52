package ibp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tandem/tandem/internal/ising"
	"github.com/tandem/tandem/internal/ising/isingtest"
)

func randomTree(rng *rand.Rand, n int) *ising.Model {
	m := ising.New(ising.Spin, n)
	for i := 1; i < n; i++ {
		m.Linear[i] = rng.NormFloat64()
		m.AddCoupling(i, rng.IntN(i), rng.NormFloat64())
	}
	return m
}

func TestChainHasTheBoltzmannDistribution(t *testing.T) {
	const n, beta, draws = 6, 0.6, 40_000
	rng := rand.New(rand.NewPCG(1, 2))
	for name, m := range map[string]*ising.Model{
		"tree":     randomTree(rng, n),
		"loops":    isingtest.Random(1, ising.Binary, n, 0.5, 0),
		"complete": isingtest.Random(2, ising.Binary, n, 1, 0),
		"squares":  isingtest.Random(3, ising.Spin, n, 0.2, 2),
	} {
		sampler, counts := New(m.Graph().Expand()), make([]int, 1<<n)
		x := ising.RandomState(rng, n)
		for range draws {
			x = sampler.Run(t.Context(), rng, []ising.State{x}, []ising.Cooling{{Hot: 1 / beta, Cold: 1 / beta}}, 2)[0].State
			counts[isingtest.Number(x)]++
		}
		right, wrong := isingtest.BoltzmannDistance(m, beta, counts), isingtest.BoltzmannDistance(m, 1.25*beta, counts)
		if right > 0.022 || wrong < 2*right {
			t.Errorf("%s: total variation distance %.4f, and %.4f from a colder distribution", name, right, wrong)
		}
	}
}

func TestOneColdSweepSolvesATree(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 10 {
		m := randomTree(rng, 12)
		got := New(m.Graph()).Run(t.Context(), rng, ising.RandomStates(rng, 12, 1), []ising.Cooling{{Hot: 1e-9, Cold: 1e-9}}, 1)[0]
		if want := isingtest.Ground(m).Energy; !isingtest.Close(got.Energy, want) {
			t.Errorf("energy %v, want %v", got.Energy, want)
		}
	}
}

func TestForestsAreInduced(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for seed := range uint64(20) {
		g := isingtest.Random(seed, ising.Binary, 40, float64(seed)/40, 0).Graph()
		forest := newNursery(g).grow(rng)
		for k, child := range forest {
			neighbours, _ := g.Row(int(child.variable))
			for e, earlier := range forest[:k] {
				if coupled := slices.Contains(neighbours, earlier.variable); coupled != (int(child.parent) == e) || earlier.variable == child.variable {
					t.Fatalf("seed %d: nodes %+v and %+v, coupled: %v", seed, earlier, child, coupled)
				}
			}
		}
	}
}

func TestSoftplus(t *testing.T) {
	for z := -20.0; z < 20; z += 0.0137 {
		if got, want := softplus(z), math.Log1p(math.Exp(z)); math.Abs(got-want) > 1e-5 {
			t.Fatalf("softplus(%v) = %v, want %v", z, got, want)
		}
	}
}
