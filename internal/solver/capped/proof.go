package capped

import (
	"context"
	"math"
	"slices"

	"github.com/tandem/tandem/internal/problem"
)

// Prover returns a number that no plan's objective is below, caps aside. It
// may stop as soon as that number exceeds enough.
type Prover func(ctx context.Context, costs *problem.Costs, enough float64) float64

// Relaxation prices the caps instead of enforcing them. A plan within the caps
// has an objective of at least objective + Σ multiplier × (figure − cap), and
// that is a weighted sum of KPIs, less a constant.
type Relaxation struct {
	Weights       problem.Weights
	scale, offset float64
}

// Relax prices the caps whose figures are multiples of a KPI, and drops the
// others. With zero weights, a positive Bound proves that no plan meets the
// caps. It reports false if nothing at all is left to weigh.
func Relax(p *problem.Problem, w problem.Weights, caps []Cap, multipliers []float64) (r Relaxation, ok bool) {
	for j, c := range caps {
		if c.exact(p) {
			w[c.KPI()] += multipliers[j]
			r.offset += multipliers[j] * c.limit() / c.unit(p)
		}
	}
	if r.scale = w[0] + w[1] + w[2] + w[3]; r.scale == 0 {
		return r, false
	}
	r.Weights = w.Normalised()
	return r, true
}

// Bound turns a bound under the relaxation's weights into one on every plan
// within the caps, by whatever routes it travels.
func (r Relaxation) Bound(relaxed float64) float64 { return r.scale*relaxed - r.offset }

// Relaxed is the inverse of Bound.
func (r Relaxation) Relaxed(bound float64) float64 { return (bound + r.offset) / r.scale }

// Floor returns a number that the capped figure of no plan is below, and
// whether it is above the cap.
func Floor(ctx context.Context, p *problem.Problem, c Cap, prove Prover) (floor float64, above bool) {
	if c.Figure == LeadTime {
		floor = leastLeadTime(p)
		return floor, floor > c.limit()
	}
	if !c.exact(p) {
		p = conserving(p)
	}
	var w problem.Weights
	w[c.KPI()] = 1
	floor = c.unit(p) * prove(ctx, p.Costs(w), c.limit()/c.unit(p))
	return floor, floor > c.limit()
}

// Conflict reports whether it can prove that no plan meets all the caps at
// once, by weighing them with the multipliers that a search ended on.
func Conflict(ctx context.Context, p *problem.Problem, caps []Cap, multipliers []float64, prove Prover) bool {
	if !slices.ContainsFunc(caps, func(c Cap) bool { return c.Figure < problem.Workshare }) {
		p = conserving(p) // none of the caps depends on the flow
	}
	r, ok := Relax(p, problem.Weights{}, caps, multipliers)
	return ok && prove(ctx, p.Costs(r.Weights), r.Relaxed(0)) > r.Relaxed(0)
}

// conserving returns the problem under the split flow. It has the same plans,
// and its first two KPIs are the per-product figures, scaled.
func conserving(p *problem.Problem) *problem.Problem {
	settings := p.Settings
	settings.SplitFlow = true
	return problem.New(p.Net, settings)
}

// leastLeadTime bounds the lead time from below: it sends everything by the
// fastest route, ignores the windows, and lets each source of a part choose
// its children's sources for itself.
func leastLeadTime(p *problem.Problem) float64 {
	fastest := p.Route(problem.Weights{problem.Time: 1})
	supplied := make([][]float64, len(p.Parts)) // by slot: when all children are there
	for i := range supplied {
		supplied[i] = make([]float64, len(p.Parts[i].Sites))
	}
	made := func(i int, option *problem.Option) float64 {
		return supplied[i][option.Slot] + p.Net.Options[option.Index].Time
	}
	for _, i := range slices.Backward(p.Order[1:]) {
		part := &p.Parts[i]
		for slot := range supplied[part.Parent] {
			arrival := func(option *problem.Option) float64 {
				if !part.Linked[option.Slot*len(supplied[part.Parent])+slot] {
					return math.Inf(1)
				}
				return made(i, option) + journey(p, fastest, i, option.Slot, slot)
			}
			supplied[part.Parent][slot] = max(supplied[part.Parent][slot], earliest(p, i, arrival))
		}
	}
	root := p.Order[0]
	return earliest(p, root, func(option *problem.Option) float64 { return made(root, option) })
}

// earliest returns the first time at which every source of a part that one
// source of its parent waits for can have arrived.
func earliest(p *problem.Problem, i int, arrival func(*problem.Option) float64) float64 {
	part := &p.Parts[i]
	tied := part.Immobile && part.Level > 0
	if tied && part.Share[problem.Secondary] == 0 {
		return 0 // the parent's secondary does not wait for it
	}
	first, second, zone := math.Inf(1), math.Inf(1), -1 // second is the best in another zone
	for o := range part.Options {
		option := &part.Options[o]
		switch t := arrival(option); {
		case option.Zone == zone:
			first = min(first, t)
		case t < first:
			first, second, zone = t, first, option.Zone
		default:
			second = min(second, t)
		}
	}
	if tied || part.Single || part.Share[problem.Secondary] == 0 {
		return first
	}
	return second
}
