//go:build linux

package scripts_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/testenv"
)

// onlyInCI skips a test that compiles every dependency anew, or needs Git.
func onlyInCI(t *testing.T) {
	if testing.Short() || os.Getenv("TANDEM_TEST_ALL") == "" {
		t.Skip("takes minutes with a cold build cache; set TANDEM_TEST_ALL to run it")
	}
}

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &complaints
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, &complaints)
	}
	return string(output)
}

func mustContain(t *testing.T, what, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%s lacks %q", what, want)
		}
	}
}

// doesTheMainJob has a binary find the built-in example's front in an empty folder.
func doesTheMainJob(t *testing.T, tandem string) {
	dir := t.TempDir()
	var result struct{ Plans []struct{ Status string } }
	if err := json.Unmarshal([]byte(run(t, dir, tandem, "front", "--time", "2s", "--keep", "10", "--json", "--out", "result")), &result); err != nil || len(result.Plans) < 2 {
		t.Errorf("the front has %d plans: %v", len(result.Plans), err)
	}
	mustContain(t, "the result's folder", run(t, dir, "ls", "result"), "report.html", "result.json", "plan.csv")
	mustContain(t, "the completions of --flow", run(t, dir, tandem, "__complete", "front", "--flow", ""), "paper\nsplit\n")
}

func TestReleaseArchive(t *testing.T) {
	onlyInCI(t)
	dir, name := t.TempDir(), "tandem_v1.2.3_linux_"+runtime.GOARCH
	run(t, dir, filepath.Join(testenv.Root(), "scripts", "release.sh"), "-v", "v1.2.3", "-o", ".", "linux/"+runtime.GOARCH)
	mustContain(t, "the check", run(t, dir, "sha256sum", "--check", "checksums.txt"), name+".tar.gz: OK")
	run(t, dir, "tar", "-xzf", name+".tar.gz")

	dir = filepath.Join(dir, name)
	tandem := filepath.Join(dir, "tandem")
	mustContain(t, "--version", run(t, dir, tandem, "--version"), "v1.2.3")
	mustContain(t, "LICENSE", run(t, dir, "cat", "LICENSE"), "Apache License")
	mustContain(t, "bash", run(t, dir, "bash", "-c", ". completions/tandem.bash && complete -p tandem"), "__start_tandem")

	notices := run(t, dir, "cat", "THIRD_PARTY_LICENSES.txt")
	mustContain(t, "the notices", notices, "The Go standard library", "Embedded in Tandem")
	for line := range strings.Lines(run(t, dir, "go", "version", "-m", tandem)) {
		if fields := strings.Fields(line); fields[0] == "dep" {
			mustContain(t, "the notices", notices, fields[1]+" "+fields[2])
		}
	}
	doesTheMainJob(t, tandem)
}

// A clone holds only what is committed, so this also finds a file left out.
func TestInstallFromAClone(t *testing.T) {
	onlyInCI(t)
	clone, bin := filepath.Join(t.TempDir(), "tandem"), t.TempDir()
	run(t, bin, "git", "clone", "--quiet", "file://"+testenv.Root(), clone)
	t.Setenv("GOBIN", bin)
	run(t, clone, "go", "install", "./cmd/tandem")
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	doesTheMainJob(t, filepath.Join(bin, "tandem"))
}
