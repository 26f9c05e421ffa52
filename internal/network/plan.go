package network

import (
	"slices"
	"strings"

	"github.com/tandem/tandem/internal/table"
)

var planSchema = table.Schema{Name: "plan", Columns: []table.Column{
	{Name: "part", Required: true},
	{Name: "primary_site", Required: true},
	{Name: "primary_supplier", Required: true},
	{Name: "secondary_site"},
	{Name: "secondary_supplier"},
}}

// ReadPlan reads a plan from a CSV file or a workbook. For each part it
// returns the indices in net.Options of the primary and the secondary source;
// an empty secondary is the primary again. Whether the plan is feasible is not
// checked. To read a plan that uses what a scenario closed, pass net.Unedited.
func ReadPlan(path string, net *Network) ([][2]int, []table.Issue, error) {
	report := new(table.Report)
	sheet := table.ReadFile(path, planSchema, report)
	if sheet == nil {
		return nil, report.Warnings(), report.Err()
	}
	r := planReader{net: net, names: net.Names(), options: net.optionIndex()}
	plan := make([][2]int, len(net.Parts))
	rowOf := make([]int, len(net.Parts))
	for row := range sheet.Rows() {
		f := row.Field("part")
		part := f.Find(r.names.parts, "part")
		sources := r.sources(part, row)
		switch {
		case part == None:
		case rowOf[part] != 0:
			f.Errorf("duplicate part %s, first in row %d", table.Quote(net.Parts[part].Name), rowOf[part])
		default:
			plan[part], rowOf[part] = sources, row.Number()
		}
	}
	for part, row := range rowOf {
		if row == 0 {
			report.Errorf(table.Issue{File: sheet.File, Column: "part"}, "the plan has no row for %s", table.Quote(net.Parts[part].Name))
		}
	}
	if err := report.Err(); err != nil {
		return nil, report.Warnings(), err
	}
	return plan, report.Warnings(), nil
}

// PlanTable returns a plan in the form that ReadPlan reads.
func (n *Network) PlanTable(plan [][2]int) table.Table {
	t := table.Table{Name: planSchema.Name, Header: planSchema.Header()}
	for part, sources := range plan {
		row := []any{n.Parts[part].Name}
		for _, option := range sources {
			o := n.Options[option]
			row = append(row, n.Sites[o.Site].Name, n.Suppliers[o.Supplier].Name)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (o Option) key() [3]int { return [3]int{o.Part, o.Site, o.Supplier} }
func (l Lane) key() [3]int   { return [3]int{l.From, l.To, l.Mode} }

func (n *Network) optionIndex() map[[3]int]int {
	index := make(map[[3]int]int, len(n.Options))
	for i, o := range n.Options {
		index[o.key()] = i
	}
	return index
}

type planReader struct {
	net     *Network
	names   *Names
	options map[[3]int]int
}

func (r *planReader) sources(part int, row table.Row) [2]int {
	primary := r.source(part, row.Field("primary_site"), row.Field("primary_supplier"))
	site, supplier := row.Field("secondary_site"), row.Field("secondary_supplier")
	switch {
	case site.Empty() && supplier.Empty():
		return [2]int{primary, primary}
	case site.Empty():
		site.Errorf("the secondary source has a supplier but no site")
	case supplier.Empty():
		supplier.Errorf("the secondary source has a site but no supplier")
	}
	return [2]int{primary, r.source(part, site, supplier)}
}

func (r *planReader) source(part int, site, supplier table.Field) int {
	key := [3]int{part, site.Find(r.names.sites, "site"), supplier.Find(r.names.suppliers, "supplier")}
	option, ok := r.options[key]
	if !ok && !slices.Contains(key[:], None) {
		n := r.net
		site.Errorf("%s cannot make %s at %s: %s", table.Quote(n.Suppliers[key[2]].Name),
			table.Quote(n.Parts[part].Name), table.Quote(n.Sites[key[1]].Name), r.whyNot(key))
	}
	return option
}

func (r *planReader) whyNot(key [3]int) string {
	n := r.net
	if n.Unedited != nil && slices.ContainsFunc(n.Unedited.Options, func(o Option) bool { return o.key() == key }) {
		return "the scenario closes this option"
	}
	var others []string
	for _, o := range n.Options {
		if o.Part == key[0] && o.Site == key[1] {
			others = append(others, table.Quote(n.Suppliers[o.Supplier].Name))
		}
	}
	if len(others) == 0 {
		return "the part has no option at this site"
	}
	return "the options there are " + strings.Join(others, ", ")
}
