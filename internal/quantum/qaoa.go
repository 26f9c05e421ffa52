package quantum

import (
	"fmt"
	"math"
)

// A Ramp is a fixed linear schedule of cost angles γ and mixer angles β = 1 − γ.
type Ramp uint8

const (
	// MidpointRamp has γᵢ = (i − ½)/p, so that every layer does work.
	MidpointRamp Ramp = iota
	// PaperRamp has γᵢ = (i − 1)/(p − 1), and ½ for p = 1. Its first cost
	// layer and its last mixer are empty.
	PaperRamp
)

// gamma returns the cost angle of a layer, counted from 0.
func (r Ramp) gamma(layer, depth int) float64 {
	if r == PaperRamp && depth > 1 {
		return float64(layer) / float64(depth-1)
	}
	return (float64(layer) + 0.5) / float64(depth)
}

// The largest values of [Settings].
const (
	MaxDepth = 1000
	MaxShots = 1_000_000
)

// Settings are the parameters of one QAOA run.
type Settings struct {
	Depth int // the number of layers, p
	Ramp  Ramp
	Shots int
	Seed  uint64
}

// Validate checks that the settings are in range.
func (s Settings) Validate() error {
	switch {
	case s.Depth < 1 || s.Depth > MaxDepth:
		return fmt.Errorf("the QAOA depth must be from 1 to %d, not %d", MaxDepth, s.Depth)
	case s.Shots < 1 || s.Shots > MaxShots:
		return fmt.Errorf("the number of shots must be from 1 to %d, not %d", MaxShots, s.Shots)
	case s.Ramp > PaperRamp:
		return fmt.Errorf("unknown QAOA ramp %d", s.Ramp)
	}
	return nil
}

// QAOA returns the circuit for a problem. Each layer applies exp(−iγC) and
// then exp(−iβM). C is the problem's Ising form, scaled so that its largest
// coefficient is 1. M is −(XX+YY)/2 for each pair in a group, applied pair by
// pair in a fixed order, and −X for each free bit. The signs make the start
// state M's ground state, so that the ramp leads to low energies.
func QAOA(p *Problem, s Settings) (*Circuit, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	c := &Circuit{Qubits: len(p.Fields), Groups: p.Groups}
	cost, mixer := costLayer(p), mixerLayer(c)
	c.Gates = make([]Gate, 0, s.Depth*(len(cost)+len(mixer)))
	for layer := range s.Depth {
		gamma := s.Ramp.gamma(layer, s.Depth)
		c.appendLayer(cost, gamma)
		c.appendLayer(mixer, 1-gamma)
	}
	return c, nil
}

func (c *Circuit) appendLayer(layer []Gate, time float64) {
	if time == 0 {
		return
	}
	for _, gate := range layer {
		gate.Angle *= time
		c.Gates = append(c.Gates, gate)
	}
}

// costLayer returns the gates of exp(−iC), by x = (1 − Z)/2. It leaves out what
// is constant on one-hot states: couplings within a group, and the least of a
// group's fields. That removes any one-hot penalty before scaling.
func costLayer(p *Problem) []Gate {
	m := p.matrix()
	peers := peerMasks(p.Groups, m.n)
	fields := make([]float64, m.n)
	gates := make([]Gate, 0, m.n+len(p.Couplings))
	for i := range m.n {
		row := m.row(i)
		fields[i] -= row[i] / 2
		for j := i + 1; j < m.n; j++ {
			if row[j] != 0 && !peers[i].Has(j) {
				gates = append(gates, Gate{Op: ZZ, A: i, B: j, Angle: row[j] / 4})
				fields[i] -= row[j] / 4
				fields[j] -= row[j] / 4
			}
		}
	}
	for _, group := range p.Groups {
		lower(fields, group)
	}
	for i, field := range fields {
		gates = append(gates, Gate{Op: RZ, A: i, Angle: field})
	}
	return normalise(gates)
}

// lower shifts a group's fields so that the least is zero. A field then splits
// two of the group's states as far as the same field splits a free bit's two.
func lower(fields []float64, group []int) {
	least := math.Inf(1)
	for _, i := range group {
		least = min(least, fields[i])
	}
	for _, i := range group {
		fields[i] -= least
	}
}

// normalise turns Ising coefficients into angles, the largest being ±2, and
// drops those that are zero but for rounding.
func normalise(gates []Gate) []Gate {
	const negligible = 1e-14
	var largest float64
	for _, gate := range gates {
		largest = max(largest, math.Abs(gate.Angle))
	}
	kept := gates[:0]
	for _, gate := range gates {
		if math.Abs(gate.Angle) > negligible*largest {
			gate.Angle = 2 * (gate.Angle / largest)
			kept = append(kept, gate)
		}
	}
	return kept
}

// mixerLayer returns the gates of exp(−iM).
func mixerLayer(c *Circuit) []Gate {
	var gates []Gate
	for _, group := range c.Groups {
		for i, a := range group {
			for _, b := range group[i+1:] {
				gates = append(gates, Gate{Op: XY, A: a, B: b, Angle: -1})
			}
		}
	}
	for _, q := range c.FreeQubits() {
		gates = append(gates, Gate{Op: RX, A: q, Angle: -2})
	}
	return gates
}
