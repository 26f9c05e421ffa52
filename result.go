package tandem

import (
	"math"

	"github.com/tandem/tandem/internal/pareto"
)

// Format names the version of a Result's JSON form.
const Format = "tandem/1"

// Result is what a run found. It holds enough of the network to be shown
// without it, and the settings that repeat the run.
type Result struct {
	Format   string   `json:"format"`
	Command  string   `json:"command"` // solve, front, eval, experiment or merge
	Input    Input    `json:"input"`
	Settings Settings `json:"settings"`
	Scales   KPIs     `json:"scales"` // what each KPI was divided by
	Network  Outline  `json:"network"`
	Plans    []Plan   `json:"plans"`

	// Recommended indexes Plans: the compromise of a front, or the only plan.
	Recommended int `json:"recommended"`

	Hypervolume *Hypervolume  `json:"hypervolume,omitempty"` // with more than one plan
	Baseline    *Plan         `json:"baseline,omitempty"`    // today's plan, if one was given
	Shards      *Shards       `json:"shards,omitempty"`
	Quantum     *QuantumUsage `json:"quantum,omitempty"`
	Interrupted bool          `json:"interrupted,omitempty"` // the search was cancelled
	Warnings    []string      `json:"warnings,omitempty"`
}

// Input identifies the network of a result.
type Input struct {
	Name        string `json:"name"`               // the path it was loaded from, or "example"
	Fingerprint string `json:"fingerprint"`        // SHA-256 of the content, scenario included
	Scenario    []Edit `json:"scenario,omitempty"` // the edits applied over it
	Invented    bool   `json:"invented,omitempty"` // the figures are not real, as in the example
}

// Settings are the Options of a run, with the defaults filled in.
type Settings struct {
	Version      string        `json:"version"` // of Tandem
	Solver       Solver        `json:"solver,omitempty"`
	Experiment   string        `json:"experiment,omitempty"`
	Seed         uint64        `json:"seed"`
	Seconds      float64       `json:"seconds,omitempty"` // the time limit; absent for fixed work
	PrimaryShare float64       `json:"primary_share"`
	Flow         Flow          `json:"flow"`
	Gap          float64       `json:"gap,omitempty"`
	Grid         int           `json:"grid,omitempty"`
	Keep         int           `json:"keep,omitempty"`
	Reference    *[4]float64   `json:"reference,omitempty"` // only if the user chose it
	MaxChanges   *int          `json:"max_changes,omitempty"`
	Pins         []Pin         `json:"pins,omitempty"`
	Caps         []Cap         `json:"caps,omitempty"`
	Paper        *PaperOptions `json:"paper,omitempty"`
}

// Outline is the part of a network that a report needs.
type Outline struct {
	Parts     []Part     `json:"parts"`
	Sites     []Site     `json:"sites"`
	Suppliers []Supplier `json:"suppliers"`
}

// Part is a node of the product tree.
type Part struct {
	Name         string  `json:"part"`
	Parent       string  `json:"parent,omitempty"`
	Value        float64 `json:"value"` // percent of the whole product
	PrimaryShare float64 `json:"primary_share"`
	Immobile     bool    `json:"immobile,omitempty"`
}

// Site is a plant or a warehouse. Workshares are in percent.
type Site struct {
	Name         string   `json:"site"`
	Kind         string   `json:"kind"` // plant or warehouse
	Region       string   `json:"region"`
	Lat          *float64 `json:"lat,omitempty"`
	Lon          *float64 `json:"lon,omitempty"`
	MinWorkshare float64  `json:"min_workshare"`
	MaxWorkshare float64  `json:"max_workshare"`
	Closed       bool     `json:"closed,omitempty"`
}

// Supplier is a company that makes parts. Workshares are in percent.
type Supplier struct {
	Name            string   `json:"supplier"`
	MinWorkshare    float64  `json:"min_workshare"`
	TargetWorkshare *float64 `json:"target_workshare,omitempty"`
	MaxWorkshare    float64  `json:"max_workshare"`
	Closed          bool     `json:"closed,omitempty"`
}

// Hypervolume is the volume of KPI space that a result's plans dominate, up to
// the reference point. Larger is better.
type Hypervolume struct {
	Reference [4]float64 `json:"reference"`
	Value     float64    `json:"value"`
}

// Shards says which parts of a divided run a result holds.
type Shards struct {
	Count   int   `json:"count"`
	Indices []int `json:"indices"`
}

// Best returns the index of the plan that is lowest in each KPI, in the order
// CO2, cost, time, workshare. Of equals it takes the least sum of KPIs.
func (r *Result) Best() [4]int { return pareto.Best(r.points()) }

// OffTarget returns a plan's workshare KPI in real units: the root mean square
// of the suppliers' distances from their targets, in percentage points.
func (r *Result) OffTarget(plan *Plan) float64 {
	targets := 0.0
	for _, supplier := range r.Network.Suppliers {
		if supplier.TargetWorkshare != nil {
			targets++
		}
	}
	return math.Sqrt(plan.KPIs.Workshare * r.Scales.Workshare / max(1, targets))
}

func sum(x [4]float64) float64 { return x[0] + x[1] + x[2] + x[3] }
