package diagnose

import (
	"math"
	"slices"
)

// The tests in this file use the fact that a load cannot be divided.

// lumps rules out each option whose site or supplier is too small for the
// whole load, and reports the parts that are then left without sources. It
// returns whether any option is ruled out.
func (a *auditor) lumps() (narrowed bool) {
	a.lump = make([][2]float64, len(a.Parts))
	for _, i := range slices.Backward(a.Order) {
		for source := range 2 {
			a.lump[i][source] += a.load(i, source)
			if a.tied(i) {
				a.lump[a.Parts[i].Parent][source] += a.lump[i][source]
			}
		}
	}
	for _, i := range a.Order {
		if a.tied(i) {
			a.lump[i] = a.lump[a.Parts[i].Parent]
		}
	}

	// A conflict lifts limits, which frees options of the parts before it too.
	a.usable = make([][][2]bool, len(a.Parts))
	for i := range a.Parts {
		if a.usable[i] = a.fitting(i); a.reach(i, a.usable[i]).count == 0 {
			conflict := a.tooLarge(i)
			a.conflicts = append(a.conflicts, conflict)
			a.liftMaxima(conflict.Holders)
		}
	}
	for i := range a.Parts {
		if len(a.conflicts) > 0 {
			a.usable[i] = a.fitting(i)
		}
		narrowed = narrowed || !slices.Equal(a.usable[i], a.open[i])
	}
	return narrowed
}

// tied reports whether a part is made wherever its parent is.
func (d *domain) tied(i int) bool { return d.Parts[i].Immobile && d.Parts[i].Level > 0 }

// fitting returns the open options of a part that can take their load.
func (a *auditor) fitting(i int) [][2]bool {
	usable := slices.Clone(a.open[i])
	for o := range usable {
		option := &a.Parts[i].Options[o]
		for source := range 2 {
			if a.lump[i][source] > a.limits[option.Site].Max || a.load(i, source) > a.limits[option.Supplier].Max {
				usable[o][source] = false
			}
		}
	}
	return usable
}

// countedLoads is how many sizes of load the counting test tries.
const countedLoads = 8

// counts looks, among the largest loads, for more of them than there are places.
func (a *auditor) counts() {
	var sizes []float64
	for i := range a.Parts {
		for source := range a.sources(i) {
			sizes = append(sizes, a.load(i, source))
		}
	}
	slices.Sort(sizes)
	sizes = slices.Compact(sizes)
	for _, size := range slices.Backward(sizes[max(0, len(sizes)-countedLoads):]) {
		for _, by := range []charge{bySupplier, bySite} {
			for size > slack && !a.done() && a.count(by, size) {
			}
		}
	}
}

// count reports, and returns true, if the loads of at least a size outnumber
// the places for them.
func (a *auditor) count(by charge, size float64) bool {
	places := make([]float64, len(a.limits))
	for h, limit := range a.limits {
		places[h] = math.Floor(limit.Max / size)
	}
	choices, demands := a.demandsOn(by, size)
	for k := range demands {
		demands[k].size = 1
	}
	_, full := pack(demands, places)
	if full == nil {
		return false
	}
	clear(a.member)
	room := 0
	for _, h := range full {
		a.member[h], room = true, room+int(places[h])
	}
	var confined []choice
	for k, d := range demands {
		if !slices.ContainsFunc(d.bins, func(h int) bool { return !a.member[h] }) {
			confined = append(confined, choices[k])
		}
	}
	a.conflicts = append(a.conflicts, a.crowding(confined, size, full, room))
	a.liftMaxima(full)
	return true
}

// maxSums bounds the work on one holder's possible workshares.
const maxSums = 1 << 12

// gaps looks for windows so narrow that no sum of loads falls into them.
func (a *auditor) gaps() {
	for h, limit := range a.limits {
		if limit.Min <= 0 || limit.Max >= 100 || a.done() {
			continue
		}
		reaches := a.reaches([]int{h})
		sums := sumsOf(reaches)
		k, _ := slices.BinarySearch(sums, limit.Min)
		if k > 0 && k < len(sums) && sums[k] > limit.Max {
			a.conflicts = append(a.conflicts, a.gap(h, reaches, sums[k-1], sums[k]))
		}
	}
}

// sumsOf returns every total of one load from each reach, in rising order, or
// nil if that is too much work.
func sumsOf(reaches []reach) []float64 {
	sums, work := []float64{0}, 0
	for _, r := range reaches {
		if work += len(sums) * r.count; work > maxSums {
			return nil
		}
		var next []float64
		for _, load := range r.loads[:r.count] {
			for _, sum := range sums {
				next = append(next, sum+load)
			}
		}
		slices.Sort(next)
		sums = slices.CompactFunc(next, func(x, y float64) bool { return math.Abs(x-y) <= negligible })
	}
	return sums
}
