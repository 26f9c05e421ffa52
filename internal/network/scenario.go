package network

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tandem/tandem/internal/table"
)

// Edit is one row of a scenario: it sets a column of the named records.
type Edit struct {
	Table  string `json:"table"`
	Name   string `json:"name"` // * for all; see JoinName for options and lanes
	Column string `json:"column"`
	Value  string `json:"value"` // numbers have a decimal point; empty restores the default

	// File and Row say where the edit came from, for messages.
	File string `json:"-"`
	Row  int    `json:"-"`
}

func (e Edit) at(column string) table.Issue {
	return table.Issue{File: e.File, Row: e.Row, Column: column}
}

var scenarioSchema = table.Schema{Name: "scenario", Columns: []table.Column{
	{Name: "table", Required: true},
	{Name: "name", Required: true},
	{Name: "column", Required: true},
	{Name: "value", Kind: table.Number, Required: true, Blank: true}, // read as the edited column is
}}

var (
	closedColumn  = table.Column{Name: "closed", Kind: table.YesNo, Required: true}
	factorColumns = []table.Column{
		{Name: "co2_factor", Kind: table.Fraction, Required: true},
		{Name: "cost_factor", Kind: table.Fraction, Required: true},
		{Name: "time_factor", Kind: table.Fraction, Required: true},
	}

	// editable lists what a scenario can set: all but the columns that name a record.
	editable = []table.Schema{
		{Name: "parts", Columns: partSchema.Columns[1:]},
		{Name: "sites", Columns: closable(siteSchema.Columns[1:])},
		{Name: "suppliers", Columns: closable(supplierSchema.Columns[1:])},
		{Name: "options", Columns: closable(optionSchema.Columns[3:], factorColumns...)},
		{Name: "modes", Columns: closable(modeSchema.Columns[1:], factorColumns...)},
		{Name: "lanes", Columns: closable(laneSchema.Columns[3:7], factorColumns...)},
		{Name: "regions", Columns: closable(nil)},
	}
)

func closable(columns []table.Column, more ...table.Column) []table.Column {
	return slices.Concat(columns, more, []table.Column{closedColumn})
}

// target returns the table and the column that the edit sets, or logs why
// there is none and returns a nil column.
func (e Edit) target(report *table.Report) (string, *table.Column) {
	var tables []string
	for _, schema := range editable {
		tables = append(tables, schema.Name)
		if key := table.Keyword(e.Table); key != schema.Name && key+"s" != schema.Name {
			continue
		}
		column := schema.Column(e.Column)
		if column == nil {
			report.Errorf(e.at("column"), "a scenario cannot set %s in %s%s", table.Quote(e.Column), schema.Name, choices(e.Column, schema.Header()))
		}
		return schema.Name, column
	}
	report.Errorf(e.at("table"), "unknown table %s%s", table.Quote(e.Table), choices(e.Table, tables))
	return "", nil
}

func choices(wrong string, right []string) string {
	if hint := table.NewIndex(right...).Suggest(wrong).String(); hint != "" {
		return hint
	}
	return "; choose from " + strings.Join(right, ", ")
}

// ReadScenario reads edits from a CSV file or a workbook. Their names are
// checked when they are applied.
func ReadScenario(path string) ([]Edit, []table.Issue, error) {
	report := new(table.Report)
	sheet := table.ReadFile(path, scenarioSchema, report)
	var edits []Edit
	for row := range sheet.Rows() {
		e := Edit{
			Table:  row.Field("table").Text(),
			Name:   row.Field("name").Text(),
			Column: row.Field("column").Text(),
			File:   sheet.File,
			Row:    row.Number(),
		}
		if e.Table == "" || e.Column == "" {
			continue
		}
		if name, column := e.target(report); column != nil {
			e.Table, e.Column, e.Value = name, column.Name, row.Field("value").As(column).Canonical()
			edits = append(edits, e)
		}
	}
	if err := report.Err(); err != nil {
		return nil, report.Warnings(), err
	}
	return edits, report.Warnings(), nil
}

// WriteScenario writes edits in the form that ReadScenario reads: a workbook
// if the path ends in .xlsx, and CSV otherwise.
func WriteScenario(path string, edits []Edit) error {
	t := table.Table{Name: scenarioSchema.Name, Header: scenarioSchema.Header()}
	for _, e := range edits {
		// Written as text, 1.500 could be taken for 1500 on the way back.
		var value any = e.Value
		if _, column := e.target(new(table.Report)); column != nil && column.Kind != table.Text {
			if number, err := strconv.ParseFloat(e.Value, 64); err == nil {
				value = number
			}
		}
		t.Rows = append(t.Rows, []any{e.Table, e.Name, e.Column, value})
	}
	return table.Save(path, t)
}
