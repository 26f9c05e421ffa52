package simulator_test

import (
	"math/rand/v2"
	"testing"

	"github.com/tandem/tandem/internal/quantum"
	"github.com/tandem/tandem/internal/quantum/quantumtest"
	"github.com/tandem/tandem/internal/quantum/simulator"
)

// BenchmarkSolve times building, simulating and sampling a dense circuit and
// picking its best sample.
func BenchmarkSolve(b *testing.B) {
	eight := []int{4, 3, 3, 3, 3, 3, 3, 3}
	for _, c := range []struct {
		name     string
		groups   []int
		free     int
		settings quantum.Settings
	}{
		{"25 qubits in 8 groups, p=1, 1024 shots", eight, 0, quantum.Settings{Depth: 1, Shots: 1024}},
		{"25 qubits in 8 groups, p=3, 32 shots", eight, 0, quantum.Settings{Depth: 3, Ramp: quantum.PaperRamp, Shots: 32}},
		{"20 free qubits, p=1, 1024 shots", nil, 20, quantum.Settings{Depth: 1, Shots: 1024}},
	} {
		b.Run(c.name, func(b *testing.B) {
			problem := quantumtest.Problem(rand.New(rand.NewPCG(1, 2)), c.groups, c.free)
			for b.Loop() {
				if _, err := quantum.Solve(b.Context(), simulator.Backend{}, problem, c.settings); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
