package bound

import (
	"math"
	"slices"
)

// split divides a domain in two: a source is at a site or supplier, or is not.
type split struct{ source, holder int32 }

// The sides of a split.
const (
	without = iota
	with
)

// branch is how a node came from its parent.
type branch struct {
	split
	side  int
	moved float64 // the share of the parent's plans that this side rules out
	from  float64 // the parent's bound
}

// history remembers what splits have gained, for each unit moved.
type history struct {
	prior    []float64 // by source: its importance, before anything is known
	all      [2]mean   // in units of the prior
	bySource [][2]mean
	bySplit  map[split][2]mean
}

type mean struct{ sum, weight float64 }

// towards returns the mean, drawn towards a guess while little is known.
func (m mean) towards(guess float64) float64 { return (m.sum + trustT*guess) / (m.weight + trustT) }

func (m *mean) add(sum, weight float64) { m.sum, m.weight = m.sum+sum, m.weight+weight }

var trustT, priorT = float64(0.3), float64(1)

func newHistory(m *model) *history {
	h := &history{prior: make([]float64, len(m.sources)), bySource: make([][2]mean, len(m.sources)), bySplit: map[split][2]mean{}}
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
	}
	return h
}

func (h *history) record(b branch, gain float64) {
	if b.moved < 0.02 {
		return
	}
	h.all[b.side].add(gain, b.moved*h.prior[b.source])
	h.bySource[b.source][b.side].add(gain, b.moved)
	means := h.bySplit[b.split]
	means[b.side].add(gain, b.moved)
	h.bySplit[b.split] = means
}

// score estimates the product of the gains on both sides of a split that holds
// the given share of the tree's plans.
func (h *history) score(s split, share float64) float64 {
	score, means := 1.0, h.bySplit[s]
	for side, moved := range [2]float64{without: share, with: 1 - share} {
		rate := h.prior[s.source]
		if all := h.all[side]; all.sum > 0 {
			rate *= all.sum / all.weight
		}
		rate = means[side].towards(h.bySource[s.source][side].towards(rate))
		score *= rate * math.Max(moved, 1e-3)
	}
	return score
}

// candidate is a split that leaves something on both sides.
type candidate struct {
	split
	share float64 // of the tree's plans that are with it
	score float64
}

// candidates returns each source's most promising split, the best first. There
// are none only if the domain is one plan.
func (a *ascent) candidates(h *history) (found []candidate) {
	shares, counts := make([]float64, len(a.Holders)), make([]int, len(a.Holders))
	for s, open := range a.open {
		if len(open) < 2 {
			continue
		}
		total := 1e-12
		for _, c := range open {
			total += a.usage[c]
			for _, holder := range a.choices[c].holders {
				shares[holder] += a.usage[c]
				counts[holder]++
			}
		}
		best := candidate{score: -1}
		for _, c := range open {
			for _, holder := range a.choices[c].holders {
				if counts[holder] > 0 && counts[holder] < len(open) && (shares[holder] > 0 || best.score < 0) {
					next := candidate{split: split{int32(s), holder}, share: shares[holder] / total}
					if next.score = h.score(next.split, next.share); next.score > best.score {
						best = next
					}
				}
				shares[holder], counts[holder] = 0, 0
			}
		}
		found = append(found, best)
		a.spend(100 + 20*len(open))
	}
	slices.SortStableFunc(found, func(a, b candidate) int { return cmpDesc(a.score, b.score) })
	return found
}

func cmpDesc(a, b float64) int {
	if a > b {
		return -1
	} else if a < b {
		return 1
	}
	return 0
}

// divide returns the two sides of a node.
func (a *ascent) divide(n *node, c candidate) (sides [2]*node) {
	for side, moved := range [2]float64{without: c.share, with: 1 - c.share} {
		child := &node{
			domain: n.domain.clone(), prices: n.prices, depth: n.depth + 1,
			branch: branch{c.split, side, moved, n.value},
		}
		regret := inf
		for _, index := range a.open[c.source] {
			if slices.Contains(a.choices[index].holders[:], c.holder) == (side == with) {
				regret = min(regret, a.choiceRegret[index])
			} else {
				child.choices[index] = true
			}
		}
		child.bound = max(n.bound, n.value+regret)
		sides[side] = child
	}
	return sides
}
