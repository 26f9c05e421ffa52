// Package testenv finds what some tests need from outside the repository:
// reference data, Python packages and programs. A test skips where these are
// absent, unless TANDEM_TEST_ALL is set, as it is in CI; then it fails.
package testenv

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// start is the folder of the package under test, before any test leaves it.
var start, _ = os.Getwd()

// Root returns the repository's top folder.
func Root() string {
	folder := start
	for folder != filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
		folder = filepath.Dir(folder)
	}
	return folder
}

// Data returns the path of a third-party data set such as "airbus/paper",
// under the folder that TANDEM_DATA names.
func Data(t testing.TB, name string) string {
	t.Helper()
	folder := cmp.Or(os.Getenv("TANDEM_DATA"), filepath.Join(Root(), "..", "shared", "data"))
	path := filepath.Join(folder, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		missing(t, "the data set "+name+" (set TANDEM_DATA)")
	}
	return path
}

// Python returns an interpreter that has the given top-level modules:
// TANDEM_PYTHON, or else python3.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	const probe = "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))"
	python := cmp.Or(os.Getenv("TANDEM_PYTHON"), "python3")
	if exec.Command(python, append([]string{"-c", probe}, modules...)...).Run() != nil {
		missing(t, "Python with the test requirements (set TANDEM_PYTHON)")
	}
	return python
}

// Program returns the path of the first of the named programs that is on PATH.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	missing(t, "the program "+names[0])
	return ""
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("TANDEM_TEST_ALL") != "" {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("needs %s", what)
}
