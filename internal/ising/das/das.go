// Package das is dynamic anisotropic smoothing (Heese et al., arXiv:2602.05364,
// section 5.1.7): it tunes positive parameters from noisy scores alone.
//
// Trials are drawn as log θ = μ + L·z, with z standard normal. The centre μ
// climbs the smoothed score, and L learns the score's curvature, so the window
// grows wide where a parameter matters little and narrow where it matters much.
package das

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Parameter is a quantity to tune, with 0 < Min ≤ Start ≤ Max.
type Parameter struct {
	Name            string
	Start, Min, Max float64
}

// Rates and bounds, in units of log θ.
const (
	centreRate, shapeRate    = 1, 0.3
	firstWidth               = 0.3
	leastWidth, mostWidth    = 0.02, 1.0
	growth                   = 0.03 // the λ of Eq. 16a, which keeps the window open
	longestStep, scoreMemory = 1.0, 0.8
)

// Tuner searches for the parameters with the highest expected score. Call
// Sample and Update in turn.
type Tuner struct {
	parameters []Parameter
	centre     []float64   // μ
	shape      [][]float64 // L, by rows
	draws      [][]float64 // the z of the trials that await their scores
	meanSquare float64     // running, of the centred scores
}

// New returns a tuner centred on the parameters' starts.
func New(parameters []Parameter) *Tuner {
	t := &Tuner{parameters: parameters}
	for i, p := range parameters {
		t.centre = append(t.centre, math.Log(p.Start))
		t.shape = append(t.shape, make([]float64, len(parameters)))
		t.shape[i][i] = firstWidth
	}
	return t
}

// Centre returns the current estimate of the best parameters.
func (t *Tuner) Centre() []float64 { return t.at(make([]float64, len(t.centre))) }

func (t *Tuner) at(z []float64) []float64 {
	theta := make([]float64, len(z))
	for i, p := range t.parameters {
		theta[i] = min(max(math.Exp(t.centre[i]+floats.Dot(t.shape[i], z)), p.Min), p.Max)
	}
	return theta
}

// Sample returns count trials, in antithetic pairs.
func (t *Tuner) Sample(rng *rand.Rand, count int) [][]float64 {
	t.draws = make([][]float64, count)
	trials := make([][]float64, count)
	for k := range trials {
		z := make([]float64, len(t.centre))
		for i := range z {
			if k%2 == 0 {
				z[i] = rng.NormFloat64()
			} else {
				z[i] = -t.draws[k-1][i]
			}
		}
		t.draws[k], trials[k] = z, t.at(z)
	}
	return trials
}

// Update takes one step of Eq. 16, given a finite score y for each trial of
// the last Sample: μ moves along L·mean(y·z) and L along L·mean(y·(z·zᵀ − I)).
// The scores are centred first, and their scale does not matter.
func (t *Tuner) Update(scores []float64) {
	weights, ok := t.weigh(scores)
	if !ok {
		return
	}
	dimension := len(t.centre)
	direction := make([]float64, dimension)
	for k, z := range t.draws {
		floats.AddScaled(direction, weights[k], z)
	}
	floats.Scale(centreRate/max(1, floats.Norm(direction, 2)/longestStep), direction)
	for i, row := range t.shape {
		p := t.parameters[i]
		t.centre[i] = min(max(t.centre[i]+floats.Dot(row, direction), math.Log(p.Min)), math.Log(p.Max))

		change := make([]float64, dimension) // the −I drops out, as the weights sum to 0
		for k, z := range t.draws {
			floats.AddScaled(change, weights[k]*floats.Dot(row, z), z)
		}
		floats.Scale(1+growth/float64(dimension), row)
		floats.AddScaled(row, shapeRate/float64(dimension), change)
		width := floats.Norm(row, 2)
		floats.Scale(min(max(width, leastWidth), mostWidth)/width, row)
	}
}

// weigh returns the centred scores, divided by their number and their running
// RMS. It reports false if they are all the same.
func (t *Tuner) weigh(scores []float64) ([]float64, bool) {
	if len(scores) == 0 || floats.Min(scores) == floats.Max(scores) {
		return nil, false
	}
	count := float64(len(scores))
	weights := append([]float64(nil), scores...)
	floats.AddConst(-floats.Sum(scores)/count, weights)
	meanSquare := floats.Dot(weights, weights) / count
	if t.meanSquare == 0 {
		t.meanSquare = meanSquare
	}
	t.meanSquare = scoreMemory*t.meanSquare + (1-scoreMemory)*meanSquare
	floats.Scale(1/(count*math.Sqrt(t.meanSquare)), weights)
	return weights, true
}
