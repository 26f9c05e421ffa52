package quantumtest

import (
	"math"
	"math/cmplx"

	"github.com/tandem/tandem/internal/quantum"
)

// Naive applies a program gate by gate to the full state vector, which it
// returns indexed by quantum.Bits. It knows nothing of groups.
func Naive(p *quantum.Program) []complex128 {
	state := make([]complex128, 1<<p.Qubits)
	state[0] = 1
	for _, in := range p.Instructions {
		next := make([]complex128, len(state))
		for x, amplitude := range state {
			scatter(next, in, x, amplitude)
		}
		state = next
	}
	return state
}

// scatter adds to a state the image of one basis state under a gate.
func scatter(state []complex128, in quantum.Instruction, x int, amplitude complex128) {
	first := in.Qubits[0]
	switch in.Name {
	case "x":
		state[x^1<<first] += amplitude
	case "cnot":
		state[x^(x>>first&1)<<in.Qubits[1]] += amplitude
	case "h": // (X + Z)/√2
		for _, letter := range []byte("xz") {
			y, factor := pauli(letter, in.Qubits, x)
			state[y] += amplitude * factor / math.Sqrt2
		}
	default: // exp(−iθP/2), where the name's last letter is P on each qubit
		y, factor := pauli(in.Name[len(in.Name)-1], in.Qubits, x)
		half := complex(in.Angles[0]/2, 0)
		state[x] += amplitude * cmplx.Cos(half)
		state[y] += amplitude * factor * -1i * cmplx.Sin(half)
	}
}

// pauli applies X, Y or Z to each of some qubits of the basis state x.
func pauli(letter byte, qubits []int, x int) (int, complex128) {
	factor := complex(1, 0)
	for _, q := range qubits {
		sign := complex(float64(1-2*(x>>q&1)), 0)
		switch letter {
		case 'x':
			x ^= 1 << q
		case 'y':
			x, factor = x^1<<q, factor*1i*sign
		case 'z':
			factor *= sign
		}
	}
	return x, factor
}
