// Package report writes a result for people: an interactive HTML page that
// works offline, a workbook, and CSV tables. Plans are numbered from 1 in all
// of them, so plan 17 is Result.Plans[16].
package report

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/internal/atomicfile"
	"github.com/tandem/tandem/internal/network/challenge"
	"github.com/tandem/tandem/internal/table"
)

// The names of the two files in a WriteDir folder that programs look for.
const (
	ResultFile = "result.json"
	HTMLFile   = "report.html"
)

// WriteDir writes a result into a folder, which it creates if need be:
//
//	result.json   everything, as tandem.ReadResult reads it
//	report.html   as WriteHTML writes it
//	result.xlsx   as WriteWorkbook writes it
//	front.csv     the figures of every plan
//	plan.csv      the recommended plan, fit to evaluate or to start from
//	routes.csv    its routes, leg by leg
//
// Each file is replaced atomically. result.json comes first, and nothing else
// is touched if it fails; after that, one file's failure does not stop the rest.
func WriteDir(dir string, result *tandem.Result) error {
	if err := check(result); err != nil {
		return err
	}
	if challenge.Recognise(dir) {
		return fmt.Errorf("%w: %s holds a network, whose routes.csv the result's would replace", tandem.ErrBadInput, dir)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	saved := sync.OnceValue(func() error { return atomicfile.Write(filepath.Join(dir, ResultFile), result.WriteJSON) })

	// The others are made meanwhile, as writing counts against a run's time limit.
	failures := make([]error, len(derivedFiles))
	var group sync.WaitGroup
	for i, file := range derivedFiles {
		group.Go(func() {
			path := filepath.Join(dir, file.name)
			var content bytes.Buffer
			if err := file.write(&content, result); err != nil {
				failures[i] = fmt.Errorf("cannot write %s: %w", path, err)
			} else if saved() == nil {
				failures[i] = atomicfile.WriteBytes(path, content.Bytes())
			}
		})
	}
	err := saved()
	group.Wait()
	if err != nil {
		return err
	}
	return errors.Join(failures...)
}

var derivedFiles = []struct {
	name  string
	write func(io.Writer, *tandem.Result) error
}{
	{HTMLFile, WriteHTML},
	{"result.xlsx", WriteWorkbook},
	{"front.csv", asCSV(frontTable)},
	{"plan.csv", asCSV(planTable)},
	{"routes.csv", asCSV(routesTable)},
}

func asCSV(build func(*tandem.Result) table.Table) func(io.Writer, *tandem.Result) error {
	return func(w io.Writer, result *tandem.Result) error { return table.WriteCSV(w, build(result)) }
}

// check refuses what no run and no tandem.ReadResult returns, but a program
// may have put together.
func check(result *tandem.Result) error {
	if result == nil || result.Recommended < 0 || result.Recommended >= len(result.Plans) {
		return fmt.Errorf("%w: the result has no recommended plan", tandem.ErrBadInput)
	}
	shares, network := recommended(result).Workshares, result.Network
	if len(shares.Sites) != len(network.Sites) || len(shares.Suppliers) != len(network.Suppliers) {
		return fmt.Errorf("%w: the plan's workshares do not match the result's network", tandem.ErrBadInput)
	}
	return nil
}

func recommended(result *tandem.Result) *tandem.Plan { return &result.Plans[result.Recommended] }
