package network

import (
	"io/fs"
	"slices"
	"strings"

	"github.com/tandem/tandem/internal/table"
)

// Tables returns the network as tables that load as the same network. Optional
// columns that no row uses are left out.
func (n *Network) Tables() []table.Table {
	return []table.Table{
		tabulate(partSchema, n.Parts, n.partRow),
		tabulate(siteSchema, n.Sites, siteRow),
		tabulate(supplierSchema, n.Suppliers, supplierRow),
		tabulate(optionSchema, n.Options, n.optionRow),
		tabulate(modeSchema, n.Modes, modeRow),
		tabulate(laneSchema, n.Lanes, n.laneRow),
	}
}

// ReadTables reads a folder or a workbook as it is, for writing in the other
// form. Unlike [Network.Tables] it keeps the user's layout: the order of the
// columns, unknown columns and tables, titles, and both_ways rows.
func ReadTables(path string) ([]table.Table, []table.Issue, error) {
	report := new(table.Report)
	return readTables(table.Open(path, report), report)
}

// ReadTablesFS is ReadTables for the CSV files in the top folder of files.
func ReadTablesFS(files fs.FS) ([]table.Table, []table.Issue, error) {
	report := new(table.Report)
	return readTables(table.OpenFS(files, "", report), report)
}

func readTables(book *table.Book, report *table.Report) ([]table.Table, []table.Issue, error) {
	if book == nil {
		return nil, nil, report.Err()
	}
	book.UseExportedNames(schemas)
	tables := book.Tables(schemas)
	return tables, report.Warnings(), report.Err()
}

func tabulate[T any](schema table.Schema, records []T, row func(T) []any) table.Table {
	t := table.Table{Name: schema.Name, Rows: make([][]any, len(records))}
	used := make([]bool, len(schema.Columns))
	for i, record := range records {
		t.Rows[i] = row(record)
		for c, value := range t.Rows[i] {
			used[c] = used[c] || value != nil
		}
	}
	for c, column := range slices.Backward(schema.Columns) {
		if used[c] || column.Required || len(records) == 0 {
			t.Header, t.Columns = slices.Insert(t.Header, 0, column.Name), slices.Insert(t.Columns, 0, column)
			continue
		}
		for i := range t.Rows {
			t.Rows[i] = slices.Delete(t.Rows[i], c, c+1)
		}
	}
	return t
}

func (n *Network) partRow(p Part) []any {
	var parent any
	if p.Parent != None {
		parent = n.Parts[p.Parent].Name
	}
	return []any{p.Name, parent, p.Value, p.Volume, unless(p.Freight, ""), unless(p.PrimaryShare, 0), unless(p.Sources, 2)}
}

func siteRow(s Site) []any {
	kind := "plant"
	if s.Warehouse {
		kind = "warehouse"
	}
	return []any{s.Name, kind, s.Region, when(s.Located, s.Lat), when(s.Located, s.Lon),
		unless(s.Window.Min, 0), unless(s.Window.Max, 100), s.Transit}
}

func supplierRow(s Supplier) []any {
	return []any{s.Name, unless(s.Window.Min, 0), when(s.HasTarget, s.Target), unless(s.Window.Max, 100)}
}

func (n *Network) optionRow(o Option) []any {
	return []any{n.Parts[o.Part].Name, n.Sites[o.Site].Name, n.Suppliers[o.Supplier].Name,
		unless(o.CO2, 0), unless(o.Cost, 0), unless(o.Time, 0)}
}

func modeRow(m Mode) []any {
	cargo := make([]string, len(m.Carries))
	for i, name := range m.Carries {
		cargo[i] = escape(name, ";")
	}
	row := []any{m.Name, m.Capacity, unless(strings.Join(cargo, ";"), "")}
	for _, rate := range m.Rates {
		row = append(row, when(rate.OK, rate.Value))
	}
	return row
}

func (n *Network) laneRow(l Lane) []any {
	return []any{n.Sites[l.From].Name, n.Sites[l.To].Name, n.Modes[l.Mode].Name,
		when(!l.Derived[0], l.CO2), when(!l.Derived[1], l.Cost), when(!l.Derived[2], l.Time),
		when(l.Distance.OK, l.Distance.Value), nil} // each direction has its own row
}

// when returns the value, or an empty cell if it is not given.
func when(given bool, value any) any {
	if !given {
		return nil
	}
	return value
}

// unless returns the value, or an empty cell if it is the column's default.
func unless[T comparable](value, fallback T) any { return when(value != fallback, value) }
