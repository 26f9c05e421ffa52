package network_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tandem/tandem/internal/example"
	"github.com/tandem/tandem/internal/network"
	"github.com/tandem/tandem/internal/table"
)

const turbinePlan = `Part;Primary site;Primary supplier;Secondary site;Secondary supplier
bearing;Bremen;Alder;;
Turbine;GDAŃSK;Alder;Cádiz;Birch
Nacelle;Gdańsk;Alder;Cádiz;Birch
Blade;Évora;Birch;Bremen;Alder
Gearbox;Bremen;Birch;Århus;Cedar
`

func TestReadPlan(t *testing.T) {
	got, _, err := network.ReadPlan(write(t, "today.csv", turbinePlan), example.Turbine())
	if want := [][2]int{{0, 1}, {3, 4}, {9, 6}, {15, 12}, {14, 14}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
}

func TestPlanErrors(t *testing.T) {
	for _, c := range [][3]string{
		{"bearing;Bremen;Alder;;\n", "", `column part: the plan has no row for "Bearing"`},
		{";;\n", ";;\nBearing;Bremen;Alder\n", `row 3, column part: duplicate part "Bearing", first in row 2`},
		{"Évora", "Evora", `row 5, column primary_site: unknown site "Evora"; did you mean "Évora"?`},
		{"Bremen;Birch", "Bremen;Cedar", `"Cedar" cannot make "Gearbox" at "Bremen": the options there are "Alder", "Birch"`},
		{"Århus", "Port", "column secondary_site: " + `"Cedar" cannot make "Gearbox" at "Port": the part has no option at this site`},
		{";;\n", ";Århus;\n", "column secondary_supplier: the secondary source has a site but no supplier"},
	} {
		_, _, err := network.ReadPlan(write(t, "p.csv", strings.Replace(turbinePlan, c[0], c[1], 1)), example.Turbine())
		expectIssues(t, errorsIn(err), c[2])
	}
}

func TestPlanUnderAScenario(t *testing.T) {
	net, path := mustApply(t, example.Turbine(), "sites,Évora,closed,yes"), write(t, "p.csv", turbinePlan)
	_, _, err := network.ReadPlan(path, net)
	expectIssues(t, errorsIn(err), "the scenario closes this option")
	if _, _, err := network.ReadPlan(path, net.Unedited); err != nil {
		t.Error(err)
	}
}

func TestPlanReadsBack(t *testing.T) {
	net := awkward(t).load(t)
	want := [][2]int{{1, 0}, {4, 3}, {8, 6}, {10, 11}, {12, 13}, {15, 15}, {19, 18}, {20, 22}}
	for _, name := range []string{"p.csv", "p.xlsx"} {
		path := filepath.Join(t.TempDir(), name)
		if err := table.Save(path, net.PlanTable(want)); err != nil {
			t.Fatal(err)
		}
		if got, _, err := network.ReadPlan(path, net); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v (%v)", name, got, err)
		}
	}
}

func TestNames(t *testing.T) {
	names := example.Turbine().Names()
	part, _ := names.Part(" gearbox")
	site, _ := names.Site("CÁDIZ")
	mode, _ := names.Mode("van")
	region, _ := names.Region("south")
	if part != 3 || site != 2 || mode != 2 || region != "South" {
		t.Errorf("got %d, %d, %d and %s", part, site, mode, region)
	}
	_, err := names.Supplier("Brich")
	expectIssues(t, errorsIn(err), `unknown supplier "Brich"; did you mean "Birch"?`)
}
