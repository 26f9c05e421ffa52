package network

import (
	"io/fs"
	"slices"

	"github.com/tandem/tandem/internal/table"
)

// Load reads and validates a folder of CSV files or a workbook. The issues
// are warnings. Bad input gives a [table.Errors] that lists all that is wrong.
func Load(path string) (*Network, []table.Issue, error) {
	report := new(table.Report)
	return load(table.Open(path, report), path, report)
}

// LoadFS is Load for the CSV files in the top folder of files.
func LoadFS(files fs.FS) (*Network, []table.Issue, error) {
	report := new(table.Report)
	return load(table.OpenFS(files, "", report), "", report)
}

func load(book *table.Book, path string, report *table.Report) (*Network, []table.Issue, error) {
	if book == nil {
		return nil, nil, report.Err()
	}
	book.UseExportedNames(schemas)
	if book.IsSingleCSV() || !slices.ContainsFunc(schemas, func(s table.Schema) bool { return book.Has(s.Name) }) {
		report.Errorf(table.Issue{File: path}, "not a network: that is a folder of CSV files, or an .xlsx workbook, "+
			"with the tables parts, sites, suppliers, options, modes and lanes")
		return nil, nil, report.Err()
	}
	parts, sites, suppliers := book.Read(partSchema), book.Read(siteSchema), book.Read(supplierSchema)
	options, modes, lanes := book.Read(optionSchema), book.Read(modeSchema), book.Read(laneSchema)

	l := loader{editor: editor{net: new(Network), report: report}}
	l.readParts(parts)
	l.readSites(sites)
	l.readSuppliers(suppliers)
	l.readOptions(options)
	l.readModes(modes)
	l.readLanes(lanes)
	if err := report.Err(); err != nil {
		return nil, report.Warnings(), err
	}
	l.warnOfStrandedParts()
	l.warnOfFractions(sites, suppliers)
	return l.net, report.Warnings(), nil
}

// loader builds a network from its tables. It carries on after an error, so
// that the user sees them all. A table that could not be read is a nil Sheet.
type loader struct {
	editor
	partRows, supplierRows []table.Row
}

// define indexes a table's names and returns the rows that introduce one.
func define(sheet *table.Sheet, column string) (*table.Index, []table.Row) {
	if sheet == nil {
		return nil, nil
	}
	index := new(table.Index)
	var rows []table.Row
	for row := range sheet.Rows() {
		f := row.Field(column)
		name := f.Name()
		if first, taken := index.Find(name); taken {
			f.Errorf("duplicate %s %s, first in row %d%s", column, table.Quote(name), rows[first].Number(), secondParent(column, rows[first], row))
		} else if name != "" {
			index.Add(name)
			rows = append(rows, row)
		}
	}
	return index, rows
}

// secondParent explains a part that is listed again to give it another parent.
func secondParent(column string, first, again table.Row) string {
	if column != "part" {
		return ""
	}
	a, b := first.Field("parent").Text(), again.Field("parent").Text()
	if table.Key(a) == table.Key(b) {
		return ""
	}
	return ": it has two parents, " + table.Quote(a) + " and " + table.Quote(b) + "; give each use of a part its own name"
}

func (l *loader) readParts(sheet *table.Sheet) {
	l.names.parts, l.partRows = define(sheet, "part")
	if sheet == nil {
		return
	}
	if len(l.partRows) == 0 {
		sheet.Errorf("there are no parts")
		l.names.parts = nil
		return
	}
	l.net.Parts = make([]Part, len(l.partRows))
	before := l.report.ErrorCount()
	for i, row := range l.partRows {
		l.net.Parts[i].Name = l.names.parts.Name(i)
		for f := range row.Fields() {
			l.setPart(&l.net.Parts[i], f)
		}
	}
	if l.report.ErrorCount() == before {
		l.checkTotalValue(table.Issue{File: sheet.File, Column: "value"})
	}
	CheckTree(l.net.Parts, l.report, func(part int) table.Issue { return l.partRows[part].Field("parent").Place() })
}

func (l *loader) readSites(sheet *table.Sheet) {
	var rows []table.Row
	l.names.sites, rows = define(sheet, "site")
	for i, row := range rows {
		site := Site{Name: l.names.sites.Name(i)}
		before := l.report.ErrorCount()
		for f := range row.Fields() {
			l.setSite(&site, f)
		}
		lat, lon := row.Field("lat"), row.Field("lon")
		if site.Located = !lat.Empty(); lat.Empty() != lon.Empty() {
			lon.Errorf("give both lat and lon, or neither")
		}
		if l.report.ErrorCount() == before {
			l.checkRegion(site, row.Field("region").Place())
		}
		l.checkWindow(site.Name, site.Window, row.Field("min_workshare").Place())
		l.net.Sites = append(l.net.Sites, site)
	}
}

func (l *loader) readSuppliers(sheet *table.Sheet) {
	l.names.suppliers, l.supplierRows = define(sheet, "supplier")
	for i, row := range l.supplierRows {
		supplier := Supplier{Name: l.names.suppliers.Name(i)}
		for f := range row.Fields() {
			setSupplier(&supplier, f)
		}
		l.checkWindow(supplier.Name, supplier.Window, row.Field("min_workshare").Place())
		CheckTarget(supplier, l.report, row.Field("target_workshare").Place())
		l.net.Suppliers = append(l.net.Suppliers, supplier)
	}
}

func (l *loader) readOptions(sheet *table.Sheet) {
	if sheet == nil {
		return
	}
	firstRow := make(map[[3]int]int, sheet.Len())
	made := make([]bool, len(l.net.Parts))
	for row := range sheet.Rows() {
		o := Option{
			Part:     row.Field("part").Find(l.names.parts, "part"),
			Site:     row.Field("site").Find(l.names.sites, "site"),
			Supplier: row.Field("supplier").Find(l.names.suppliers, "supplier"),
			CO2:      row.Field("co2").Number(0),
			Cost:     row.Field("cost").Number(0),
			Time:     row.Field("time").Number(0),
		}
		if o.Part != None {
			made[o.Part] = true
		}
		key := o.key()
		switch first, repeated := firstRow[key]; {
		case slices.Contains(key[:], None):
		case repeated:
			row.Field("part").Errorf("duplicate option: row %d has the same part, site and supplier", first)
		default:
			l.checkPlant(o.Site, row.Field("site").Place())
			firstRow[key] = row.Number()
			l.net.Options = append(l.net.Options, o)
		}
	}
	for part, ok := range made {
		if !ok {
			l.partRows[part].Field("part").Errorf("%s has no option: no row of options says who can make it", table.Quote(l.net.Parts[part].Name))
		}
	}
	l.checkForTotals()
}

func (l *loader) readModes(sheet *table.Sheet) {
	var rows []table.Row
	l.names.modes, rows = define(sheet, "mode")
	for i, row := range rows {
		mode := Mode{Name: l.names.modes.Name(i)}
		for f := range row.Fields() {
			l.setMode(&mode, f)
		}
		l.net.Modes = append(l.net.Modes, mode)
	}
}
