package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/internal/atomicfile"
	"github.com/tandem/tandem/internal/terminal"
	"github.com/tandem/tandem/report"
	"github.com/spf13/cobra"
)

func newReportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report RESULT",
		Short: "Write the interactive report of a saved result",
		Long: `Write the report of a saved result: one HTML file that works offline.

RESULT is a file from --json, a folder from --out, or - for standard input. The
report goes beside it: result.json gives report.html, and NAME.json gives
NAME.html. --out takes an .html file, an .xlsx file for the workbook instead, -
for standard output, or a folder for all the files of a result.`,
		Example: `  tandem report result
  tandem report front.json --out meeting.html
  tandem front network --json | tandem report - --out front.xlsx`,
		Args: cobra.ExactArgs(1),
	}
	out := cmd.Flags().StringP("out", "o", "", "write to this `path`: an .html or .xlsx file, a folder, or -")
	quiet := cmd.Flags().BoolP("quiet", "q", false, "do not say what was written")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		source := args[0]
		if isFolder(source) {
			source = filepath.Join(source, report.ResultFile)
		}
		result, err := resultToReport(cmd, source)
		if err != nil {
			return err
		}
		target := *out
		if target == "" {
			target = reportBeside(source)
		}
		if target == "-" {
			return report.WriteHTML(cmd.OutOrStdout(), result)
		}
		if err := writeReport(target, source, result); err != nil || *quiet {
			return err
		}
		_, err = fmt.Fprintln(cmd.ErrOrStderr(), terminal.Lines("Wrote "+target))
		return err
	}
	return cmd
}

func resultToReport(cmd *cobra.Command, source string) (*tandem.Result, error) {
	if source == "-" {
		return tandem.ReadResult(cmd.InOrStdin())
	}
	file, err := os.Open(source)
	if err != nil {
		return nil, usageError("cannot read the result: %w", err)
	}
	defer file.Close()
	result, err := tandem.ReadResult(bufio.NewReader(file))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return result, nil
}

func reportBeside(source string) string {
	if source == "-" || filepath.Base(source) == report.ResultFile {
		return filepath.Join(filepath.Dir(source), report.HTMLFile)
	}
	return strings.TrimSuffix(source, ".json") + ".html"
}

// writeReport writes what the target's name asks for.
func writeReport(target, source string, result *tandem.Result) error {
	var write func(io.Writer, *tandem.Result) error
	switch extension := strings.ToLower(filepath.Ext(target)); {
	case isFolder(target) || extension == "":
		return report.WriteDir(target, result)
	case extension == ".html" || extension == ".htm":
		write = report.WriteHTML
	case extension == ".xlsx":
		write = report.WriteWorkbook
	default:
		return usageError("--out %s: give an .html or .xlsx file, or a folder (end a new folder's name with /)", target)
	}
	if filepath.Clean(target) == filepath.Clean(source) {
		return usageError("--out %s would replace the result itself", target)
	}
	return atomicfile.Write(target, func(w io.Writer) error { return write(w, result) })
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
