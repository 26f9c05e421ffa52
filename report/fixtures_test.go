package report_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/internal/table"
	"github.com/tandem/tandem/report"
)

// must stops a test that cannot be set up.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// exampleFront is shared by the tests, which must not change it.
func exampleFront(t testing.TB) *tandem.Result {
	if testing.Short() {
		t.Skip("needs a front of the example")
	}
	return solvedOnce()
}

var solvedOnce = sync.OnceValue(func() *tandem.Result {
	return must(tandem.Front(context.Background(), tandem.Example(), tandem.Options{Grid: 1, Keep: 24}))
})

// written writes a result's files, and returns their folder.
func written(t testing.TB, result *tandem.Result) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	if err := report.WriteDir(dir, result); err != nil {
		t.Fatal(err)
	}
	return dir
}

func readBack(dir string) *tandem.Result {
	file := must(os.Open(filepath.Join(dir, "result.json")))
	defer file.Close()
	return must(tandem.ReadResult(file))
}

// Names that a page or a spreadsheet could take for something other than text.
const (
	markup  = `</script><b>x`
	formula = `=1+1`
	quoted  = `a,"b"`
	comment = `<!--<script>`
	image   = `<img src=x onerror=alert(1)>`
	marker  = `{{script}}`
	builtIn = `__proto__`
)

// awkwardNetwork has three parts, no coordinates, and awkward names throughout.
func awkwardNetwork(t testing.TB) *tandem.Network {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "network")
	err := table.SaveBook(dir, []table.Table{
		{Name: "parts", Header: []string{"part", "parent", "value", "volume", "primary_share"},
			Rows: [][]any{{markup, nil, 5, 1, nil}, {formula, markup, 3, 1, 0.6}, {quoted, formula, 2, 1, nil}}},
		{Name: "sites", Header: []string{"site", "kind", "region", "max_workshare"},
			Rows: [][]any{{formula, "plant", image, 70}, {quoted, "plant", marker, 100}, {markup, "plant", builtIn, 100}}},
		{Name: "suppliers", Header: []string{"supplier", "target_workshare"}, Rows: [][]any{{comment, 60}, {"@" + builtIn, 40}}},
		{Name: "options", Header: []string{"part", "site", "supplier"}, Rows: [][]any{
			{markup, formula, comment}, {markup, quoted, "@" + builtIn},
			{formula, formula, comment}, {formula, markup, "@" + builtIn},
			{quoted, formula, comment}, {quoted, quoted, "@" + builtIn},
		}},
		{Name: "modes", Header: []string{"mode", "capacity"}, Rows: [][]any{{image, 4}}},
		{Name: "lanes", Header: []string{"from", "to", "mode", "co2", "cost", "time", "both_ways"},
			Rows: [][]any{{formula, quoted, image, 10, 70, 3, true}, {quoted, markup, image, 50, 20, 5, true}}},
	}, false)
	if err != nil {
		t.Fatal(err)
	}
	return must(tandem.Load(dir))
}

// awkwardPlans returns a feasible plan of awkwardNetwork, and one that gives the
// site named formula 74% of the work.
func awkwardPlans() (feasible, overLimit []tandem.Sourcing) {
	first := tandem.Source{Site: formula, Supplier: comment}
	overLimit = []tandem.Sourcing{
		{Part: markup, Primary: first, Secondary: tandem.Source{Site: quoted, Supplier: "@" + builtIn}},
		{Part: formula, Primary: first, Secondary: tandem.Source{Site: markup, Supplier: "@" + builtIn}},
		{Part: quoted, Primary: first, Secondary: tandem.Source{Site: quoted, Supplier: "@" + builtIn}},
	}
	feasible = slices.Clone(overLimit)
	feasible[2].Primary, feasible[2].Secondary = feasible[2].Secondary, feasible[2].Primary
	return feasible, overLimit
}

// awkwardResult judges the feasible plan, with the other as its baseline.
func awkwardResult(t testing.TB) (*tandem.Network, *tandem.Result) {
	net := awkwardNetwork(t)
	feasible, overLimit := awkwardPlans()
	result := must(tandem.Evaluate(net, feasible, tandem.Options{Baseline: overLimit}))
	result.Input.Name, result.Warnings = marker, []string{markup}
	result.Plans[0].Binding = []tandem.BindingWindow{{Kind: "site", Name: formula, Side: "max", Limit: 70, Workshare: 62, Gain: result.Plans[0].Objective / 50}}
	return net, result
}

// withTraces copies a result, and gives its plans the traces, the solvers and
// the primary shares of a merged experiment.
func withTraces(result *tandem.Result, steps int) *tandem.Result {
	traced := *result
	traced.Plans = slices.Clone(result.Plans)
	for i := range traced.Plans {
		plan := &traced.Plans[i]
		plan.Solver, plan.PrimaryShare = []tandem.Solver{tandem.IQTS, tandem.HBS}[i%2], 0.5+0.1*float64(i%5)
		for s := range steps {
			fading := math.Exp(-float64(s) / 7)
			plan.Trace = append(plan.Trace, tandem.Step{
				Step: s, Objective: plan.Objective * (1 + fading), KPIs: &plan.KPIs, Energy: new(fading),
				Parameters: map[string]float64{"beta": 1 + math.Sin(float64(i+s)), "gamma": fading},
			})
		}
	}
	return &traced
}
