package bound

import (
	"cmp"
	"slices"
)

// split divides a domain in two: a source is at a site or supplier, or is not.
type split struct{ source, holder int32 }

// The sides of a split.
const (
	without = iota
	with
)

// candidate is a split that leaves something on both sides.
type candidate struct {
	split
	share  float64    // of the tree's plans that are with it
	regret [2]float64 // by side: a gain that is certain
}

// moved returns the share of the tree's plans that a side rules out.
func (c candidate) moved(side int) float64 {
	if side == with {
		return max(1-c.share, 1e-3)
	}
	return max(c.share, 1e-3)
}

// history remembers what splits have gained, for each unit moved.
type history struct {
	sites    int32
	prior    []float64  // by source: its importance, before anything is known
	all      [2][2]mean // by kind of holder and side, in units of the prior
	bySource [][2][2]mean
	bySplit  map[split][2]mean
}

type mean struct{ sum, weight float64 }

// towards returns the mean, drawn towards a guess while little is known.
func (m mean) towards(guess float64) float64 { return (m.sum + trustT*guess) / (m.weight + trustT) }

func (m *mean) add(sum, weight float64) { m.sum, m.weight = m.sum+sum, m.weight+weight }

var trustT, priorT, hopeT, leafT = float64(0.2), float64(2), float64(1), float64(0.3)

func newHistory(m *model) *history {
	h := &history{prior: make([]float64, len(m.sources)), sites: int32(len(m.Net.Sites)), bySource: make([][2][2]mean, len(m.sources)), bySplit: map[split][2]mean{}}
	freight, total := make([]float64, len(m.sources)), 0.0
	for _, i := range m.Order[1:] {
		typical, linked := 0.0, 0.0
		for cell, cost := range m.Transport[i] {
			if m.Parts[i].Linked[cell] {
				typical, linked = typical+cost, linked+1
			}
		}
		for a := range 2 {
			for b := range 2 {
				cost := m.Parts[i].Flow[a][b] * typical / max(1, linked)
				freight[2*i+a] += cost
				freight[2*m.Parts[i].Parent+b] += cost
				total += 2 * cost
			}
		}
	}
	for s, source := range m.sources {
		h.prior[s] = source.load/100 + 1e-6
		if total > 0 {
			h.prior[s] += priorT * freight[s] / total
		}
		if len(m.Parts[s/2].Children) == 0 {
			h.prior[s] *= leafT
		}
	}
	return h
}

func (h *history) kind(s split) int {
	if s.holder < h.sites {
		return 0
	}
	return 1
}

func (h *history) record(c candidate, side int, gain float64) {
	moved, kind := max(c.moved(side), 0.05), h.kind(c.split)
	h.all[kind][side].add(gain, moved*h.prior[c.source])
	h.bySource[c.source][kind][side].add(gain, moved)
	means := h.bySplit[c.split]
	means[side].add(gain, moved)
	h.bySplit[c.split] = means
}

// score estimates the product of a split's gains on its two sides.
func (h *history) score(c candidate) float64 {
	score, means, kind := 1.0, h.bySplit[c.split], h.kind(c.split)
	for side := range 2 {
		rate := h.prior[c.source]
		if all := h.all[kind][side]; all.sum > 0 {
			rate *= hopeT * all.sum / all.weight
		} else if all := h.all[0][side]; all.sum > 0 {
			rate *= 0.5 * all.sum / all.weight
		} else if kind == 1 {
			rate *= 0.5
		}
		rate = means[side].towards(h.bySource[c.source][kind][side].towards(rate))
		score *= max(rate*c.moved(side), c.regret[side])
	}
	return score
}

// best returns the candidate with the highest score.
func (h *history) best(candidates []candidate) (index int, score float64) {
	for k, c := range candidates {
		if s := h.score(c); s > score {
			index, score = k, s
		}
	}
	return index, score
}

// maxCandidates is how many splits a node keeps.
const maxCandidates = 32

// candidates returns the most promising splits. There are none only if the
// domain is one plan.
func (a *ascent) candidates(h *history) []candidate {
	type scored struct {
		candidate
		score float64
	}
	var found []scored
	for s, open := range a.open {
		for _, holder := range a.divisive(open) {
			c := a.candidate(split{int32(s), holder})
			found = append(found, scored{c, h.score(c)})
			a.spend(300 + 10*len(open))
		}
	}
	slices.SortStableFunc(found, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	best := make([]candidate, min(len(found), maxCandidates))
	for k := range best {
		best[k] = found[k].candidate
	}
	return best
}

// divisive returns the sites and suppliers to split a source's open choices by:
// those that tell apart the choices that the tree used, or else any one.
func (a *ascent) divisive(open []int32) (holders []int32) {
	if len(open) < 2 {
		return nil
	}
	favourite := slices.MaxFunc(open, func(c, d int32) int { return cmp.Compare(a.usage[c], a.usage[d]) })
	usual := a.choices[favourite].holders
	differ := func(c int32) int {
		if a.choices[c].holders[0] != usual[0] {
			return 0
		}
		return 1
	}
	for _, c := range open {
		if c != favourite && a.usage[c] > a.usage[favourite]/8 {
			kind := differ(c)
			holders = append(holders, usual[kind], a.choices[c].holders[kind])
		}
	}
	if holders == nil {
		other := open[0]
		if other == favourite {
			other = open[1]
		}
		return []int32{usual[differ(other)]}
	}
	if len(holders) == 2 { // one is nearly the other's complement
		return holders[:1]
	}
	slices.Sort(holders)
	return slices.Compact(holders)
}

func (a *ascent) candidate(s split) candidate {
	c, usage := candidate{split: s, regret: [2]float64{inf, inf}}, [2]float64{1e-9, 1e-9}
	for _, index := range a.open[s.source] {
		side := a.choices[index].side(s)
		usage[side] += a.usage[index]
		c.regret[side] = min(c.regret[side], a.choiceRegret[index])
	}
	c.share = usage[with] / (usage[with] + usage[without])
	return c
}

func (c *choice) side(s split) int {
	if c.holders[0] == s.holder || c.holders[1] == s.holder {
		return with
	}
	return without
}

// divide returns the two sides of a node.
func (m *model) divide(n *node, c candidate) (sides [2]*node) {
	for side := range sides {
		child := &node{domain: n.clone(), prices: slices.Clone(n.prices), bound: max(n.bound, n.value+c.regret[side]), depth: n.depth + 1}
		for index := m.sources[c.source].choices.from; index < m.sources[c.source].choices.to; index++ {
			if m.choices[index].side(c.split) != side {
				child.choices[index] = true
			}
		}
		sides[side] = child
	}
	return sides
}
