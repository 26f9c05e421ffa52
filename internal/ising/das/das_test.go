package das

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The optimum spans eight orders of magnitude, the curvatures differ by a
// factor of 400, and a score is only a coin toss that favours good parameters.
func TestFindsTheOptimumOfANoisyIllScaledFunction(t *testing.T) {
	optimum, width := []float64{2e-4, 3, 5e4}, []float64{0.1, 0.5, 2}
	for seed := range uint64(5) {
		rng := rand.New(rand.NewPCG(seed, 0))
		tuner := New([]Parameter{{"a", 1e-4, 1e-9, 1}, {"b", 10, 1e-3, 1e3}, {"c", 1e3, 1, 1e9}})
		settled := make([]float64, 3) // mean log error over the last steps
		for step := range 600 {
			var scores []float64
			for _, theta := range tuner.Sample(rng, 32) {
				var distance float64
				for i := range theta {
					distance += math.Pow(math.Log(theta[i]/optimum[i])/width[i], 2)
				}
				scores = append(scores, math.Floor(rng.Float64()+1/(1+math.Sqrt(distance))))
			}
			tuner.Update(scores)
			for i, value := range tuner.Centre() {
				if step >= 500 {
					settled[i] += math.Log(value/optimum[i]) / 100
				}
			}
		}
		for i, err := range settled {
			if math.Abs(err) > width[i]/2 {
				t.Errorf("seed %d: parameter %d is off by a factor of %.2f", seed, i, math.Exp(err))
			}
		}
		if stiff, soft := floats.Norm(tuner.shape[0], 2), floats.Norm(tuner.shape[2], 2); soft < 4*stiff {
			t.Errorf("seed %d: the window's widths are %.3f and %.3f, so it has not learnt the curvature", seed, stiff, soft)
		}
	}
}

func TestTrialsAreAntitheticAndBounded(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	tuner := New([]Parameter{{"free", 1, 1e-9, 1e9}, {"capped", 1, 0.5, 2}})
	if pair := tuner.Sample(rng, 2); math.Abs(pair[0][0]*pair[1][0]-1) > 1e-12 || pair[0][0] == 1 {
		t.Errorf("the pair %v does not mirror about the centre", pair)
	}
	tuner.Update([]float64{1, 1})
	if !slices.Equal(tuner.Centre(), []float64{1, 1}) {
		t.Errorf("equal scores moved the centre to %v", tuner.Centre())
	}
	for range 50 {
		var scores []float64
		for _, theta := range tuner.Sample(rng, 8) {
			if theta[1] < 0.5 || theta[1] > 2 {
				t.Fatalf("trial %v is out of bounds", theta)
			}
			scores = append(scores, theta[1])
		}
		tuner.Update(scores)
	}
	if got := tuner.Centre()[1]; got < 1.9 {
		t.Errorf("the centre is %v, and should be at its upper bound", got)
	}
}
