package pareto

import "slices"

// Slope returns how fast the hypervolume of the points grows as each objective
// of point i falls. As weights, it is the direction in which improving that
// point gains most. It is zero for a point that adds no volume.
func Slope(points []Point, i int, reference Point) (slope [4]float64) {
	var s sweeper
	others, scratch := slices.Delete(slices.Clone(points), i, i+1), make([]Point, 0, len(points))
	ideal, _ := Extent(points)
	own := s.gain(points[i], others, reference, scratch)
	for k := range slope {
		lower, step := points[i], (reference[k]-ideal[k])*1e-4
		if lower[k] -= step; step > 0 {
			slope[k] = max(0, s.gain(lower, others, reference, scratch)-own) / step
		}
	}
	return slope
}

// Gains returns the volume that each point would add to a base.
func Gains(points, base []Point, reference Point) []float64 {
	var s sweeper
	gains, scratch := make([]float64, len(points)), make([]Point, 0, len(base))
	for i, p := range points {
		gains[i] = s.gain(p, base, reference, scratch)
	}
	return gains
}
