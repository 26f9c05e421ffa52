package terminal

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/tandem/tandem"
)

// The most rows of a list that are worth printing; the files have the rest.
const (
	mostParts   = 60
	mostWindows = 5
)

// Result prints a short summary of a result.
func Result(w io.Writer, r *tandem.Result) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s, %s, %s", Text(r.Input.Name), Count(len(r.Network.Parts), "part"),
		Count(len(r.Network.Sites), "site"), Count(len(r.Network.Suppliers), "supplier"))
	if r.Input.Invented {
		b.WriteString(" (the figures are invented)")
	}
	b.WriteString("\n")
	if r.Interrupted {
		b.WriteString("Interrupted: this is the best found so far.\n")
	}
	if r.Command == "solve" || r.Command == "eval" || r.Command == "decode" {
		onePlan(&b, r)
	} else {
		manyPlans(&b, r)
	}
	if r.Baseline != nil && len(r.Baseline.Violations) > 0 {
		violations(&b, "The baseline", r.Baseline)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// Count joins a number and a noun with a regular plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func manyPlans(b *strings.Builder, r *tandem.Result) {
	if r.Settings.Experiment != "" {
		fmt.Fprintf(b, "Experiment %s: %s.", Text(strings.ToUpper(r.Settings.Experiment)), Count(len(r.Plans), "plan"))
	} else {
		fmt.Fprintf(b, "The front has %s.", Count(len(r.Plans), "plan"))
	}
	if h := r.Hypervolume; h != nil {
		fmt.Fprintf(b, " Hypervolume %.5g, up to (%.4g, %.4g, %.4g, %.4g).", h.Value, h.Reference[0], h.Reference[1], h.Reference[2], h.Reference[3])
	}
	rows := [][]string{{"", "Plan", "CO2", "Cost", "Lead time", "Off target", "Gap"}}
	add := func(label, number string, plan *tandem.Plan) {
		rows = append(rows, []string{label, number, Number(plan.PerProduct.CO2), Number(plan.PerProduct.Cost),
			Number(plan.PerProduct.LeadTime), Number(r.OffTarget(plan)), gap(plan)})
	}
	add("Recommended", fmt.Sprint(r.Recommended+1), &r.Plans[r.Recommended])
	for k, best := range r.Best() {
		add([]string{"Best in CO2", "Best in cost", "Best in time", "Best in workshare"}[k], fmt.Sprint(best+1), &r.Plans[best])
	}
	if r.Baseline != nil {
		add("Baseline", "", r.Baseline)
	}
	legend := `
Figures are for one product, in the network's units. "Best" is by the scaled
KPI, which counts routes differently, so another plan may show a lower figure.
Off target: how far suppliers typically are from their targets, in points.
`
	if slices.ContainsFunc(r.Plans, func(p tandem.Plan) bool { return p.Bound != nil }) {
		legend += "Gap: the most that any plan could gain on it, under its own weights.\n"
	} else {
		for i, row := range rows {
			rows[i] = row[:len(row)-1]
		}
	}
	b.WriteString("\n\n" + Table("lrrrrrr", rows) + legend)
}

func gap(plan *tandem.Plan) string {
	switch {
	case plan.Status == tandem.Optimal:
		return "optimal"
	case plan.Gap == nil:
		return "-"
	}
	return fmt.Sprintf("%.2f%%", math.Ceil(*plan.Gap*1e4)/100) // rounded up, so that it stays a proof
}

func onePlan(b *strings.Builder, r *tandem.Result) {
	plan := &r.Plans[0]
	if r.Command != "eval" {
		sources(b, r, plan)
	}
	figures(b, r, plan)

	w := plan.Weights
	fmt.Fprintf(b, "\nObjective %.7g, for weights %.3g, %.3g, %.3g, %.3g.\n", plan.Objective, w[0], w[1], w[2], w[3])
	if w := plan.RouteWeights; w != nil {
		fmt.Fprintf(b, "To meet the caps, the routes are those of the weights %.3g, %.3g, %.3g, %.3g.\n", w[0], w[1], w[2], w[3])
	}
	switch {
	case plan.Status == tandem.Infeasible:
		violations(b, "The plan", plan)
	case plan.Status == tandem.Optimal:
		b.WriteString("The plan is optimal: it is proved that none is better.\n")
	case plan.Bound != nil:
		fmt.Fprintf(b, "The plan is feasible. None is below %.7g: a gap of at most %s.\n", *plan.Bound, gap(plan))
	default:
		b.WriteString("The plan is feasible.\n")
	}
	if len(plan.Binding) > 0 {
		rows := [][]string{{"Window", "Limit", "Gain"}}
		for _, window := range plan.Binding[:min(len(plan.Binding), mostWindows)] {
			rows = append(rows, []string{window.Kind + " " + window.Name, fmt.Sprintf("%s %g%%", window.Side, window.Limit), fmt.Sprintf("%.2g", window.Gain)})
		}
		fmt.Fprintf(b, "\nBinding windows (%d of %d), with the estimated gain from one point more:\n%s", len(rows)-1, len(plan.Binding), Table("llr", rows))
	}
}

// sources lists where parts are made: all, or those that differ from a baseline.
func sources(b *strings.Builder, r *tandem.Result, plan *tandem.Plan) {
	changed := map[string]bool{}
	for _, part := range plan.Changed {
		changed[part] = true
	}
	rows := [][]string{{"Part", "Primary", "Secondary"}}
	for _, s := range plan.Parts {
		if r.Baseline != nil && !changed[s.Part] {
			continue
		}
		row := []string{s.Part, s.Primary.Site + " (" + s.Primary.Supplier + ")", "-"}
		if s.Secondary != s.Primary {
			row[2] = s.Secondary.Site + " (" + s.Secondary.Supplier + ")"
		}
		rows = append(rows, row)
	}
	if r.Baseline != nil {
		fmt.Fprintf(b, "\n%s changed from the baseline.\n", Count(len(plan.Changed), "part"))
	}
	if len(rows) > 1 {
		b.WriteString("\n" + Table("lll", rows[:min(len(rows), 1+mostParts)]))
	}
	if more := len(rows) - 1 - mostParts; more > 0 {
		fmt.Fprintf(b, "  and %d more; --out writes them all\n", more)
	}
}

func figures(b *strings.Builder, r *tandem.Result, plan *tandem.Plan) {
	real := func(p *tandem.Plan) [4]float64 {
		return [4]float64{p.PerProduct.CO2, p.PerProduct.Cost, p.PerProduct.LeadTime, r.OffTarget(p)}
	}
	rows := [][]string{{"", "Per product", "Scaled KPI"}}
	if r.Baseline != nil {
		rows[0] = append(rows[0], "Baseline", "Change")
	}
	for k, label := range []string{"CO2", "Cost", "Time (lead time)", "Workshare (points off target)"} {
		row := []string{label, Number(real(plan)[k]), fmt.Sprintf("%.6f", plan.KPIs.Array()[k])}
		if r.Baseline != nil {
			before, change := real(r.Baseline)[k], "-"
			if before > 0 {
				change = fmt.Sprintf("%+.1f%%", 100*(real(plan)[k]/before-1))
			}
			row = append(row, Number(before), change)
		}
		rows = append(rows, row)
	}
	b.WriteString("\n" + Table("lrrrr", rows))
}

func violations(b *strings.Builder, subject string, plan *tandem.Plan) {
	fmt.Fprintf(b, "\n%s breaks %s:\n", subject, Count(len(plan.Violations), "constraint"))
	for _, v := range plan.Violations {
		fmt.Fprintf(b, "  - %s\n", Text(v.Message))
	}
}
