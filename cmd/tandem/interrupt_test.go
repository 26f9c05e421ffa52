//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/tandem/tandem"
)

func TestCtrlCStillWritesTheBestPlan(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for the first line of progress")
	}
	out := t.TempDir()
	cmd := exec.CommandContext(t.Context(), "tandem", "front", "--time", "1h", "--threads", "1", "--out", out)
	stderr, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(5*time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
	lines := bufio.NewScanner(stderr)
	lines.Scan() // the search is under way
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	for lines.Scan() {
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Fatalf("the command ended with %v", err)
	}
	file, err := os.Open(filepath.Join(out, "result.json"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if result, err := tandem.ReadResult(file); err != nil || !result.Interrupted {
		t.Errorf("no interrupted result: %v", err)
	}
}
