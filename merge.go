package tandem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tandem/tandem/internal/pareto"
)

// MergeOptions control Merge. The zero value gives the defaults.
type MergeOptions struct {
	// Combine admits different runs of one problem: other solvers, seeds,
	// grids or experiments. The network and the model must still be the same.
	Combine bool

	// RequireAll makes a missing shard an error instead of a warning.
	RequireAll bool

	// Keep and Reference, if set, replace those of the results.
	Keep      int
	Reference *[4]float64

	// Names are what messages call the results; their positions if nil.
	Names []string
}

// Merge joins the shards of a run. Fronts become one front, and experiments
// keep one plan for each instance. Neither the order of the results nor a
// repeat matters. A front is thinned only once no shard is missing, so merging
// in stages gives the same plans as merging at once.
//
// Results of different networks or settings are refused, with an error that
// matches ErrBadInput.
func Merge(results []*Result, options MergeOptions) (*Result, error) {
	if err := options.check(results); err != nil {
		return nil, err
	}
	runs := map[string][]*Result{}
	for _, r := range results {
		key := string(asJSON(r.runTraits()))
		runs[key] = append(runs[key], r)
	}
	var joined []*Result
	var missing []string
	for _, key := range slices.Sorted(maps.Keys(runs)) {
		run := joinShards(runs[key])
		joined = append(joined, run)
		if note := run.missingShards(); note != "" {
			missing = append(missing, note)
		}
	}
	if options.RequireAll && len(missing) > 0 {
		return nil, badInput("%s", strings.Join(missing, "; "))
	}

	merged := combineRuns(joined)
	merged.Warnings = append(merged.Warnings, missing...)
	merged.Settings.Keep = cmp.Or(options.Keep, merged.Settings.Keep)
	merged.Settings.Reference = cmp.Or(options.Reference, merged.Settings.Reference)
	if merged.Settings.Experiment == "" {
		merged.keepFront(len(missing) == 0 || options.Keep > 0)
	}
	merged.summarise(merged.Settings.Reference)
	return merged, nil
}

func (o MergeOptions) check(results []*Result) error {
	if _, err := (Options{Keep: o.Keep, Reference: o.Reference}).resolved(); err != nil {
		return err
	}
	if len(results) == 0 {
		return badInput("there is no result to merge")
	}
	name := func(i int) string {
		if i < len(o.Names) {
			return o.Names[i]
		}
		return fmt.Sprint("result ", i+1)
	}
	for i, r := range results {
		if err := r.mergeable(); err != nil {
			return badInput("%s cannot be merged: %v", name(i), err)
		}
		if other := r.modelTraits().differences(results[0].modelTraits()); len(other) > 0 {
			return badInput("%s and %s solve different problems; they differ in: %s", name(0), name(i), strings.Join(other, ", "))
		}
		if other := r.runTraits().differences(results[0].runTraits()); len(other) > 0 && !o.Combine {
			return badInput("%s and %s come from different runs; they differ in: %s. To join them all the same, ask to combine them (--combine)",
				name(0), name(i), strings.Join(other, ", "))
		}
	}
	return nil
}

// maxShards is far above any scheduler's array, and bounds what a damaged
// result can make Merge count through.
const maxShards = 1 << 24

func (r *Result) mergeable() error {
	switch {
	case r == nil || len(r.Plans) == 0:
		return fmt.Errorf("it holds no plan")
	case r.Input.Fingerprint == "":
		return fmt.Errorf("it does not identify its network")
	case slices.ContainsFunc(r.Plans, func(p Plan) bool { return p.Status == Infeasible }):
		return fmt.Errorf("it holds an infeasible plan")
	}
	s := r.shards()
	if s.Count < 1 || s.Count > maxShards || slices.ContainsFunc(s.Indices, func(i int) bool { return i < 0 || i >= s.Count }) {
		return fmt.Errorf("it claims shards %v of %d", s.Indices, s.Count)
	}
	return nil
}

// modelTraits decide which plans are feasible, and what their figures mean.
func (r *Result) modelTraits() traits {
	s := r.Settings
	t := traitsOf(r.Input, Settings{PrimaryShare: s.PrimaryShare, Flow: s.Flow, MaxChanges: s.MaxChanges, Pins: s.Pins, Caps: s.Caps})
	t["scales"] = asJSON(r.Scales)
	if r.Baseline != nil {
		var sources [][2]Source
		for _, part := range r.Baseline.Parts {
			sources = append(sources, [2]Source{part.Primary, part.Secondary})
		}
		t["baseline"] = asJSON(sources)
	}
	return t
}

// runTraits are the same for the shards of one run.
func (r *Result) runTraits() traits {
	t := traitsOf(r.Input, r.Settings)
	t["number of shards"] = asJSON(r.shards().Count)
	t["backend"] = asJSON(cmp.Or(r.Quantum, &QuantumUsage{Backend: builtInBackend}).Backend)
	return t
}

// shards takes an undivided run for the only shard of one.
func (r *Result) shards() Shards { return *cmp.Or(r.Shards, &Shards{Count: 1, Indices: []int{0}}) }

// finishedShards leaves out a shard that was interrupted.
func (r *Result) finishedShards() []int {
	if r.Interrupted {
		return nil
	}
	return r.shards().Indices
}

// keepFront drops the dominated plans, and thins the rest if asked to.
func (r *Result) keepFront(thin bool) {
	var front pareto.Archive[Plan] // keeps their order
	for _, plan := range r.Plans {
		front.Add(plan.KPIs.Array(), plan)
	}
	if thin {
		front.Retain(pareto.Thin(front.Points, cmp.Or(r.Settings.Keep, defaultKeep), referenceFor(front.Points, r.Settings.Reference)))
	}
	r.Plans = front.Items
}
