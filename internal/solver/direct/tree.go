package direct

import (
	"cmp"
	"math"
	"slices"
)

// assemble returns the plan that keeps the hard rules and has the least sum of
// wish(node, option) plus transport × its transport costs. It ignores windows,
// so the problem is a tree, and dynamic programming over each part's pairs of
// sites solves it exactly. It returns nil if the hard rules allow no plan.
func (m *model) assemble(wish func(x, o int32) float64, transport float64) []int32 {
	order := m.costs.Order
	pairs := make([][]sitePair, len(order))
	for _, i := range slices.Backward(order) {
		pairs[i] = m.sitePairs(i, wish)
		for _, child := range m.costs.Parts[i].Children {
			for k := range pairs[i] {
				_, cost := m.bestUnder(child, pairs[child], pairs[i][k].slots, transport)
				pairs[i][k].cost += cost
			}
		}
		pairs[i] = slices.DeleteFunc(pairs[i], func(p sitePair) bool { return math.IsInf(p.cost, 1) })
		if len(pairs[i]) == 0 {
			return nil
		}
		slices.SortStableFunc(pairs[i], func(a, b sitePair) int { return cmp.Compare(a.cost, b.cost) })
	}

	choice := make([]int32, len(m.nodes))
	chosen := make([]*sitePair, len(order))
	for _, i := range order {
		chosen[i] = &pairs[i][0]
		if part := &m.costs.Parts[i]; part.Level > 0 {
			chosen[i], _ = m.bestUnder(i, pairs[i], chosen[part.Parent].slots, transport)
		}
		choice[m.nodeOf[i][0]], choice[m.nodeOf[i][1]] = chosen[i].options[0], chosen[i].options[1]
	}
	return choice
}

// sitePair is the best way to source a part's subtree from two given sites.
type sitePair struct {
	cost           float64
	options, slots [2]int32
}

// sitePairs lists a part's lawful pairs of sites, at the cost of the part alone.
func (m *model) sitePairs(i int, wish func(x, o int32) float64) (pairs []sitePair) {
	type pick struct {
		option int32
		cost   float64
	}
	var picks [2][]pick // the best option at each site
	for a, x := range m.nodeOf[i] {
		for o := m.nodes[x].options.begin; o < m.nodes[x].options.end; o++ {
			here, last := pick{o, wish(x, o)}, len(picks[a])-1
			if last < 0 || m.options[picks[a][last].option].slot != m.options[o].slot {
				picks[a] = append(picks[a], here)
			} else if here.cost < picks[a][last].cost {
				picks[a][last] = here
			}
		}
	}
	for _, a := range picks[0] {
		first := &m.options[a.option]
		if m.costs.Parts[i].Single {
			pairs = append(pairs, sitePair{a.cost, [2]int32{a.option, a.option}, [2]int32{first.slot, first.slot}})
			continue
		}
		for _, b := range picks[1] {
			if second := &m.options[b.option]; first.zone != second.zone {
				pairs = append(pairs, sitePair{a.cost + b.cost, [2]int32{a.option, b.option}, [2]int32{first.slot, second.slot}})
			}
		}
	}
	return pairs
}

// bestUnder returns the best of a part's pairs, given in order of cost, under a
// pair of its parent's sites.
func (m *model) bestUnder(i int, pairs []sitePair, parent [2]int32, transport float64) (best *sitePair, least float64) {
	part := &m.costs.Parts[i]
	width := int32(len(m.costs.Parts[part.Parent].Sites))
	least = math.Inf(1)
scan:
	for k := range pairs {
		cost := pairs[k].cost
		if cost >= least {
			break // transport only adds to it
		}
		for a, slot := range pairs[k].slots {
			for b, parentSlot := range parent {
				cell := slot*width + parentSlot
				if (a == b || !part.Immobile) && !part.Linked[cell] {
					continue scan
				}
				cost += transport * part.Flow[a][b] * m.costs.Transport[i][cell]
			}
		}
		if cost < least {
			best, least = &pairs[k], cost
		}
	}
	return best, least
}

// nearest returns the plan within the hard rules that differs from a wanted one
// in the fewest nodes. A wanted option of -1 is drawn at random.
func (m *model) nearest(wanted []int32, rng *random) []int32 {
	return m.assemble(func(x, o int32) float64 {
		if o == wanted[x] {
			return 0
		}
		return 1 + rng.uniform()/2
	}, 0)
}
