// Package report writes a result as files for people: an HTML report, CSV
// tables and a workbook.
package report

import (
	"os"
	"path/filepath"

	"github.com/tandem/tandem"
)

// WriteDir writes a result's files into a folder, which it creates if need be.
func WriteDir(dir string, result *tandem.Result) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	file, err := os.Create(filepath.Join(dir, "result.json"))
	if err != nil {
		return err
	}
	defer file.Close()
	return result.WriteJSON(file)
}
