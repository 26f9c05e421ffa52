package simulator

import (
	"context"
	"math"

	"github.com/tandem/tandem/internal/quantum"
)

// A diagonal is a run of RZ and ZZ gates, fused. Its phase at an outcome is a
// product of factors for single levels and for pairs of levels, so it needs a
// sine for each gate and none for each amplitude.
type diagonal struct {
	levels int          // the number of levels on all axes
	angles []float64    // levels × levels: pairs above the diagonal, single levels on it
	pairs  []complex128 // levels × levels: the factor for each pair
	// singles has a row for each axis. It holds the factor of each level on
	// that axis and later ones, given the levels chosen on earlier axes.
	singles []complex128
}

// applyDiagonal multiplies the state by the product of RZ and ZZ gates, in a
// few multiplications an amplitude. It stops early if ctx ends.
func (s *State) applyDiagonal(ctx context.Context, gates []quantum.Gate) {
	d, last := &s.diagonal, s.axes[len(s.axes)-1]
	n := last.first + len(last.levels)
	d.levels, d.angles = n, resize(d.angles, n*n)
	d.pairs, d.singles = resize(d.pairs, n*n), resize(d.singles, len(s.axes)*n)

	// With Z = 1 − 2x, RZ(θ) turns the phase by θ(x − ½) and ZZ(θ) by
	// θ(x + y − 2xy − ½).
	var global float64
	for _, gate := range gates {
		a := s.level(gate.A)
		global -= gate.Angle / 2
		d.angles[a*n+a] += gate.Angle
		if gate.Op == quantum.ZZ {
			b := s.level(gate.B)
			d.angles[b*n+b] += gate.Angle
			d.angles[min(a, b)*n+max(a, b)] -= 2 * gate.Angle
		}
	}
	for a := range n {
		d.singles[a] = phase(d.angles[a*n+a])
		for b := a + 1; b < n; b++ {
			d.pairs[a*n+b] = phase(d.angles[a*n+b])
		}
	}
	d.apply(ctx, s.amplitudes, s.axes, d.singles, phase(global))
}

// level returns the number, over all axes, of the level at which a qubit is 1.
func (s *State) level(qubit int) int {
	place := s.places[qubit]
	return s.axes[place.axis].first + place.level
}

func phase(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

// apply handles the block of the state that spans the given axes. The first
// row of singles is theirs, and factor is the phase of the earlier axes.
func (d *diagonal) apply(ctx context.Context, block []complex128, axes []axis, singles []complex128, factor complex128) {
	const largeBlock = 1 << 16
	if len(block) >= largeBlock && ctx.Err() != nil {
		return
	}
	n, first, stride := d.levels, axes[0].first, axes[0].stride
	later := first + len(axes[0].levels)
	if len(axes) == 1 {
		for i, single := range singles[first:later] {
			block[i] *= factor * single
		}
		return
	}
	rest := singles[later:n]
	for level := first; level < later; level++ {
		pairs, part := d.pairs[level*n+later:][:len(rest)], block[(level-first)*stride:][:stride]
		chosen := factor * singles[level]
		if len(axes) == 2 { // spares a call for every few amplitudes
			for i, single := range rest {
				part[i] *= chosen * (single * pairs[i])
			}
			continue
		}
		next := singles[n+later:][:len(rest)]
		for i, single := range rest {
			next[i] = single * pairs[i]
		}
		d.apply(ctx, part, axes[1:], singles[n:], chosen)
	}
}
