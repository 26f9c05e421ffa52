// Package simulator runs quantum circuits exactly and without noise.
//
// No gate of a circuit takes a group out of its one-hot states, so a group of
// k qubits needs k amplitudes and not 2ᵏ. The state is a tensor with an axis
// for each group and one of length 2 for each free qubit. With no groups, that
// is the full state vector.
package simulator

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/tandem/tandem/internal/quantum"
)

// MaxFreeQubits is the size of the largest circuit with no groups.
const MaxFreeQubits = 26

// MaxAmplitudes is the size of the largest state, which takes 1 GiB.
const MaxAmplitudes = 1 << MaxFreeQubits

// Amplitudes returns the size of a valid circuit's state: the product of its
// groups' sizes, doubled for each free qubit.
func Amplitudes(c *quantum.Circuit) float64 {
	size := math.Ldexp(1, len(c.FreeQubits()))
	for _, group := range c.Groups {
		size *= float64(len(group))
	}
	return size
}

// Backend is the simulator as a [quantum.Backend].
type Backend struct{}

// states spares the garbage collector one state vector for each circuit.
var states = sync.Pool{New: func() any { return new(State) }}

// Run simulates the job's circuit and draws its shots from the job's seed.
func (Backend) Run(ctx context.Context, job quantum.Job) ([]quantum.Sample, error) {
	if job.Shots < 1 || job.Shots > quantum.MaxShots {
		return nil, fmt.Errorf("the simulator takes 1 to %d shots, not %d", quantum.MaxShots, job.Shots)
	}
	state := states.Get().(*State)
	defer states.Put(state)
	if err := state.simulate(ctx, job.Circuit); err != nil {
		return nil, err
	}
	return state.sample(job.Shots, job.Seed), nil
}

// Simulate returns the state of a circuit just before it is measured. The
// error for a circuit above [MaxAmplitudes] wraps [quantum.ErrTooLarge].
func Simulate(ctx context.Context, c *quantum.Circuit) (*State, error) {
	state := new(State)
	if err := state.simulate(ctx, c); err != nil {
		return nil, err
	}
	return state, nil
}

func (s *State) simulate(ctx context.Context, c *quantum.Circuit) error {
	if err := c.Validate(); err != nil {
		return err
	}
	if err := s.prepare(c); err != nil {
		return err
	}
	for gates := c.Gates; len(gates) > 0 && ctx.Err() == nil; {
		gates = gates[s.applyNext(ctx, gates):]
	}
	return ctx.Err()
}

// applyNext applies the first gate, or all the diagonal gates at the front in
// one pass, and returns how many it applied.
func (s *State) applyNext(ctx context.Context, gates []quantum.Gate) int {
	switch gate := gates[0]; gate.Op {
	case quantum.RX:
		one := s.places[gate.A]
		sin, cos := math.Sincos(gate.Angle / 2)
		s.rotate(s.axes[one.axis], 0, 1, sin, cos)
		return 1
	case quantum.XY:
		a, b := s.places[gate.A], s.places[gate.B]
		sin, cos := math.Sincos(gate.Angle)
		s.rotate(s.axes[a.axis], a.level, b.level, sin, cos)
		return 1
	}
	n := 1
	for n < len(gates) && (gates[n].Op == quantum.RZ || gates[n].Op == quantum.ZZ) {
		n++
	}
	s.applyDiagonal(ctx, gates[:n])
	return n
}
