package report

import (
	"encoding/binary"
	"strconv"

	"github.com/tandem/tandem"
)

// packedResult is a result's JSON form with the repetition taken out. The plans
// of a front share most of their sources and routes, so each is stored once and
// named by its index. assets/js/data.js undoes this.
type packedResult struct {
	*tandem.Result
	Plans    []packedPlan `json:"plans"`
	Baseline *packedPlan  `json:"baseline,omitempty"`
	Seed     string       `json:"seed"` // JavaScript's numbers cannot hold every seed

	Names     []string     `json:"names"`
	Legs      [][6]float64 `json:"legs"`      // from, to, mode, CO2, cost, time
	Shipments [][]int      `json:"shipments"` // source, destination, 1 if it has no route, legs...
	Sourcings [][]int      `json:"sourcings"` // part, site, supplier, site, supplier, shipments...
}

type packedPlan struct {
	*tandem.Plan
	Parts   []int        `json:"parts"` // into Sourcings
	Trace   *packedTrace `json:"trace,omitempty"`
	Changed []string     `json:"changed_parts,omitempty"` // left empty: the page compares any two plans
}

func pack(result *tandem.Result) packedResult {
	p := packer{traceSteps: stepsPerTrace(result.Plans)}
	packed := packedResult{Result: result, Seed: strconv.FormatUint(result.Settings.Seed, 10)}
	for i := range result.Plans {
		packed.Plans = append(packed.Plans, p.plan(&result.Plans[i]))
	}
	if result.Baseline != nil {
		packed.Baseline = new(p.plan(result.Baseline))
	}
	packed.Names, packed.Legs = p.names.items, p.legs.items
	packed.Shipments, packed.Sourcings = p.shipments.items, p.sourcings.items
	return packed
}

type packer struct {
	names                pool[string]
	legs                 pool[[6]float64]
	shipments, sourcings listPool
	traceSteps           int
}

func (p *packer) plan(plan *tandem.Plan) packedPlan {
	packed := packedPlan{Plan: plan, Parts: make([]int, len(plan.Parts)), Trace: packTrace(plan.Trace, p.traceSteps)}
	name := p.names.index
	list := make([]int, 0, 16)
	for i, s := range plan.Parts {
		list = append(list[:0], name(s.Part), name(s.Primary.Site), name(s.Primary.Supplier), name(s.Secondary.Site), name(s.Secondary.Supplier))
		for _, shipment := range s.Shipments {
			list = append(list, p.shipment(shipment))
		}
		packed.Parts[i] = p.sourcings.index(list)
	}
	return packed
}

func (p *packer) shipment(s tandem.Shipment) int {
	name := p.names.index
	list := append(make([]int, 0, 16), name(s.Source), name(s.Destination), 0)
	if s.NoRoute {
		list[2] = 1
	}
	for _, leg := range s.Legs {
		list = append(list, p.legs.index([6]float64{
			float64(name(leg.From)), float64(name(leg.To)), float64(name(leg.Mode)), leg.CO2, leg.Cost, leg.Time,
		}))
	}
	return p.shipments.index(list)
}

// pool numbers distinct values in the order in which it meets them.
type pool[T comparable] struct {
	items   []T
	indices map[T]int
}

func (p *pool[T]) index(item T) int {
	i, known := p.indices[item]
	if !known {
		if p.indices == nil {
			p.indices = map[T]int{}
		}
		i = len(p.items)
		p.indices[item], p.items = i, append(p.items, item)
	}
	return i
}

// listPool is a pool of lists, which it copies.
type listPool struct {
	items   [][]int
	indices map[string]int
	key     []byte
}

func (p *listPool) index(list []int) int {
	p.key = p.key[:0]
	for _, x := range list {
		p.key = binary.AppendUvarint(p.key, uint64(x))
	}
	i, known := p.indices[string(p.key)]
	if !known {
		if p.indices == nil {
			p.indices = map[string]int{}
		}
		i = len(p.items)
		p.indices[string(p.key)], p.items = i, append(p.items, append([]int(nil), list...))
	}
	return i
}
