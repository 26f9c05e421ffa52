package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/internal/example"
	"github.com/tandem/tandem/internal/testenv"
	"github.com/tandem/tandem/qubo"
)

// exportCase is the turbine network on disk, with a plan and its sample.
type exportCase struct {
	*testing.T
	folder    string
	sample    qubo.Sample
	objective float64
}

func newExportCase(t *testing.T) exportCase {
	c := exportCase{T: t, folder: filepath.Join(t.TempDir(), "turbine")}
	c.check(os.CopyFS(c.folder, example.TurbineFS()))
	net, err := tandem.Load(c.folder)
	c.check(err)
	encoding, err := tandem.NewEncoding(t.Context(), net, tandem.Options{})
	c.check(err)
	c.sample, err = encoding.Generate(t.Context(), 1)
	c.check(err)
	result, err := encoding.Decode(c.sample)
	c.check(err)
	c.objective = result.Plans[0].Objective
	return c
}

func (c exportCase) check(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c exportCase) run(want int, command string, args ...string) *bytes.Buffer {
	c.Helper()
	var stdout, stderr bytes.Buffer
	if code := execute(c.Context(), append([]string{command, c.folder}, args...), &stdout, &stderr); code != want {
		c.Fatalf("%s %v: exit code %d, want %d: %s", command, args, code, want, &stderr)
	}
	return &stdout
}

func (c exportCase) decode(want int, sample qubo.Sample, args ...string) tandem.Plan {
	c.Helper()
	path := filepath.Join(c.TempDir(), "sample.txt")
	c.check(os.WriteFile(path, fmt.Append(nil, sample), 0o666))
	result, err := tandem.ReadResult(c.run(want, "decode", append(args, path, "--json")...))
	c.check(err)
	return result.Plans[0]
}

func TestEveryFormatKeepsTheObjective(t *testing.T) {
	c := newExportCase(t)
	for _, format := range qubo.Formats() {
		model, err := qubo.Read(c.run(0, "export", "--format", string(format)), format)
		c.check(err)
		sample := c.sample
		if format == qubo.Gset { // the mirror image of the cut
			sample = nil
			for _, bit := range c.sample {
				sample = append(sample, 1-bit)
			}
			sample = append(sample, 0)
		}
		value, err := model.Value(sample)
		c.check(err)
		if model.Maximize {
			value = -value
		}
		if decoded := c.decode(0, sample, "--format", string(format)).Objective; math.Abs(value-c.objective) > 1e-6 || decoded != c.objective {
			t.Errorf("%s: the value is %v and the decoded objective %v, want %v", format, value, decoded, c.objective)
		}
	}
}

func TestDecodeShowsAnInfeasiblePlan(t *testing.T) {
	c := newExportCase(t)
	const options = 3 // of the root, whose secondary now copies its primary
	copy(c.sample[options:2*options], c.sample)
	if plan := c.decode(exitInfeasible, c.sample); plan.Violations[0].Rule != "two_sites" {
		t.Errorf("the violations are %v", plan.Violations)
	}
	if plan := c.decode(0, c.sample, "--repair"); plan.Status != tandem.Feasible {
		t.Errorf("the repaired plan is %s", plan.Status)
	}
}

func TestDimodGivesAPlanItsObjective(t *testing.T) {
	const script = `
import dimod, json, sys
model = dimod.BQM.from_serializable(json.load(sys.stdin))
low = min(model.vartype.value)
print(model.energy({v: bit or low for v, bit in zip(model.variables, json.loads(sys.argv[1]))}))`
	python, c := testenv.Python(t, "dimod"), newExportCase(t)
	sample, _ := json.Marshal(c.sample)
	for _, domain := range []string{"--ising=false", "--ising"} {
		cmd := exec.CommandContext(t.Context(), python, "-c", script, string(sample))
		cmd.Stdin = c.run(0, "export", "--format", "dimod", domain)
		out, err := cmd.Output()
		c.check(err)
		if energy, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64); err != nil || math.Abs(energy-c.objective) > 1e-6 {
			t.Errorf("%s: dimod's energy is %s, and the objective %v", domain, out, c.objective)
		}
	}
}
