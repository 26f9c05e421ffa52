package report

import (
	"io"
	"slices"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/internal/table"
)

// WriteWorkbook writes a result as an .xlsx workbook. Its sheets are summary
// and front, then the recommended plan with its routes and workshares, then its
// changes from the baseline, binding windows and violations if it has any.
func WriteWorkbook(w io.Writer, result *tandem.Result) error {
	if err := check(result); err != nil {
		return err
	}
	sheets := []table.Table{summaryTable(result), frontTable(result), planTable(result), routesTable(result), worksharesTable(result)}
	for _, sheet := range []table.Table{changesTable(result), bindingTable(result), violationsTable(result)} {
		if len(sheet.Rows) > 0 {
			sheets = append(sheets, sheet)
		}
	}
	return table.WriteWorkbook(w, sheets...)
}

var figureLabels = []string{
	"CO2 per product", "Cost per product", "Lead time", "Suppliers off target (points)",
	"Scaled CO2", "Scaled cost", "Scaled time", "Scaled workshare",
}

// summaryTable sets the recommended plan beside the baseline, under the notes
// that a reader must not miss.
func summaryTable(result *tandem.Result) table.Table {
	plan := recommended(result)
	t := table.Table{Name: "summary", Header: []string{"figure", "recommended plan"}, Titles: [][]any{{"Network", result.Input.Name}}}
	if result.Input.Invented {
		t.Titles = append(t.Titles, []any{"Note", "The figures of this network are invented."})
	}
	if result.Interrupted {
		t.Titles = append(t.Titles, []any{"Note", "The search was interrupted."})
	}
	column := func(number any, plan *tandem.Plan) []any {
		return slices.Concat([]any{number, string(plan.Status)}, figures(result, plan), []any{optional(plan.Gap)})
	}
	columns := [][]any{column(result.Recommended+1, plan)}
	if result.Baseline != nil {
		t.Header = append(t.Header, "baseline")
		columns = append(columns, column(nil, result.Baseline))
	}
	for i, label := range slices.Concat([]string{"Plan", "Status"}, figureLabels, []string{"Proved gap"}) {
		row := []any{label}
		for _, column := range columns {
			row = append(row, column[i])
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func worksharesTable(result *tandem.Result) table.Table {
	t := table.Table{Name: "workshares", Header: []string{"kind", "name", "workshare", "min_workshare", "target_workshare", "max_workshare"}}
	shares := recommended(result).Workshares
	for i, s := range result.Network.Sites {
		if s.Kind != "warehouse" {
			t.Rows = append(t.Rows, []any{"site", s.Name, shares.Sites[i], s.MinWorkshare, nil, s.MaxWorkshare})
		}
	}
	for i, s := range result.Network.Suppliers {
		t.Rows = append(t.Rows, []any{"supplier", s.Name, shares.Suppliers[i], s.MinWorkshare, optional(s.TargetWorkshare), s.MaxWorkshare})
	}
	return t
}

// changesTable has a row for each source that differs from the baseline's.
func changesTable(result *tandem.Result) table.Table {
	t := table.Table{Name: "changes", Header: []string{"part", "source", "baseline_site", "baseline_supplier", "site", "supplier"}}
	if result.Baseline == nil {
		return t
	}
	add := func(part, side string, old, now tandem.Source) {
		if old != now {
			t.Rows = append(t.Rows, []any{part, side, old.Site, old.Supplier, now.Site, now.Supplier})
		}
	}
	baseline := partsOf(result, result.Baseline)
	for _, now := range recommended(result).Parts {
		add(now.Part, "primary", baseline[now.Part].Primary, now.Primary)
		add(now.Part, "secondary", baseline[now.Part].Secondary, now.Secondary)
	}
	return t
}

func bindingTable(result *tandem.Result) table.Table {
	t := table.Table{Name: "binding windows", Header: []string{"kind", "name", "side", "limit", "workshare", "gain"}}
	for _, b := range recommended(result).Binding {
		t.Rows = append(t.Rows, []any{b.Kind, b.Name, b.Side, b.Limit, b.Workshare, b.Gain})
	}
	return t
}

func violationsTable(result *tandem.Result) table.Table {
	t := table.Table{Name: "violations", Header: []string{"plan", "rule", "part", "site", "supplier", "amount", "message"}}
	add := func(label any, plan *tandem.Plan) {
		for _, v := range plan.Violations {
			t.Rows = append(t.Rows, []any{label, v.Rule, v.Part, v.Site, v.Supplier, v.Amount, v.Message})
		}
	}
	add(result.Recommended+1, recommended(result))
	if result.Baseline != nil {
		add("baseline", result.Baseline)
	}
	return t
}
