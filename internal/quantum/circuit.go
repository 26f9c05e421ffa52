package quantum

import "fmt"

// An Op is a kind of gate. Angles are in radians.
type Op uint8

// The gates of a [Circuit]. They all keep each group one-hot.
const (
	RZ Op = iota // exp(−iθ Z/2) on A
	ZZ           // exp(−iθ Z⊗Z/2) on A and B
	RX           // exp(−iθ X/2) on A, a free qubit
	XY           // exp(−iθ (X⊗X + Y⊗Y)/2) on A and B, of one group
)

// A Gate is an Op on qubit A, or on qubits A and B.
type Gate struct {
	Op    Op
	A, B  int
	Angle float64
}

// A Circuit prepares a W state on each group and |+⟩ on every other qubit,
// applies its gates in order, and measures all qubits.
type Circuit struct {
	Qubits int
	Groups [][]int
	Gates  []Gate
}

// FreeQubits returns the qubits that are in no group, in ascending order.
func (c *Circuit) FreeQubits() []int {
	var free []int
	for q, peers := range peerMasks(c.Groups, c.Qubits) {
		if peers == 0 {
			free = append(free, q)
		}
	}
	return free
}

// OneHot reports whether x has exactly one 1 in each group, as every
// measurement of a noiseless run does.
func (c *Circuit) OneHot(x Bits) bool { return oneHot(x, masks(c.Groups)) }

func oneHot(x Bits, masks []Bits) bool {
	for _, mask := range masks {
		if (x & mask).Count() != 1 {
			return false
		}
	}
	return true
}

// masks returns the mask of each group.
func masks(groups [][]int) []Bits {
	masks := make([]Bits, len(groups))
	for g, group := range groups {
		masks[g] = Mask(group)
	}
	return masks
}

// Validate checks that the groups are disjoint and that each gate acts on
// qubits that its Op allows.
func (c *Circuit) Validate() error {
	if c.Qubits < 0 || c.Qubits > MaxQubits {
		return fmt.Errorf("a circuit has 0 to %d qubits, not %d", MaxQubits, c.Qubits)
	}
	if err := validateGroups(c.Groups, c.Qubits); err != nil {
		return err
	}
	peers := peerMasks(c.Groups, c.Qubits)
	for i, gate := range c.Gates {
		if !gate.valid(peers) {
			return fmt.Errorf("gate %d, %+v, does not fit the circuit's qubits and groups", i, gate)
		}
	}
	return nil
}

func (g Gate) valid(peers []Bits) bool {
	if g.A < 0 || g.A >= len(peers) || !finite(g.Angle) {
		return false
	}
	pair := g.B >= 0 && g.B < len(peers) && g.B != g.A
	switch g.Op {
	case RZ:
		return true
	case ZZ:
		return pair
	case RX:
		return peers[g.A] == 0
	case XY:
		return pair && peers[g.A].Has(g.B)
	}
	return false
}

// peerMasks returns the mask of each qubit's group, or 0 for a free qubit.
func peerMasks(groups [][]int, qubits int) []Bits {
	masks := make([]Bits, qubits)
	for _, group := range groups {
		mask := Mask(group)
		for _, q := range group {
			masks[q] = mask
		}
	}
	return masks
}
