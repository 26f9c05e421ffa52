package quantum

import (
	"context"
	"sync"
)

// A Tally sums up the jobs that a backend has run.
type Tally struct {
	Circuits, Shots      int
	BrokenShots          int // outside the one-hot states
	Gates, TwoQubitGates int
	Largest              Size // the most of each figure in any one circuit
}

// A Meter is a Backend that keeps a tally of another's work.
type Meter struct {
	Backend Backend
	Gates   GateSet // in which gates are counted

	mutex sync.Mutex
	tally Tally
}

// Run runs the job on the other backend, and counts it if that succeeds.
func (m *Meter) Run(ctx context.Context, job Job) ([]Sample, error) {
	samples, err := m.Backend.Run(ctx, job)
	if err != nil {
		return nil, err
	}
	size, broken := job.Circuit.Compile(m.Gates).Size(), brokenShots(samples, job.Circuit.Groups)
	m.mutex.Lock()
	defer m.mutex.Unlock()
	t := &m.tally
	t.Circuits++
	t.Shots += job.Shots
	t.BrokenShots += broken
	t.Gates += size.Gates
	t.TwoQubitGates += size.TwoQubitGates
	t.Largest = Size{
		Qubits:        max(t.Largest.Qubits, size.Qubits),
		Gates:         max(t.Largest.Gates, size.Gates),
		TwoQubitGates: max(t.Largest.TwoQubitGates, size.TwoQubitGates),
		Depth:         max(t.Largest.Depth, size.Depth),
	}
	return samples, nil
}

// Tally returns the totals so far.
func (m *Meter) Tally() Tally {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.tally
}

func brokenShots(samples []Sample, groups [][]int) (shots int) {
	masks := masks(groups)
	for _, sample := range samples {
		if !oneHot(sample.Bits, masks) {
			shots += sample.Count
		}
	}
	return shots
}
