package table

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// WriteWorkbook writes an .xlsx workbook with a sheet for each table. Text is
// stored as text, so it is never run as a formula.
func WriteWorkbook(w io.Writer, tables ...Table) error {
	file := excelize.NewFile()
	defer file.Close()
	for i, t := range tables {
		t.Name = cmp.Or(t.Name, fmt.Sprint("Sheet", i+1))
		var err error
		if i == 0 {
			err = file.SetSheetName(file.GetSheetName(0), t.Name)
		} else {
			_, err = file.NewSheet(t.Name)
		}
		if err == nil {
			err = writeSheet(file, t)
		}
		if err != nil {
			return fmt.Errorf("sheet %s: %w", Quote(t.Name), err)
		}
	}
	return file.Write(w)
}

func writeSheet(file *excelize.File, t Table) error {
	headerRow := len(t.Titles) + 1
	if err := annotate(file, t, headerRow); err != nil {
		return err
	}
	heading, err := file.NewStyle(&excelize.Style{
		Font: &excelize.Font{Bold: true, Color: "FFFFFF"},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"1F3A5F"}},
	})
	if err != nil {
		return err
	}
	stream, err := file.NewStreamWriter(t.Name)
	if err != nil {
		return err
	}
	if err := layOut(stream, t, headerRow); err != nil {
		return err
	}
	for i, row := range t.allRows() {
		cells := make([]any, len(row))
		for c, value := range row {
			if cells[c], err = workbookValue(value); err != nil {
				return fmt.Errorf("row %d, column %s: %w", i+1, columnLetters(c), err)
			}
			if i+1 == headerRow {
				cells[c] = excelize.Cell{StyleID: heading, Value: cells[c]}
			}
		}
		if err := stream.SetRow(cellName(0, i+1), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// annotate adds the columns' notes and drop-down lists.
func annotate(file *excelize.File, t Table, headerRow int) error {
	for c, column := range t.Columns {
		if column.Note != "" {
			note := excelize.Comment{Cell: cellName(c, headerRow), Author: "Tandem", Text: column.Note, Width: 320, Height: 130}
			if err := file.AddComment(t.Name, note); err != nil {
				return err
			}
		}
		choices := column.Choices
		if column.Kind == YesNo {
			choices = []string{"yes", "no"}
		}
		if len(choices) == 0 {
			continue
		}
		list := excelize.NewDataValidation(true)
		list.SetSqref(cellName(c, headerRow+1) + ":" + cellName(c, MaxRows))
		if err := list.SetDropList(choices); err != nil {
			return err
		}
		if err := file.AddDataValidation(t.Name, list); err != nil {
			return err
		}
	}
	return nil
}

// layOut fits the columns to their first rows and freezes the header.
func layOut(stream *excelize.StreamWriter, t Table, headerRow int) error {
	const sampleRows, narrowest, widest, padding = 500, 8, 48, 3
	for c, heading := range t.Header {
		width := max(narrowest, utf8.RuneCountInString(heading))
		for _, row := range t.Rows[:min(len(t.Rows), sampleRows)] {
			if c < len(row) {
				width = max(width, utf8.RuneCountInString(csvText(row[c])))
			}
		}
		if err := stream.SetColWidth(c+1, c+1, float64(min(width, widest)+padding)); err != nil {
			return err
		}
	}
	return stream.SetPanes(&excelize.Panes{
		Freeze: true, YSplit: headerRow, TopLeftCell: cellName(0, headerRow+1), ActivePane: "bottomLeft",
	})
}

func workbookValue(value any) (any, error) {
	switch value := value.(type) {
	case bool:
		return yesNo(value), nil
	case float64:
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return FormatNumber(value), nil
		}
	case string:
		if value == "" {
			return nil, nil
		}
		if utf8.RuneCountInString(value) > excelize.TotalCellChars {
			return nil, fmt.Errorf("a workbook's cell holds at most %d characters", excelize.TotalCellChars)
		}
	}
	return value, nil
}

func cellName(column, row int) string { return fmt.Sprint(columnLetters(column), row) }
