package bound

import (
	"math"
	"slices"
)

// roundoff is the share of the terms' total size that is taken off a bound, to
// cover the errors of floating-point sums.
const roundoff = 1e-13

// relaxation is the Lagrangian of one domain. The tree pays each holder for
// what it loads on it, and each holder's knapsack is paid the same for what it
// takes. Where they agree on a feasible plan the payments cancel, so at any
// prices the sum of their separate minima is a lower bound.
type relaxation struct {
	*tree
	slope   []float64 // by price: what the tree used less what the knapsacks took
	loads   []float64 // by holder: what the tree put on it
	scratch [2]table

	stateRegret  []float64 // by cell
	slotRegret   []float64
	choiceRegret []float64
}

func newRelaxation(m *model, spend func(int)) *relaxation {
	return &relaxation{
		tree: newTree(newView(m, spend)), slope: make([]float64, len(m.metric)), loads: make([]float64, len(m.holders)),
		stateRegret: make([]float64, m.cells), slotRegret: make([]float64, m.slots), choiceRegret: make([]float64, len(m.choices)),
	}
}

// evaluate returns the bound at the prices. Unless that is +Inf, it leaves the
// tree's plan in chosen and a supergradient in slope.
func (r *relaxation) evaluate(prices []float64) float64 {
	bound := r.solve(prices)
	if bound == inf {
		return inf
	}
	clear(r.slope)
	size := math.Abs(bound)
	for s, index := range r.chosen {
		c, load := &r.choices[index], r.sources[s].load
		for side := range 2 {
			r.slope[c.prices[side]] += load
			r.slope[c.premiums[side]]++
			size += math.Abs(load*prices[c.prices[side]]) + math.Abs(prices[c.premiums[side]])
		}
	}
	for i := range r.parts {
		here := [2]int32{r.choices[r.chosen[2*i]].slot, r.choices[r.chosen[2*i+1]].slot}
		for k := range r.parts[i].bonds {
			if b := &r.parts[i].bonds[k]; b.slots[0] == here[b.sources[0]%2] && b.slots[1] == r.choices[r.chosen[b.sources[1]]].slot {
				r.slope[b.premium]++
				size += math.Abs(prices[b.premium])
			}
		}
	}
	for h := range r.sacks {
		r.loads[h] = r.slope[r.sacks[h].price]
		cost := r.sacks[h].solve(prices, r.slope, &r.scratch[0])
		if cost == inf {
			return inf
		}
		bound += cost
		size += math.Abs(cost)
		r.spend(r.sacks[h].work())
	}
	if r.Changes != nil {
		mustStay := float64(len(r.parts) - r.Changes.Max)
		bound += prices[changePrice] * mustStay
		size += prices[changePrice] * float64(len(r.parts))
		r.slope[changePrice] = mustStay - float64(r.stayed())
	}
	r.slope[noPrice] = 0
	return bound - roundoff*size
}

// stayed counts the parts that the tree's plan leaves unchanged.
func (r *relaxation) stayed() (count int) {
	for i := range r.parts {
		if r.parts[i].unchanged == [2]int32(r.chosen[2*i:]) {
			count++
		}
	}
	return count
}

// fix finds the regret of every open choice and state: how much higher the
// bound just evaluated is for the plans that contain it. It rules out those
// whose regret is room or more, and returns how many choices that was.
func (r *relaxation) fix(prices []float64, room float64) (fixed int) {
	fill(r.slotRegret, inf)
	root := r.Order[0]
	least := r.table[r.parts[root].cell(r.at[root])]
	for _, s := range r.states[root] {
		cell := r.parts[root].cell(s)
		r.stateRegret[cell] = r.table[cell] - least
	}
	r.fixStates(root, room)
	for _, i := range r.Order[1:] {
		if r.parts[i].leaf {
			r.regretLeaf(i, room)
		} else {
			r.regretStates(i, room)
			r.fixStates(i, room)
		}
	}

	r.regretChoices(prices)
	for _, open := range r.open {
		for _, c := range open {
			if r.choiceRegret[c] >= room {
				r.out.choices[c] = true
				fixed++
			}
		}
	}
	return fixed
}

// regretStates passes the regrets of the parent's states down to the part's.
func (r *relaxation) regretStates(i int, room float64) {
	p, parent := &r.parts[i], r.Parts[i].Parent
	for _, s := range r.states[i] {
		r.stateRegret[p.cell(s)] = inf
	}
	for _, above := range r.states[parent] {
		regret := r.stateRegret[r.parts[parent].cell(above)]
		if regret >= room {
			continue
		}
		_, least := r.serve(i, above)
		for _, s := range r.states[i] {
			cell := p.cell(s)
			if here := regret + (r.table[cell] + r.reach[0][s[0]] + r.reach[1][s[1]] - least); here < r.stateRegret[cell] {
				r.stateRegret[cell] = here
			}
		}
		r.spend(2 * len(r.states[i]))
	}
}

// regretLeaf passes the regrets of the parent's states down to a leaf's slots.
func (r *relaxation) regretLeaf(i int, room float64) {
	zones, parent := r.parts[i].zones, r.Parts[i].Parent
	for _, above := range r.states[parent] {
		regret := r.stateRegret[r.parts[parent].cell(above)]
		if regret >= room {
			continue
		}
		_, least := r.serve(i, above)
		for a := range 2 {
			other, first := r.podium(i, 1-a), r.sources[2*i+a].slots.from
			own, regrets := r.slotCost[first:], r.slotRegret[first:]
			for _, slot := range r.openSlots[2*i+a] {
				if here := regret + (own[slot] + r.reach[a][slot] + other.outside(zones[slot]).cost - least); here < regrets[slot] {
					regrets[slot] = here
				}
			}
			r.spend(5 * len(r.openSlots[2*i+a]))
		}
	}
}

// fixStates rules out the part's hopeless states, and gives each slot the
// least regret of the others.
func (r *relaxation) fixStates(i int, room float64) {
	p := &r.parts[i]
	open := r.states[i]
	for k := p.states.from; k < p.states.to && len(open) > 0; k++ {
		s := r.model.states[k]
		if s != open[0] {
			continue
		}
		open = open[1:]
		regret := r.stateRegret[p.cell(s)]
		r.out.states[k] = regret >= room
		for a, slot := range s {
			least := &r.slotRegret[r.sources[2*i+a].slots.from+int(slot)]
			*least = min(*least, regret)
		}
	}
	r.spend(5 * p.states.len())
}

// regretChoices adds up each choice's regrets in the tree and in the knapsacks
// of its site and its supplier.
func (r *relaxation) regretChoices(prices []float64) {
	for s, open := range r.open {
		for _, c := range open {
			slot := r.choices[c].slot
			r.choiceRegret[c] = r.slotRegret[slot]
			if !slices.Contains(r.parts[s/2].unchanged[:], c) { // which may be the best in its slot, though dearer
				r.choiceRegret[c] += r.choiceCost[c] - r.slotCost[slot]
			}
		}
		r.spend(5 * len(open))
	}
	for h := range r.sacks {
		for j, regret := range r.sacks[h].regrets(prices, &r.scratch[0], &r.scratch[1]) {
			for _, c := range r.sacks[h].items[j].choices {
				r.choiceRegret[c] += regret
			}
		}
		r.spend(8 * r.sacks[h].work())
	}
}
