package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/internal/table"
)

// The page's downloads repeat planTable and routesTable, in assets/js/download.js.

// frontTable has a row for each plan: real units first, then scaled KPIs.
func frontTable(result *tandem.Result) table.Table {
	t := table.Table{Name: "front", Header: []string{
		"plan", "recommended", "co2", "cost", "lead_time", "off_target",
		"kpi_co2", "kpi_cost", "kpi_time", "kpi_workshare",
		"weight_co2", "weight_cost", "weight_time", "weight_workshare",
		"objective", "bound", "gap", "status", "solver", "primary_share", "changed_parts",
	}}
	for i := range result.Plans {
		plan := &result.Plans[i]
		var changed any
		if result.Baseline != nil {
			changed = len(plan.Changed)
		}
		t.Rows = append(t.Rows, slices.Concat(
			[]any{i + 1, i == result.Recommended}, figures(result, plan), cells(plan.Weights),
			[]any{plan.Objective, optional(plan.Bound), optional(plan.Gap), string(plan.Status), string(plan.Solver),
				cmp.Or(plan.PrimaryShare, result.Settings.PrimaryShare), changed}))
	}
	return t
}

// figures are a plan's four figures in real units, then its four KPIs.
func figures(result *tandem.Result, plan *tandem.Plan) []any {
	each := plan.PerProduct
	return slices.Concat([]any{each.CO2, each.Cost, each.LeadTime, result.OffTarget(plan)}, cells(plan.KPIs.Array()))
}

// planTable is the recommended plan, in the form that tandem eval reads.
func planTable(result *tandem.Result) table.Table {
	t := table.Table{Name: "plan", Header: []string{"part", "primary_site", "primary_supplier", "secondary_site", "secondary_supplier"}}
	for _, s := range recommended(result).Parts {
		t.Rows = append(t.Rows, []any{s.Part, s.Primary.Site, s.Primary.Supplier, s.Secondary.Site, s.Secondary.Supplier})
	}
	return t
}

// routesTable has a row for each leg of the recommended plan, and one for each
// shipment without legs. Figures are for one unit of the part, and share is the
// fraction of its units that go this way.
func routesTable(result *tandem.Result) table.Table {
	t := table.Table{Name: "routes", Header: []string{
		"part", "source", "destination", "share", "leg", "from", "to", "mode", "co2", "cost", "time", "note",
	}}
	plan := recommended(result)
	parts := partsOf(result, plan)
	for _, sourcing := range plan.Parts {
		part := parts[sourcing.Part]
		parent := parts[part.parent]
		for _, shipment := range sourcing.Shipments {
			from, fromShare := part.side(shipment.Source)
			to, toShare := parent.side(shipment.Destination)
			share := math.Round(fromShare*toShare*1e12) / 1e12 // 0.04, not 0.03999999999999998
			start := []any{sourcing.Part, shipment.Source, shipment.Destination, share}
			for i, leg := range shipment.Legs {
				t.Rows = append(t.Rows, slices.Concat(start, []any{i + 1, leg.From, leg.To, leg.Mode, leg.CO2, leg.Cost, leg.Time, nil}))
			}
			if len(shipment.Legs) == 0 {
				note := "same site"
				if shipment.NoRoute {
					note = "no route"
				}
				t.Rows = append(t.Rows, slices.Concat(start, []any{nil, from, to, nil, nil, nil, nil, note}))
			}
		}
	}
	return t
}

// placedPart joins what a plan and the network's outline say of a part.
type placedPart struct {
	tandem.Sourcing
	parent       string
	primaryShare float64
}

func partsOf(result *tandem.Result, plan *tandem.Plan) map[string]placedPart {
	parts := make(map[string]placedPart, len(plan.Parts))
	for _, sourcing := range plan.Parts {
		parts[sourcing.Part] = placedPart{Sourcing: sourcing}
	}
	for _, part := range result.Network.Parts {
		share := part.PrimaryShare
		if share == result.Settings.PrimaryShare {
			share = cmp.Or(plan.PrimaryShare, share)
		}
		parts[part.Name] = placedPart{parts[part.Name].Sourcing, part.Parent, share}
	}
	return parts
}

// side returns the site and the share of the "primary" or "secondary" source.
func (p placedPart) side(name string) (site string, share float64) {
	if name == "primary" {
		return p.Primary.Site, p.primaryShare
	}
	return p.Secondary.Site, 1 - p.primaryShare
}

func cells(x [4]float64) []any { return []any{x[0], x[1], x[2], x[3]} }

// optional turns a missing number into an empty cell.
func optional(x *float64) any {
	if x == nil {
		return nil
	}
	return *x
}
