package tandem

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"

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

func sum(x [4]float64) float64 { return x[0] + x[1] + x[2] + x[3] }

// WriteJSON writes the result in the form that ReadResult reads.
func (r *Result) WriteJSON(w io.Writer) error {
	if len(r.Plans) <= 1 {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	}

	// A front can run to many megabytes, so it is written a plan, and a line, at a time.
	rest := *r
	rest.Plans = []Plan{}
	frame, err := json.Marshal(rest)
	if err != nil {
		return err
	}
	head, tail, _ := bytes.Cut(frame, []byte(`"plans":[]`))
	buffered := bufio.NewWriter(w)
	fmt.Fprintf(buffered, "%s\"plans\":[\n", head)
	encoder := json.NewEncoder(buffered)
	for i := range r.Plans {
		if i > 0 {
			buffered.WriteByte(',')
		}
		if err := encoder.Encode(&r.Plans[i]); err != nil {
			return err
		}
	}
	fmt.Fprintf(buffered, "]%s\n", tail)
	return buffered.Flush() // reports any earlier failure to write
}

// ReadResult reads a result written by this or an earlier version. Its errors
// match ErrBadInput.
func ReadResult(reader io.Reader) (*Result, error) {
	var r Result
	decoder := json.NewDecoder(reader)
	if err := decoder.Decode(&r); err != nil {
		return nil, badInput("not a Tandem result: %v", err)
	}
	if _, err := decoder.Token(); err != io.EOF {
		return nil, badInput("not a Tandem result: more text follows it, after byte %d", decoder.InputOffset())
	}
	if r.Format != Format {
		return nil, badInput("the result's format is %q, and this version reads %q", r.Format, Format)
	}
	if len(r.Plans) == 0 {
		return nil, badInput("the result holds no plan")
	}
	if r.Recommended < 0 || r.Recommended >= len(r.Plans) {
		return nil, badInput("the result recommends plan %d of %d", r.Recommended, len(r.Plans))
	}
	for i := range r.Plans {
		if err := r.Network.check(&r.Plans[i]); err != nil {
			return nil, badInput("plans[%d]: %v", i, err)
		}
	}
	if r.Baseline != nil {
		if err := r.Network.check(r.Baseline); err != nil {
			return nil, badInput("baseline: %v", err)
		}
	}
	return &r, nil
}

// check makes sure that a plan's lists line up with the outline's. A result
// may leave out the outline, and then its plans' workshares.
func (o *Outline) check(plan *Plan) error {
	if len(o.Parts) > 0 && len(plan.Parts) != len(o.Parts) {
		return fmt.Errorf("it has %d parts, and the network has %d", len(plan.Parts), len(o.Parts))
	}
	for i, part := range o.Parts {
		if plan.Parts[i].Part != part.Name {
			return fmt.Errorf("parts[%d] is %q, and the network's is %q", i, plan.Parts[i].Part, part.Name)
		}
	}
	if len(plan.Workshares.Sites) != len(o.Sites) || len(plan.Workshares.Suppliers) != len(o.Suppliers) {
		return fmt.Errorf("its workshares do not match the network's %d sites and %d suppliers", len(o.Sites), len(o.Suppliers))
	}
	return nil
}
