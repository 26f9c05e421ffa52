package table

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/testenv"
)

var awkwardNames = []string{
	"=1+1", "</script><b>x", `a,"b"`, "'s-Hertogenbosch", "'=1+1", "''-x", "' +y", "'", "+49", "-5", "@home",
	"007", "1e3", "TRUE", "#N/A", "a;b", "_x0041_", "<_x0041_&", "_x005F_x0041_", "sep=;", "東京 ✈",
}

func awkwardTable() Table {
	t := Table{Name: "items", Header: []string{"name", "size"}}
	for _, name := range awkwardNames {
		t.Rows = append(t.Rows, []any{name, -1.5})
	}
	return t
}

// readBack saves the table in both forms and yields each as it is read again.
func readBack(t *testing.T, table Table, visit func(i int, row Row)) {
	t.Helper()
	for _, name := range []string{"out.csv", "out.xlsx"} {
		path, report := filepath.Join(t.TempDir(), name), new(Report)
		if err := Save(path, table); err != nil {
			t.Fatal(err)
		}
		rows := slices.Collect(ReadFile(path, items, report).Rows())
		for i, row := range rows {
			visit(i, row)
		}
		if report.Err() != nil || len(rows) != len(table.Rows) {
			t.Errorf("%s: %d rows, error %v", name, len(rows), report.Err())
		}
	}
}

func TestNamesReadBackUnchanged(t *testing.T) {
	readBack(t, awkwardTable(), func(i int, row Row) {
		if got := row.Field("name").Name(); got != awkwardNames[i] {
			t.Errorf("%s: wrote %q, read %q", row.sheet.File, awkwardNames[i], got)
		}
	})
}

func TestNumbersReadBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	table := Table{Header: []string{"name", "size"}, Rows: [][]any{{"a", 1.234}, {"b", 5e-324}, {"c", 0.1 + 0.2}}}
	for range 500 {
		table.Rows = append(table.Rows, []any{"x", random.NormFloat64() * math.Pow(10, float64(random.IntN(60)-30))})
	}
	readBack(t, table, func(i int, row Row) {
		if got := row.Field("size").Number(0); got != table.Rows[i][1] {
			t.Errorf("%s: wrote %v, read %v", row.sheet.File, table.Rows[i][1], got)
		}
	})
}

func TestCSVHoldsNoFormula(t *testing.T) {
	var out bytes.Buffer
	if err := WriteCSV(&out, awkwardTable()); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&out).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		if strings.ContainsAny(row[0][:1], "=+-@") || row[1] != "-1.5" {
			t.Errorf("the row is %q", row)
		}
	}
}

func TestOpenpyxlSeesTextAndNotes(t *testing.T) {
	python := testenv.Python(t, "openpyxl")
	table, path := awkwardTable(), filepath.Join(t.TempDir(), "out.xlsx")
	table.Columns = []Column{{Note: "A note."}}
	if err := Save(path, table); err != nil {
		t.Fatal(err)
	}
	const script = `import json, sys, openpyxl
cells = openpyxl.load_workbook(sys.argv[1])["items"]["A"]
print(json.dumps([cells[0].comment.text] + [c.data_type + c.value for c in cells[1:]]))`
	out, err := exec.Command(python, "-c", script, path).Output()
	var got []string
	if err := errors.Join(err, json.Unmarshal(out, &got)); err != nil {
		t.Fatal(err)
	}
	if got[0] != "A note." {
		t.Errorf("the note is %q", got[0])
	}
	for i, name := range awkwardNames {
		// openpyxl does not decode _x0000_ escapes as Excel does.
		if got[i+1] != "s"+name && !strings.Contains(name, "_x") {
			t.Errorf("wrote %q, and openpyxl read %q after its type", name, got[i+1])
		}
	}
}

func TestSaveBookWritesNothingIfOneFileExists(t *testing.T) {
	folder := t.TempDir()
	tables := []Table{{Name: "a", Header: []string{"x"}}, {Name: "b", Header: []string{"x"}}}
	if err := SaveBook(folder, tables[1:], false); err != nil {
		t.Fatal(err)
	}
	err := SaveBook(folder, tables, false)
	if files, _ := os.ReadDir(folder); !errors.Is(err, fs.ErrExist) || len(files) != 1 {
		t.Errorf("got %v and the files %v", err, files)
	}
}

func TestPortableName(t *testing.T) {
	taken, long := NewIndex("parts"), strings.Repeat("x", 40)
	for _, c := range [][2]string{
		{"Notes", "Notes"}, {"PARTS", "PARTS 2"}, {"../a:b", "_a_b"}, {"..", "2"}, {long, long[:31]}, {long, long[:29] + " 2"},
	} {
		if got := portableName(c[0], taken); got != c[1] {
			t.Errorf("%q became %q, want %q", c[0], got, c[1])
		}
	}
}
