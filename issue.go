package tandem

import (
	"errors"

	"github.com/tandem/tandem/internal/table"
)

// Issue is an error or a warning about a place in the input.
type Issue struct {
	File    string // with the sheet in brackets, for a workbook
	Row     int    // from 1, or 0 for the whole file
	Column  string // empty for the whole row
	Message string
}

// String gives the place and the message on one line.
func (i Issue) String() string { return table.Issue(i).String() }

// FileError lists all that is wrong with a network, a scenario or a plan. It
// matches [ErrBadInput].
type FileError struct {
	Errors   []Issue
	Warnings []Issue // they may explain the errors, as a misspelt column does
}

// Error gives one line for each of the Errors.
func (e *FileError) Error() string {
	lines := make(table.Errors, len(e.Errors))
	for i, issue := range e.Errors {
		lines[i] = table.Issue(issue)
	}
	return lines.Error()
}

// Is reports whether target is [ErrBadInput].
func (e *FileError) Is(target error) bool { return target == ErrBadInput }

// fileError gives the readers' errors their public form, and passes others on.
func fileError(err error, warnings []table.Issue) error {
	if issues, ok := errors.AsType[table.Errors](err); ok {
		return &FileError{Errors: issuesOf(issues), Warnings: issuesOf(warnings)}
	}
	return err
}

func issuesOf(issues []table.Issue) (converted []Issue) {
	for _, issue := range issues {
		converted = append(converted, Issue(issue))
	}
	return converted
}
