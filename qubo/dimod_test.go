package qubo_test

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"slices"
	"testing"

	"github.com/tandem/tandem/internal/ising/isingtest"
	"github.com/tandem/tandem/internal/testenv"
	"github.com/tandem/tandem/qubo"
)

// dimodScript takes pairs of texts, JSON and COO. For each it prints the energies
// of every state under either, and the JSON as dimod itself writes it.
const dimodScript = `
import json, sys, dimod, dimod.serialization.coo as coo

def energies(bqm, order):
    values = sorted(bqm.vartype.value)
    states = [{v: values[k >> i & 1] for i, v in enumerate(order)} for k in range(2 ** len(order))]
    return [float(bqm.energy(state)) for state in states]

answers = []
for text, lines in json.load(sys.stdin):
    bqm, terms = dimod.BQM.from_serializable(json.loads(text)), coo.loads(lines)
    terms.offset = bqm.offset
    answers.append({
        "JSON": energies(bqm, json.loads(text)["variable_labels"]),
        "COO": energies(terms, range(len(bqm.variables))),
        "Again": bqm.to_serializable(),
    })
json.dump(answers, sys.stdout)
`

func TestDimodComputesTheSameEnergies(t *testing.T) {
	python := testenv.Python(t, "dimod")
	var models []*qubo.Model
	var texts [][2]string
	for seed := range uint64(10) {
		m := randomModel(seed, int(seed/2), 0.8)
		m.Maximize = false
		if len(m.Linear) == 4 {
			m.Names = []string{"a\n0 1 5", "b vartype=INTEGER", "c", "Å"} // in the order that dimod sorts them
			m.Linear[0], m.Linear[1], m.Linear[2] = 1e-7, 0, 1e3
		}
		models = append(models, m)
		texts = append(texts, [2]string{write(t, m, qubo.Dimod), write(t, m, qubo.COO)})
	}
	input, _ := json.Marshal(texts)
	var stderr bytes.Buffer
	cmd := exec.Command(python, "-c", dimodScript)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &stderr
	output, err := cmd.Output()
	var answers []struct {
		JSON, COO []float64
		Again     json.RawMessage
	}
	if err != nil || json.Unmarshal(output, &answers) != nil {
		t.Fatalf("%v: %s", err, &stderr)
	}
	for k, m := range models {
		again, err := qubo.Read(bytes.NewReader(answers[k].Again), qubo.Dimod)
		if err != nil {
			t.Fatal(err)
		}
		for name, got := range map[string][]float64{"JSON": answers[k].JSON, "COO": answers[k].COO, "read back": values(t, again)} {
			if want := values(t, m); !slices.EqualFunc(got, want, isingtest.Close) {
				t.Errorf("model %d, %s: energies %v, want %v", k, name, got, want)
			}
		}
	}
}
