package quantum

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
)

// A Result is the outcome of one QAOA run.
type Result struct {
	Best     Bits     // the sample of least energy
	Energy   float64  // its energy
	Samples  []Sample // all of them, each one-hot in every group
	Repaired int      // shots that noise had taken out of the one-hot states
}

// Solve runs the problem's [QAOA] circuit once and takes the best sample. A
// problem with no variables needs no circuit.
func Solve(ctx context.Context, backend Backend, p *Problem, s Settings) (Result, error) {
	circuit, err := QAOA(p, s)
	if err != nil {
		return Result{}, err
	}
	if circuit.Qubits == 0 {
		return Result{Samples: []Sample{{Count: s.Shots}}}, nil
	}
	samples, err := backend.Run(ctx, Job{Circuit: circuit, Shots: s.Shots, Seed: s.Seed})
	if err != nil {
		return Result{}, err
	}
	if len(samples) == 0 {
		return Result{}, errors.New("the quantum backend returned no samples")
	}
	result := Result{Energy: math.Inf(1), Samples: samples, Repaired: repair(samples, p.Groups, s.Seed)}
	m := p.matrix()
	for _, sample := range samples {
		if energy := m.energy(sample.Bits); energy < result.Energy {
			result.Best, result.Energy = sample.Bits, energy
		}
	}
	return result, nil
}

// repair makes every sample one-hot and returns the number of shots changed. A
// broken group keeps one of its ones at random, or gets one if it has none.
// Energy plays no part, so that repair does none of the optimising.
func repair(samples []Sample, groups [][]int, seed uint64) (shots int) {
	const stream = 0x726570616972
	random := rand.New(rand.NewPCG(seed, stream))
	masks := masks(groups)
	for i, sample := range samples {
		x := sample.Bits
		for _, mask := range masks {
			switch ones := x & mask; {
			case ones == 0:
				x |= randomBit(mask, random)
			case ones&(ones-1) != 0:
				x = x&^mask | randomBit(ones, random)
			}
		}
		if x != sample.Bits {
			samples[i].Bits = x
			shots += sample.Count
		}
	}
	return shots
}

func randomBit(candidates Bits, random *rand.Rand) Bits {
	for range random.IntN(candidates.Count()) {
		candidates &= candidates - 1
	}
	return candidates & -candidates
}
