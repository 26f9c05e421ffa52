package simulator

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tandem/tandem/internal/quantum"
)

// A State holds an amplitude for each outcome that is one-hot in every group.
type State struct {
	axes       []axis  // outermost first
	places     []place // by qubit
	amplitudes []complex128
	diagonal   diagonal
}

// An axis is a group, with a level for each of its qubits, or a free qubit,
// with the levels 0 and 1.
type axis struct {
	levels []quantum.Bits // the bit that each level sets, if any
	first  int            // the number of levels on earlier axes
	stride int            // the distance in the state between adjacent levels
}

// A place is the level at which a qubit is 1.
type place struct{ axis, level int }

// prepare lays the axes out and sets the start state. W states and |+⟩ are
// both uniform over their levels.
func (s *State) prepare(c *quantum.Circuit) error {
	size := Amplitudes(c)
	if size > MaxAmplitudes {
		return fmt.Errorf("%w for the built-in simulator: %d qubits with %d one-hot groups need %.3g amplitudes, "+
			"and the limit is 2^%[5]d, which is %[5]d qubits without groups",
			quantum.ErrTooLarge, c.Qubits, len(c.Groups), size, MaxFreeQubits)
	}
	s.layOut(c, int(size))
	s.amplitudes = resize(s.amplitudes, int(size))
	uniform := complex(1/math.Sqrt(size), 0)
	for i := range s.amplitudes {
		s.amplitudes[i] = uniform
	}
	return nil
}

// noQubit stands for level 0 of a free qubit's axis.
const noQubit = -1

// layOut puts the longest axis innermost, where it makes for the longest loops.
func (s *State) layOut(c *quantum.Circuit, size int) {
	groups := slices.Clone(c.Groups)
	for _, q := range c.FreeQubits() {
		groups = append(groups, []int{noQubit, q})
	}
	slices.SortStableFunc(groups, func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
	s.axes, s.places = resize(s.axes, len(groups)), resize(s.places, c.Qubits)
	first, stride := 0, size
	for a, group := range groups {
		stride /= len(group)
		levels := resize(s.axes[a].levels, len(group))
		for level, q := range group {
			if q != noQubit {
				levels[level], s.places[q] = 1<<q, place{a, level}
			}
		}
		s.axes[a] = axis{levels, first, stride}
		first += len(group)
	}
}

// resize returns n zero values, in the slice's own memory if they fit.
func resize[T any](slice []T, n int) []T {
	if cap(slice) < n {
		return make([]T, n)
	}
	clear(slice[:n])
	return slice[:n]
}

// All yields each outcome and its amplitude. Any other outcome's is zero.
func (s *State) All() iter.Seq2[quantum.Bits, complex128] {
	return func(yield func(quantum.Bits, complex128) bool) {
		for i, amplitude := range s.amplitudes {
			if !yield(s.outcome(i), amplitude) {
				return
			}
		}
	}
}

func (s *State) outcome(index int) quantum.Bits {
	var x quantum.Bits
	rest := uint32(index)
	for _, axis := range s.axes {
		x |= axis.levels[rest/uint32(axis.stride)]
		rest %= uint32(axis.stride)
	}
	return x
}

// rotate applies cos·I − i·sin·X to levels a and b of an axis.
func (s *State) rotate(axis axis, a, b int, sin, cos float64) {
	state, stride := s.amplitudes, axis.stride
	if stride == 1 {
		for i, j := a, b; i < len(state) && j < len(state); i, j = i+len(axis.levels), j+len(axis.levels) {
			state[i], state[j] = mix(state[i], state[j], sin, cos)
		}
		return
	}
	for start := 0; start < len(state); start += stride * len(axis.levels) {
		us, vs := state[start+a*stride:][:stride], state[start+b*stride:][:stride]
		for i := range us {
			us[i], vs[i] = mix(us[i], vs[i], sin, cos)
		}
	}
}

func mix(u, v complex128, sin, cos float64) (complex128, complex128) {
	return complex(cos*real(u)+sin*imag(v), cos*imag(u)-sin*real(v)),
		complex(cos*real(v)+sin*imag(u), cos*imag(v)-sin*real(u))
}

// sample draws shots in one pass over the state. The partial sums of shots + 1
// exponential variates, divided by their total, are sorted uniform variates.
func (s *State) sample(shots int, seed uint64) []quantum.Sample {
	const stream = 0x73686f7473
	random := rand.New(rand.NewPCG(seed, stream))
	marks := make([]float64, shots)
	var total float64
	for i := range marks {
		total += random.ExpFloat64()
		marks[i] = total
	}
	total += random.ExpFloat64()

	samples := make([]quantum.Sample, 0, min(shots, len(s.amplitudes)))
	index, sampled, cumulative := -1, -1, 0.0
	for _, mark := range marks {
		for cumulative <= mark && index+1 < len(s.amplitudes) {
			index++
			a := s.amplitudes[index]
			cumulative += total * (real(a)*real(a) + imag(a)*imag(a))
		}
		if index != sampled {
			samples, sampled = append(samples, quantum.Sample{Bits: s.outcome(index)}), index
		}
		samples[len(samples)-1].Count++
	}
	return samples
}
