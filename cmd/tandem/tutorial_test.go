package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/testenv"
)

// TestTutorial follows the tutorial in an empty folder: it saves its table,
// runs its commands, and looks for every line of output and every file shown.
func TestTutorial(t *testing.T) {
	data, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "tutorial.md"))
	if err != nil {
		t.Fatal(err)
	}
	page := strings.NewReplacer("\\\r\n", "", "\\\n", "", "\r", "").Replace(string(data))
	t.Chdir(t.TempDir())
	for _, table := range regexp.MustCompile("(?s)as `(\\S+)`:\n\n```csv\n(.*?)```").FindAllStringSubmatch(page, -1) {
		if err := os.WriteFile(table[1], []byte(table[2]), 0o666); err != nil {
			t.Fatal(err)
		}
	}

	steps := regexp.MustCompile("(?m)^\\$ tandem (.*)\n((?:[^$`].*\n)*)").FindAllStringSubmatch(page, -1)
	if len(steps) == 0 || len(steps) != strings.Count(page, "\n$ ") {
		t.Fatalf("only %d commands were recognised", len(steps))
	}
	squeezed := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	for _, step := range steps {
		var stdout, stderr strings.Builder
		if code := execute(t.Context(), strings.Fields(step[1]), &stdout, &stderr); code != 0 {
			t.Fatalf("tandem %s: exit code %d\n%s", step[1], code, &stderr)
		}
		if slices.ContainsFunc(strings.Split(step[2], "\n"), func(line string) bool { return !strings.Contains(squeezed(stdout.String()), squeezed(line)) }) {
			t.Errorf("tandem %s: the tutorial shows\n%s\nbut it prints\n%s", step[1], step[2], &stdout)
		}
	}
	for _, file := range regexp.MustCompile("`(\\w+/\\w+\\.\\w+)`").FindAllStringSubmatch(page, -1) {
		if _, err := os.Stat(file[1]); err != nil {
			t.Error(err)
		}
	}
}
