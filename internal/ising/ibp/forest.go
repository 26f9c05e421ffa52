package ibp

import (
	"math/rand/v2"
	"slices"

	"github.com/tandem/tandem/internal/ising"
)

// node is a variable in a forest, which lists parents before their children.
// A root is its own parent, with weight 0.
type node struct {
	variable int32
	parent   int32   // index in the forest
	weight   float64 // of the coupling to the parent
}

// nursery supplies random induced forests: no two of a forest's variables are
// coupled, unless as parent and child. Growing one costs more than sampling it,
// so forests are kept and reused. They never depend on a chain's state, which
// is what makes the chain's distribution exact.
type nursery struct {
	graph *ising.Graph
	stock [][]node
	nodes int // in the stock

	roots    []int
	contacts []int32 // each variable's neighbours in the growing forest
	frontier []node
	forest   []node
}

func newNursery(g *ising.Graph) *nursery {
	n := &nursery{graph: g, roots: make([]int, g.Len()), contacts: make([]int32, g.Len())}
	for i := range n.roots {
		n.roots[i] = i
	}
	return n
}

// next returns a forest, which is not empty unless the graph is.
func (n *nursery) next(rng *rand.Rand) []node {
	const leastStock, mostStock, reuses = 2, 32, 8 // stock in nodes per variable
	if n.nodes >= leastStock*n.graph.Len() && rng.IntN(reuses) > 0 {
		return n.stock[rng.IntN(len(n.stock))]
	}
	forest := n.grow(rng)
	if n.nodes < mostStock*n.graph.Len() {
		n.stock = append(n.stock, forest)
		n.nodes += len(forest)
	} else {
		n.stock[rng.IntN(len(n.stock))] = forest
	}
	return forest
}

// grow plants a tree at every variable, in random order, that no earlier tree
// touches, and extends it as far as it goes.
func (n *nursery) grow(rng *rand.Rand) []node {
	clear(n.contacts)
	n.forest = n.forest[:0]
	rng.Shuffle(len(n.roots), func(a, b int) { n.roots[a], n.roots[b] = n.roots[b], n.roots[a] })
	for _, root := range n.roots {
		if n.contacts[root] > 0 {
			continue
		}
		n.add(node{variable: int32(root), parent: int32(len(n.forest))}, rng)
		for len(n.frontier) > 0 {
			last := len(n.frontier) - 1
			candidate := n.frontier[last]
			n.frontier = n.frontier[:last]
			if n.contacts[candidate.variable] == 1 {
				n.add(candidate, rng)
			}
		}
	}
	return slices.Clone(n.forest)
}

// add puts a node in the forest and its untouched neighbours on the frontier.
// One of them, drawn by squared weight, goes on top: strongly coupled pairs
// are the ones that single flips cannot change.
func (n *nursery) add(added node, rng *rand.Rand) {
	const inForest = 2 // too many contacts to be added again
	index, first := int32(len(n.forest)), len(n.frontier)
	n.forest = append(n.forest, added)
	n.contacts[added.variable] += inForest
	var total float64
	neighbours, weights := n.graph.Row(int(added.variable))
	for k, j := range neighbours {
		if n.contacts[j]++; n.contacts[j] == 1 {
			n.frontier = append(n.frontier, node{j, index, weights[k]})
			total += weights[k] * weights[k]
		}
	}
	fresh := n.frontier[first:]
	left := rng.Float64() * total
	for k := range fresh {
		if left -= fresh[k].weight * fresh[k].weight; left < 0 {
			fresh[k], fresh[len(fresh)-1] = fresh[len(fresh)-1], fresh[k]
			return
		}
	}
}
