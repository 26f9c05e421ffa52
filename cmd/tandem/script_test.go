package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/tandem/tandem/internal/example"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tandem": main}) }

// TestScripts runs the command lines in testdata/script. $TURBINE is a folder
// with the five-part example, and "exits N COMMAND..." checks an exit code.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			turbine := filepath.Join(env.WorkDir, "turbine")
			env.Setenv("TURBINE", turbine)
			// No script may reach AWS, whatever backend it names.
			env.Setenv("AWS_ENDPOINT_URL", "http://127.0.0.1:1")
			env.Setenv("AWS_ACCESS_KEY_ID", "dummy")
			env.Setenv("AWS_SECRET_ACCESS_KEY", "dummy")
			env.Setenv("AWS_EC2_METADATA_DISABLED", "true")
			return os.CopyFS(turbine, example.TurbineFS())
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE COMMAND...")
	}
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}
