// Package route finds the cheapest routes of parts over a network's lanes.
package route

import (
	"cmp"
	"slices"

	"github.com/tandem/tandem/internal/network"
)

// Graph is the lanes that one set of modes offers. Parts that fit the same
// modes share a Graph. It is safe for concurrent use.
type Graph struct {
	transit []bool
	first   []int32 // the arcs out of site s are arcs[first[s]:first[s+1]]
	arcs    []arc
	lanes   []lane // grouped by arc
}

// arc joins two sites by the parallel lanes lanes[begin:end].
type arc struct{ from, to, begin, end int32 }

type lane struct {
	index   int32      // into Network.Lanes
	figures [3]float64 // CO2 and cost per unit of volume, and time
}

// Graphs returns the graph of each part of the network.
func Graphs(net *network.Network) []*Graph {
	order := make([]int32, len(net.Lanes))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int {
		x, y := &net.Lanes[a], &net.Lanes[b]
		return cmp.Or(x.From-y.From, x.To-y.To, int(a-b))
	})

	graphs := make([]*Graph, len(net.Parts))
	shared := map[string]*Graph{}
	fits := make([]byte, len(net.Modes))
	for i, part := range net.Parts {
		for m, mode := range net.Modes {
			fits[m] = 0
			if mode.Fits(part) {
				fits[m] = 1
			}
		}
		if shared[string(fits)] == nil {
			shared[string(fits)] = newGraph(net, order, fits)
		}
		graphs[i] = shared[string(fits)]
	}
	return graphs
}

func newGraph(net *network.Network, order []int32, fits []byte) *Graph {
	g := &Graph{transit: make([]bool, len(net.Sites)), first: make([]int32, len(net.Sites)+1)}
	for _, index := range order {
		l := &net.Lanes[index]
		if fits[l.Mode] == 0 {
			continue
		}
		from, to := int32(l.From), int32(l.To)
		if n := len(g.arcs); n == 0 || g.arcs[n-1].from != from || g.arcs[n-1].to != to {
			g.arcs = append(g.arcs, arc{from: from, to: to, begin: int32(len(g.lanes))})
			g.first[from+1]++
		}
		capacity := net.Modes[l.Mode].Capacity
		figures := [3]float64{0, 0, l.Time}
		if capacity > 0 { // otherwise only parts of no volume fit, and they pay nothing
			figures[0], figures[1] = l.CO2/capacity, l.Cost/capacity
		}
		g.lanes = append(g.lanes, lane{index, figures})
		g.arcs[len(g.arcs)-1].end = int32(len(g.lanes))
	}
	for s, site := range net.Sites {
		g.transit[s] = site.Transit
		g.first[s+1] += g.first[s]
	}
	return g
}

// Empty reports whether the graph has no lane.
func (g *Graph) Empty() bool { return len(g.lanes) == 0 }

// Largest returns the greatest CO2 and cost per unit of volume, and the
// greatest time, of any one lane.
func (g *Graph) Largest() (largest [3]float64) {
	for _, l := range g.lanes {
		for k, x := range l.figures {
			largest[k] = max(largest[k], x)
		}
	}
	return largest
}

// Reach reports, for every site, whether some route leads there from a site.
// A site reaches itself.
func (g *Graph) Reach(from int) []bool {
	reached := make([]bool, len(g.transit))
	reached[from] = true
	for stack := []int32{int32(from)}; len(stack) > 0; {
		s := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, a := range g.arcs[g.first[s]:g.first[s+1]] {
			if !reached[a.to] && g.transit[a.to] {
				stack = append(stack, a.to)
			}
			reached[a.to] = true
		}
	}
	return reached
}
