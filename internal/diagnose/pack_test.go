package diagnose

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// excess is by how much the demands confined to some bins exceed their capacity.
func excess(demands []demand, capacity []float64, inside func(bin int) bool) (over float64) {
	for bin, room := range capacity {
		if inside(bin) {
			over -= room
		}
	}
	for _, d := range demands {
		if !slices.ContainsFunc(d.bins, func(bin int) bool { return !inside(bin) }) {
			over += d.size
		}
	}
	return over
}

func TestPackAgreesWithHallsCondition(t *testing.T) {
	const bins = 6
	rng, overfull := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range 2000 {
		capacity, demands := make([]float64, bins), make([]demand, 9)
		for bin := range capacity {
			capacity[bin] = 8 * rng.Float64()
		}
		for d := range demands {
			demands[d] = demand{4 * rng.Float64(), rng.Perm(bins)[:2+rng.IntN(2)]}
		}
		fits := true
		for set := range 1 << bins {
			fits = fits && excess(demands, capacity, func(bin int) bool { return set>>bin&1 == 1 }) <= 0
		}
		_, full := pack(demands, capacity)
		if fits != (full == nil) || !fits && excess(demands, capacity, func(bin int) bool { return slices.Contains(full, bin) }) <= 0 {
			t.Fatalf("trial %d: the demands fit: %v, and pack blames %v", trial, fits, full)
		}
		overfull += min(1, len(full))
	}
	if overfull < 200 || overfull > 1800 {
		t.Errorf("%d of 2000 trials are overfull: too one-sided to test both answers", overfull)
	}
}
