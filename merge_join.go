package tandem

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// joinShards gathers the plans of one run's results.
func joinShards(results []*Result) *Result {
	// Files may differ in the path of the input or in the seconds left after
	// loading, and what is kept of those must not depend on their order.
	heading := func(r *Result) []byte {
		return asJSON([]any{r.Settings, r.Input, r.Baseline, r.Shards, r.Quantum})
	}
	slices.SortFunc(results, func(a, b *Result) int { return bytes.Compare(heading(a), heading(b)) })
	first := results[0]
	joined := &Result{
		Format: Format, Command: "merge", Input: first.Input, Settings: first.Settings, Scales: first.Scales,
		Network: first.Network, Baseline: first.Baseline, Shards: &Shards{Count: first.shards().Count, Indices: []int{}},
	}
	for _, r := range results {
		if slices.ContainsFunc(results, r.supersededBy) {
			continue
		}
		if !slices.ContainsFunc(r.shards().Indices, func(i int) bool { return slices.Contains(joined.Shards.Indices, i) }) {
			joined.Quantum = addUsage(joined.Quantum, r.Quantum)
		}
		joined.Plans = append(joined.Plans, r.Plans...)
		joined.Shards.Indices = append(joined.Shards.Indices, r.finishedShards()...)
		for _, warning := range r.Warnings {
			if r.Shards == nil || !strings.HasPrefix(warning, missingNote) { // what is missing is counted afresh
				joined.Warnings = append(joined.Warnings, warning)
			}
		}
	}
	joined.Shards.Indices = sortedSet(joined.Shards.Indices)
	joined.Plans = distinctPlans(joined.Plans)
	if first.Settings.Paper != nil { // else it combines several runs, whose instances share numbers
		joined.Plans = slices.CompactFunc(joined.Plans, func(a, b Plan) bool { return a.Instance > 0 && a.Instance == b.Instance })
	}
	return joined
}

// supersededBy reports whether another result has finished all of this one's
// shards, and more than this one has.
func (r *Result) supersededBy(other *Result) bool {
	finished := other.finishedShards()
	return len(finished) > len(r.finishedShards()) && len(r.shards().Indices) > 0 &&
		!slices.ContainsFunc(r.shards().Indices, func(i int) bool { return !slices.Contains(finished, i) })
}

// distinctPlans sorts plans by instance, and within one the best first, and
// drops the repeats.
func distinctPlans(plans []Plan) []Plan {
	order := func(a, b Plan) int {
		x, y := a.KPIs.Array(), b.KPIs.Array()
		if a.Instance > 0 && a.Instance == b.Instance && a.Objective != b.Objective {
			return cmp.Compare(a.Objective, b.Objective)
		}
		if c := cmp.Or(a.Instance-b.Instance, slices.Compare(x[:], y[:])); c != 0 {
			return c
		}
		return cmp.Or(cmp.Compare(*cmp.Or(a.Gap, new(2.0)), *cmp.Or(b.Gap, new(2.0))), bytes.Compare(asJSON(a), asJSON(b)))
	}
	slices.SortFunc(plans, order)
	return slices.CompactFunc(plans, func(a, b Plan) bool { return order(a, b) == 0 })
}

func sortedSet[T cmp.Ordered](values []T) []T {
	slices.Sort(values)
	return slices.Compact(values)
}

const missingNote = "missing or unfinished: "

// missingShards names the shards that a result lacks, with runs of them as
// ranges, or returns "".
func (r *Result) missingShards() string {
	var gaps []string
	next := 0
	for _, held := range append(slices.Clone(r.Shards.Indices), r.Shards.Count) {
		if held > next+2 {
			gaps, next = append(gaps, fmt.Sprintf("%d-%d", next, held-1)), held
		}
		for ; next < held; next++ {
			gaps = append(gaps, fmt.Sprint(next))
		}
		next++
	}
	if len(gaps) == 0 {
		return ""
	}
	noun := "shards "
	if r.Shards.Count-len(r.Shards.Indices) == 1 {
		noun = "shard "
	}
	return fmt.Sprintf("%s%s%s of %d%s", missingNote, noun, strings.Join(gaps, ", "), r.Shards.Count,
		strings.TrimSuffix(" in experiment "+r.Settings.Experiment, " in experiment "))
}

// combineRuns puts the plans of several runs into the first. Of the settings it
// keeps those of the model, and any other that they share.
func combineRuns(runs []*Result) *Result {
	combined := runs[0]
	s := &combined.Settings
	for _, run := range runs[1:] {
		other := run.Settings
		names := slices.Concat(strings.Split(s.Experiment, "+"), strings.Split(other.Experiment, "+"))
		s.Experiment = strings.TrimPrefix(strings.Join(sortedSet(names), "+"), "+")
		s.Solver, s.Seed, s.Seconds = shared(s.Solver, other.Solver), shared(s.Seed, other.Seed), shared(s.Seconds, other.Seconds)
		s.Gap, s.Grid, s.Keep = shared(s.Gap, other.Gap), shared(s.Grid, other.Grid), max(s.Keep, other.Keep)
		s.Version, s.Paper, s.Reference = shared(s.Version, other.Version), nil, cmp.Or(s.Reference, other.Reference)

		combined.Shards, combined.Quantum = nil, addUsage(combined.Quantum, run.Quantum)
		combined.Warnings = append(combined.Warnings, run.Warnings...)
		combined.Plans = append(combined.Plans, run.Plans...)
	}
	combined.Plans, combined.Warnings = distinctPlans(combined.Plans), sortedSet(combined.Warnings)
	return combined
}

// addUsage adds up the circuits of two runs, either of which may have none.
func addUsage(a, b *QuantumUsage) *QuantumUsage {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return &QuantumUsage{
		Backend: cmp.Or(shared(a.Backend, b.Backend), "several"), PlannedCircuits: a.PlannedCircuits + b.PlannedCircuits,
		Circuits: a.Circuits + b.Circuits, Shots: a.Shots + b.Shots, RepairedShots: a.RepairedShots + b.RepairedShots,
		Gates: a.Gates + b.Gates, TwoQubitGates: a.TwoQubitGates + b.TwoQubitGates,
		MaxQubits: max(a.MaxQubits, b.MaxQubits), MaxGates: max(a.MaxGates, b.MaxGates),
		EstimateUSD: a.EstimateUSD + b.EstimateUSD, CostUSD: a.CostUSD + b.CostUSD, ResumedTasks: a.ResumedTasks + b.ResumedTasks,
	}
}

// shared returns the value that both have, or else zero.
func shared[T comparable](a, b T) (value T) {
	if a == b {
		return a
	}
	return value
}
