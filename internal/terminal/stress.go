package terminal

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tandem/tandem"
)

const (
	mostLosses  = 20
	mostReasons = 10
)

// Stress prints the worst losses of a stress test.
func Stress(w io.Writer, test *tandem.StressTest) error {
	var b strings.Builder
	counts := map[tandem.Outcome]int{}
	for _, loss := range test.Losses {
		counts[loss.Outcome]++
	}
	fmt.Fprintf(&b, "%s: each of %d sites, suppliers and regions lost in turn", Text(test.Input.Name), len(test.Losses))
	if test.Input.Invented {
		b.WriteString(" (the figures are invented)")
	}
	b.WriteString("\n")
	if test.Interrupted {
		b.WriteString("Interrupted: some losses were not tried.\n")
	}
	fmt.Fprintf(&b, "Re-planned: %d. Proved to leave no plan: %d. Not used by the plan: %d.\n",
		counts[tandem.Replanned], counts[tandem.Unplannable], counts[tandem.Unaffected])
	if open := counts[tandem.NotFound] + counts[tandem.NotTried]; open > 0 {
		fmt.Fprintf(&b, "For %d, neither a plan nor a proof was found; a longer --time may settle them.\n", open)
	}
	worstLosses(&b, test)
	whyNoPlan(&b, test)
	_, err := io.WriteString(w, b.String())
	return err
}

func worstLosses(b *strings.Builder, test *tandem.StressTest) {
	rows := [][]string{{"Loss", "No source", "Volume lost", "Re-plan", "Cost", "CO2", "Moves"}}
	intact := test.Intact.PerProduct
	for _, loss := range test.Losses {
		row := []string{loss.Kind + " " + loss.Name, fmt.Sprint(len(loss.Unsourced)), fmt.Sprintf("%.1f%%", loss.VolumeLost)}
		switch r := loss.Replan; loss.Outcome {
		case tandem.Unaffected:
			continue
		case tandem.Replanned:
			row = append(row, fmt.Sprintf("%+.1f%%", 100*r.Increase), growth(r.PerProduct.Cost, intact.Cost),
				growth(r.PerProduct.CO2, intact.CO2), fmt.Sprint(len(r.Changes)))
		default:
			row = append(row, strings.ReplaceAll(string(loss.Outcome), "_", " "))
		}
		rows = append(rows, row)
	}
	b.WriteString("\n" + Table("lrrrrrr", rows[:min(len(rows), 1+mostLosses)]))
	if more := len(rows) - 1 - mostLosses; more > 0 {
		fmt.Fprintf(b, "  and %d more; --out writes them all\n", more)
	}
	fmt.Fprintf(b, `
No source: parts that lose every source. Volume lost: the share of the product's
value that the lost sources make. Re-plan: the objective of the best plan found
afterwards, over that with nothing lost (%.6g). Cost and CO2 likewise, per
product (%s and %s). Moves: parts whose sources change.
`, test.Intact.Objective, Number(intact.Cost), Number(intact.CO2))
}

func growth(after, before float64) string {
	if before == 0 {
		return fmt.Sprintf("%+.4g", after)
	}
	return fmt.Sprintf("%+.1f%%", 100*(after/before-1))
}

func whyNoPlan(b *strings.Builder, test *tandem.StressTest) {
	fatal := slices.DeleteFunc(slices.Clone(test.Losses), func(l tandem.Loss) bool { return len(l.Reasons) == 0 })
	if len(fatal) > 0 {
		b.WriteString("\nWhy there is no plan without:\n")
	}
	for _, loss := range fatal[:min(len(fatal), mostReasons)] {
		fmt.Fprintf(b, "  - %s %s: %s", loss.Kind, Text(loss.Name), Text(loss.Reasons[0].Message))
		if more := len(loss.Reasons) - 1; more > 0 {
			fmt.Fprintf(b, " (And %s.)", Count(more, "more reason"))
		}
		b.WriteString("\n")
	}
	if more := len(fatal) - mostReasons; more > 0 {
		fmt.Fprintf(b, "  and %d more; --out writes them all\n", more)
	}
}
