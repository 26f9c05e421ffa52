package direct

import (
	"cmp"
	"math"
	"slices"
)

// member is a plan of the population. It is not changed once made.
type member struct {
	choice    []int32
	objective float64
	excess    float64 // 0 if it is feasible
}

func (m *member) feasible() bool { return m.excess == 0 }

// compareMembers puts feasible plans first, and then those nearest to it.
func compareMembers(a, b *member) int {
	return cmp.Or(cmp.Compare(a.excess, b.excess), cmp.Compare(a.objective, b.objective))
}

// distance is the workshare that two plans place at different sites. Weighing
// by load makes plans count as far apart when their large assemblies differ,
// and those are what annealing moves least readily.
func (m *model) distance(a, b *member) (d float64) {
	for x, o := range a.choice {
		if other := b.choice[x]; other != o && m.options[other].site != m.options[o].site {
			d += m.nodes[x].load
		}
	}
	return d
}

// survivors picks up to size members: the best, then each time the best that is
// further than apart from all those picked, or else the furthest.
func (m *model) survivors(pool []*member, size int, apart float64) (picked []*member) {
	slices.SortStableFunc(pool, compareMembers)
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(pool))
	for len(picked) < size {
		next := slices.IndexFunc(nearest, func(d float64) bool { return d > apart })
		if next < 0 {
			if next = slices.Index(nearest, slices.Max(nearest)); nearest[next] == 0 {
				break // only copies are left
			}
		}
		picked = append(picked, pool[next])
		for i, other := range pool {
			if nearest[i] > 0 {
				nearest[i] = min(nearest[i], m.distance(pool[next], other))
			}
		}
	}
	return picked
}
