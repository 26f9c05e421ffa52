package quantum

import (
	"math"
	"slices"
)

// A GateSet names the gates that a device accepts, as Braket spells them.
type GateSet []string

// BasicGates are enough for any circuit.
func BasicGates() GateSet { return GateSet{"x", "h", "rx", "ry", "rz", "cnot"} }

// IonQGates are the gates of IonQ's devices that [Circuit.Compile] can use.
func IonQGates() GateSet { return append(BasicGates(), "xx", "yy", "zz") }

// Has reports whether the set holds a gate.
func (s GateSet) Has(name string) bool { return slices.Contains(s, name) }

// A Program is a circuit in a device's own gates. It starts from |0…0⟩.
type Program struct {
	Qubits       int
	Instructions []Instruction
}

// An Instruction is one gate of a device.
type Instruction struct {
	Name   string
	Qubits []int     // the control comes first
	Angles []float64 // none or one
}

// Compile spells out a valid circuit, start state included. It uses zz, xx and
// yy where the set has them, and [BasicGates] for all else.
func (c *Circuit) Compile(gates GateSet) *Program {
	p := &Program{Qubits: c.Qubits, Instructions: make([]Instruction, 0, 4*c.Qubits+2*len(c.Gates))}
	for _, group := range c.Groups {
		p.prepareW(group)
	}
	for _, q := range c.FreeQubits() {
		p.add("h", q)
	}
	nativeZZ, nativeXY := gates.Has("zz"), gates.Has("xx") && gates.Has("yy")
	for _, g := range c.Gates {
		switch g.Op {
		case RZ:
			p.rotate("rz", g.Angle, g.A)
		case RX:
			p.rotate("rx", g.Angle, g.A)
		case ZZ:
			p.zz(g, nativeZZ)
		case XY:
			p.xy(g, nativeXY)
		}
	}
	return p
}

func (p *Program) add(name string, qubits ...int) {
	p.Instructions = append(p.Instructions, Instruction{Name: name, Qubits: qubits})
}

func (p *Program) rotate(name string, angle float64, qubits ...int) {
	p.Instructions = append(p.Instructions, Instruction{name, qubits, []float64{angle}})
}

func (p *Program) zz(g Gate, native bool) {
	if native {
		p.rotate("zz", g.Angle, g.A, g.B)
		return
	}
	p.add("cnot", g.A, g.B)
	p.rotate("rz", g.Angle, g.B)
	p.add("cnot", g.A, g.B)
}

// xy needs only two CNOTs without native gates: a quarter turn about X takes
// YY to ZZ, and a CNOT takes XX and ZZ to X and Z on one qubit each.
func (p *Program) xy(g Gate, native bool) {
	if native {
		p.rotate("xx", g.Angle, g.A, g.B)
		p.rotate("yy", g.Angle, g.A, g.B)
		return
	}
	p.rotate("rx", math.Pi/2, g.A)
	p.rotate("rx", math.Pi/2, g.B)
	p.add("cnot", g.A, g.B)
	p.rotate("rx", g.Angle, g.A)
	p.rotate("rz", g.Angle, g.B)
	p.add("cnot", g.A, g.B)
	p.rotate("rx", -math.Pi/2, g.A)
	p.rotate("rx", -math.Pi/2, g.B)
}

// prepareW makes the W state of k qubits in ⌈log₂ k⌉ rounds and, for k > 1,
// with 2k − 3 CNOTs. A 1 starts on the first qubit. Each round halves every
// range of qubits and moves the second half's share of the amplitude to that
// half's first qubit.
func (p *Program) prepareW(group []int) {
	p.add("x", group[0])
	p.spread(group, true)
}

// spread shares out the amplitude on the first of some qubits, the rest being
// 0. If that qubit is surely 1, the rotation needs no control.
func (p *Program) spread(qubits []int, sure bool) {
	if len(qubits) < 2 {
		return
	}
	half := (len(qubits) + 1) / 2
	from, to := qubits[0], qubits[half]
	moved := math.Sqrt(float64(len(qubits)-half) / float64(len(qubits)))
	if sure {
		p.rotate("ry", 2*math.Asin(moved), to)
	} else {
		p.rotate("ry", math.Acos(moved), to)
		p.add("cnot", from, to)
		p.rotate("ry", -math.Acos(moved), to)
	}
	p.add("cnot", to, from)
	p.spread(qubits[:half], false)
	p.spread(qubits[half:], false)
}

// A Size measures a program.
type Size struct {
	Qubits        int `json:"qubits"`
	Gates         int `json:"gates"`
	TwoQubitGates int `json:"two_qubit_gates"`
	Depth         int `json:"depth"` // the longest chain of gates that share qubits
}

// Size returns the program's size, measurements aside.
func (p *Program) Size() Size {
	size := Size{Qubits: p.Qubits, Gates: len(p.Instructions)}
	depths := make([]int, p.Qubits)
	for _, in := range p.Instructions {
		first, last := in.Qubits[0], in.Qubits[len(in.Qubits)-1]
		if first != last {
			size.TwoQubitGates++
		}
		depth := 1 + max(depths[first], depths[last])
		depths[first], depths[last], size.Depth = depth, depth, max(size.Depth, depth)
	}
	return size
}
