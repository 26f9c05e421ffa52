package generate

import (
	"slices"

	"github.com/tandem/tandem/internal/network"
)

// plant chooses the sites of a part's two sources, given those of its parent.
// They are one site for a single source, and otherwise lie in two regions,
// which satisfies the rules whatever other options the part gets.
func (g *generator) plant(index int) [2]int {
	const immobileShare, singleShare = 0.04, 0.06
	part := &g.net.Parts[index]
	var destinations [2]int
	if part.Parent != network.None {
		for a, option := range g.plan[part.Parent] {
			destinations[a] = g.net.Options[option].Site
		}
	}
	var candidates []int
	for plant, reach := range g.reaches[part.Freight] {
		if reach[destinations[0]] && reach[destinations[1]] {
			candidates = append(candidates, plant)
		}
	}
	if part.Parent == network.None {
		candidates = g.finalLines()
	}
	if part.Parent != network.None && (len(candidates) < 2 || g.chance(immobileShare)) {
		part.Freight, part.Sources = network.Immobile, g.net.Parts[part.Parent].Sources
		return destinations
	}
	primary := g.pick(candidates)
	candidates = slices.DeleteFunc(candidates, func(s int) bool { return g.net.Sites[s].Region == g.net.Sites[primary].Region })
	if len(candidates) == 0 || part.Parent != network.None && g.chance(singleShare) {
		part.Sources = 1
		return [2]int{primary, primary}
	}
	return [2]int{primary, g.pick(candidates)}
}

// finalLines returns the plants that many others can send the largest parts
// to. Elsewhere, most large assemblies would be immobile.
func (g *generator) finalLines() []int {
	senders := make([]int, g.plants)
	for _, reach := range g.reaches[classes[len(classes)-1].Freight] {
		for plant := range senders {
			if reach[plant] {
				senders[plant]++
			}
		}
	}
	enough := (slices.Max(senders) + 1) / 2
	var lines []int
	for plant, count := range senders {
		if count >= enough {
			lines = append(lines, plant)
		}
	}
	return lines
}

// pick draws a plant with a chance in proportion to its size.
func (g *generator) pick(plants []int) int {
	chosen, total := 0, 0.0
	for _, plant := range plants {
		if total += g.size[plant]; g.chance(g.size[plant] / total) {
			chosen = plant
		}
	}
	return chosen
}

// offer adds a part's options: the planted ones and others. Few plants can
// make a large assembly, and most can make a small part. An immobile part can
// be made at most of its parent's sites, or it would leave the parent no choice.
func (g *generator) offer(index int, planted [2]int) {
	part := g.net.Parts[index]
	follows := part.Freight == network.Immobile && part.Parent != network.None
	share := 0.5
	switch {
	case follows:
		share = 0.9
	case part.Parent == network.None:
		share = max(0.1, 2/float64(g.plants))
	case part.Volume > classes[1].Volume:
		share = 0.3
	}
	var sources [2]int
	offered := make([]bool, g.plants)
	for plant, tenants := range g.tenants {
		offered[plant] = slices.Contains(planted[:], plant) || g.chance(share) && (!follows || g.offered[part.Parent][plant])
		if !offered[plant] {
			continue
		}
		option := len(g.net.Options) + g.IntN(len(tenants))
		for a, site := range planted {
			if site == plant {
				sources[a] = option
			}
		}
		for _, supplier := range tenants {
			g.net.Options = append(g.net.Options, network.Option{Part: index, Site: plant, Supplier: supplier})
		}
	}
	g.plan, g.offered = append(g.plan, sources), append(g.offered, offered)
}
