package pareto

import (
	"cmp"
	"slices"
	"sort"
)

// Hypervolume returns the exact volume that the points dominate below the
// reference. Points that are not strictly below it in every objective add
// nothing; repeats and dominated points are harmless.
//
// It sweeps the fourth objective and keeps the volume of the first three up to
// date with one exclusive contribution a point, in O(n²) for typical fronts
// (after Guerreiro and Fonseca's HV4D).
func Hypervolume(points []Point, reference Point) float64 {
	inside := slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return !below(p, reference) })
	return new(sweeper).volume(inside, reference)
}

func below(p, reference Point) bool {
	return bit(p[0] < reference[0])&bit(p[1] < reference[1])&bit(p[2] < reference[2])&bit(p[3] < reference[3]) == 1
}

// sweeper holds the memory of a sweep, for reuse.
type sweeper struct {
	slab  []Point  // the points so far that are non-dominated in three objectives, by the third
	stair []corner // by rising x and falling y
}

type corner struct{ x, y float64 }

// volume reorders the points, which must not lie beyond the reference.
func (s *sweeper) volume(points []Point, reference Point) (total float64) {
	slices.SortFunc(points, func(a, b Point) int { return cmp.Compare(a[3], b[3]) })
	s.slab = s.slab[:0]
	for _, p := range points {
		gain := s.exclusive(p, reference)
		if gain == 0 {
			continue
		}
		total += gain * (reference[3] - p[3])
		s.slab = slices.DeleteFunc(s.slab, func(q Point) bool { return p[0] <= q[0] && p[1] <= q[1] && p[2] <= q[2] })
		at := sort.Search(len(s.slab), func(i int) bool { return s.slab[i][2] > p[2] })
		s.slab = slices.Insert(s.slab, at, p)
	}
	return total
}

// exclusive returns the volume in three objectives that p adds to the slab. It
// sweeps the third, as the slab's points eat into p's rectangle.
func (s *sweeper) exclusive(p, reference Point) (volume float64) {
	s.stair = append(s.stair[:0], corner{p[0], reference[1]}, corner{reference[0], p[1]})
	area, z := (reference[0]-p[0])*(reference[1]-p[1]), p[2]
	for i := range s.slab {
		q := &s.slab[i]
		if q[1] >= s.stair[0].y || q[0] >= s.stair[len(s.stair)-1].x {
			continue
		}
		if q[2] > z {
			volume, z = volume+area*(q[2]-z), q[2]
		}
		if q[0] <= p[0] && q[1] <= p[1] {
			return volume
		}
		area = s.cut(corner{max(q[0], p[0]), max(q[1], p[1])}, p[1], area)
	}
	return volume + area*(reference[2]-z)
}

// cut adds a corner to the staircase, and returns the area left between the
// staircase and a floor.
func (s *sweeper) cut(c corner, floor, area float64) float64 {
	begin := 0
	for s.stair[begin].x < c.x {
		begin++
	}
	if begin > 0 && s.stair[begin-1].y <= c.y || s.stair[begin].x == c.x && s.stair[begin].y <= c.y {
		return area
	}
	end := begin
	for end < len(s.stair) && s.stair[end].y >= c.y {
		end++
	}
	s.stair = slices.Replace(s.stair, begin, end, c)
	area = 0 // summed afresh: subtracting would lose small areas to rounding
	for i, step := range s.stair[:len(s.stair)-1] {
		area += (s.stair[i+1].x - step.x) * (step.y - floor)
	}
	return area
}

// gain returns the volume that p dominates and none of the others does. The
// scratch slice is overwritten.
func (s *sweeper) gain(p Point, others []Point, reference Point, scratch []Point) float64 {
	if !below(p, reference) {
		return 0
	}
	// A point that is worse than p in one objective alone cuts p's box off there.
	box := reference
	for i := range others {
		worse, count := 0, 0
		for k, x := range &others[i] {
			worse, count = worse+k*bit(x > p[k]), count+bit(x > p[k])
		}
		if count == 0 {
			return 0
		}
		if count == 1 {
			box[worse] = min(box[worse], others[i][worse])
		}
	}
	scratch = scratch[:0]
	for _, q := range others {
		if below(q, box) {
			scratch = append(scratch, Point{max(q[0], p[0]), max(q[1], p[1]), max(q[2], p[2]), max(q[3], p[3])})
		}
	}
	return max(0, (box[0]-p[0])*(box[1]-p[1])*(box[2]-p[2])*(box[3]-p[3])-s.volume(scratch, box))
}
