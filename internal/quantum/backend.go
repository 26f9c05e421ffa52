package quantum

import (
	"context"
	"math"
)

// A Backend runs circuits. It is safe for use by several goroutines.
type Backend interface {
	// Run measures the job's circuit and returns at least one sample.
	// Hardware may return samples that break the one-hot groups.
	Run(ctx context.Context, job Job) ([]Sample, error)
}

// A Provider is a backend that has a say in how a run is set up.
type Provider interface {
	// Priced reports whether a run must bound its circuits, for an estimate.
	Priced() bool
	// DefaultShots raises a solver's default to the least that the device takes.
	DefaultShots(ctx context.Context, shots int) (int, error)
	// Start checks a run's workload before any circuit is sent.
	Start(ctx context.Context, w Workload) (Backend, error)
	// End returns an error if the run was a rehearsal, whose result is not to be kept.
	End() error
}

// A Job is a circuit to be measured Shots times.
type Job struct {
	Circuit *Circuit
	Shots   int
	// Seed fixes a simulator's samples. On hardware it tells repeats of a
	// circuit apart: equal jobs are one task, paid for once.
	Seed uint64
}

// A Sample is an outcome and the number of shots that gave it.
type Sample struct {
	Bits  Bits
	Count int
}

// A Workload bounds the circuits that a run will send, so that they can be
// checked against a device and priced before the first one is.
type Workload struct {
	Circuits int // at most this many,
	Qubits   int // each on at most this many qubits,
	Depth    int // with this many QAOA layers
	Shots    int // and this many shots
}

// Bounded is false for a run that only the clock ends, which is given as 2³¹ − 1
// circuits or more.
func (w Workload) Bounded() bool { return w.Circuits >= 0 && w.Circuits < math.MaxInt32 }
