// Package pareto works on sets of points in four objectives, all minimised.
package pareto

import "slices"

// Point holds the four objectives.
type Point = [4]float64

// margin is the relative difference below which two figures count as equal.
// It keeps out plans that differ only by rounding in the order of a sum.
const margin = 1e-11

// Covers reports whether a is no worse than b in any objective.
func Covers(a, b *Point) bool {
	// Among non-dominated points each comparison is a toss-up, so avoid branches.
	return bit(a[0] <= b[0])&bit(a[1] <= b[1])&bit(a[2] <= b[2])&bit(a[3] <= b[3]) == 1
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Same reports whether two points differ by rounding alone.
func Same(a, b Point) bool {
	return Covers(&a, new(moved(b, margin))) && Covers(&b, new(moved(a, margin)))
}

// moved shifts each objective by a fraction of its size.
func moved(p Point, fraction float64) Point {
	for k, x := range p {
		p[k] = x + fraction*max(x, -x)
	}
	return p
}

// Archive keeps the points that no other dominates, each with an item. The
// zero value is empty. Adding takes time linear in its size.
type Archive[T any] struct {
	Points []Point `json:"points"`
	Items  []T     `json:"items"`
}

// Covered reports whether a point of the archive equals or dominates p.
func (a *Archive[T]) Covered(p Point) bool { return a.Coverer(p) >= 0 }

// Coverer returns the index of a point that equals or dominates p, or -1.
func (a *Archive[T]) Coverer(p Point) int {
	p = moved(p, margin)
	for i := len(a.Points) - 1; i >= 0; i-- { // the newest are the likeliest
		if Covers(&a.Points[i], &p) {
			return i
		}
	}
	return -1
}

// Add stores a point unless it is covered, and drops those that it dominates.
// It reports whether the point was stored.
func (a *Archive[T]) Add(p Point, item T) bool {
	if a.Covered(p) {
		return false
	}
	tight := moved(p, -margin)
	for i := len(a.Points) - 1; i >= 0; i-- {
		if last := len(a.Points) - 1; Covers(&tight, &a.Points[i]) {
			a.Points[i], a.Items[i] = a.Points[last], a.Items[last]
			clear(a.Items[last:])
			a.Points, a.Items = a.Points[:last], a.Items[:last]
		}
	}
	a.Points, a.Items = append(a.Points, p), append(a.Items, item)
	return true
}

// Retain keeps only the points at the given indices, in the archive's order.
func (a *Archive[T]) Retain(indices []int) {
	indices = slices.Sorted(slices.Values(indices))
	for kept, i := range indices {
		a.Points[kept], a.Items[kept] = a.Points[i], a.Items[i]
	}
	clear(a.Items[len(indices):])
	a.Points, a.Items = a.Points[:len(indices)], a.Items[:len(indices)]
}
