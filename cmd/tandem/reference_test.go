package main

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "rewrite docs/commands.md")

const referencePath, referenceMarker = "../../docs/commands.md", "<!-- Generated from the commands' help: go test ./cmd/tandem -run Reference -update -->\n"

// The page has a written introduction, and then each command's own help.
func TestReferenceIsCurrent(t *testing.T) {
	page, err := os.ReadFile(referencePath)
	if err != nil {
		t.Fatal(err)
	}
	introduction, _, _ := strings.Cut(string(page), referenceMarker)
	want := introduction + referenceMarker
	root, _ := newRootCommand()
	cell := strings.NewReplacer("|", `\|`, "*", `\*`, "<", "&lt;")
	for _, cmd := range root.Commands() {
		want += fmt.Sprintf("\n## %s\n\n```text\n%s\n\n%s\n\n%s\n```\n\n| Flag | Default | Meaning |\n|---|---|---|\n", cmd.Name(), cmd.UseLine(), cmd.Long, cmd.Example)
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			value, usage := pflag.UnquoteUsage(f)
			initial := f.DefValue
			if initial == "0" || initial == "false" || initial == "[]" {
				initial = ""
			}
			want += fmt.Sprintf("| `%s` | %s | %s |\n", cell.Replace(strings.TrimSpace("--"+f.Name+" "+value)), initial, cell.Replace(usage))
		})
	}
	if *update {
		err = os.WriteFile(referencePath, []byte(want), 0o666)
	} else if string(page) != want {
		t.Error("docs/commands.md is out of date: go test ./cmd/tandem -run Reference -update")
	}
	if err != nil {
		t.Fatal(err)
	}
}
