// Package bound proves how good a plan is. It finds a lower bound on the
// objective of every feasible plan, and raises it by branch and bound until it
// meets the best plan known, or shows that there is none. docs/proofs.md
// explains the method.
package bound

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tandem/tandem/internal/problem"
)

// Second is about the work that one core does in a second.
const Second = 500_000_000

// Tolerance is the share of a plan's objective by which another may be better
// when the plan is called optimal.
const Tolerance = 1e-9

const (
	roundWork      = Second / 200 // for each worker, between two meetings
	maxWorkers     = 16
	workerMemory   = 128 << 20 // bytes, for all workers together
	queueMemory    = 192 << 20 // bytes; beyond it the search goes depth first
	maxSuggestions = 8
)

// Settings direct a Prover. The zero value proves optimality on all cores.
type Settings struct {
	Threads int
	Gap     float64 // stop once the bound is within this share of the best objective
}

// Prover is a proof in progress. Its course depends on the calls made and the
// work given, and not on the number of threads. It is not safe for concurrent
// use.
type Prover struct {
	shared
	settings  Settings
	workers   []*worker
	queue     queue
	expanding []*expansion
	waiting   []*node // for a worker to explore them
	root      *node
	spent     int64 // work
	explored  int

	best        problem.Plan
	bestCost    float64
	suggestions []problem.Plan
}

// New starts a proof, and leaves all the work to Run. Costs must not be
// negative. Call Close when done.
func New(costs *problem.Costs, settings Settings) *Prover {
	if settings.Threads <= 0 {
		settings.Threads = runtime.GOMAXPROCS(0)
	}
	p := &Prover{shared: shared{costs: costs, cutoff: inf, prune: true}, settings: settings, bestCost: inf}
	p.root = &node{}
	p.waiting = []*node{p.root}
	return p
}

// Close releases the prover's goroutines. Run must not be called after it.
func (p *Prover) Close() {
	for _, w := range p.workers {
		w.stop()
	}
}

// Offer gives the prover a plan to measure against, and reports whether it is
// feasible and the best so far. A good plan makes the proof much shorter.
func (p *Prover) Offer(plan problem.Plan) bool {
	if len(plan) != len(p.costs.Parts) || !p.costs.Feasible(plan) {
		return false
	}
	cost := p.costs.Objective(plan)
	if cost >= p.bestCost {
		return false
	}
	p.best, p.bestCost = slices.Clone(plan), cost
	if p.prune {
		p.cutoff = cutoffFor(cost)
		p.queue.drop(p.cutoff)
	}
	return true
}

func cutoffFor(objective float64) float64 { return objective * (1 - Tolerance) }

// Meets reports whether a lower bound proves that an objective is optimal.
func Meets(lower, objective float64) bool { return lower >= cutoffFor(objective) }

// Best returns the best plan offered or found and its objective, or nil and
// +Inf. The plan must not be changed.
func (p *Prover) Best() (problem.Plan, float64) { return p.best, p.bestCost }

// Bound returns a value that no feasible plan is below, to within Tolerance.
// It never falls, and is +Inf once there is proved to be no plan.
func (p *Prover) Bound() float64 {
	bound := p.queue.lowest()
	if p.explored == 0 {
		bound = p.root.bound
	}
	for _, e := range p.expanding {
		bound = min(bound, e.parent.bound)
	}
	if bound >= p.cutoff {
		return p.bestCost
	}
	return min(bound, p.bestCost)
}

// Proved reports whether the proof is complete: Best is optimal, or it is nil
// and there is no plan.
func (p *Prover) Proved() bool { return p.Bound() == p.bestCost }

// Done reports whether the proof is complete or within the gap asked for.
func (p *Prover) Done() bool {
	return p.Proved() || p.best != nil && p.bestCost-p.Bound() <= p.settings.Gap*p.bestCost
}

// Suggestions returns a few plans from the nodes explored since the last call.
// They are cheap and connected and keep the sourcing rules and pins, but they
// break windows: starting points for a search.
func (p *Prover) Suggestions() []problem.Plan {
	plans := p.suggestions
	p.suggestions = nil
	return plans
}

// Run continues the proof until it is Done, about so much work is spent, or
// the context ends.
func (p *Prover) Run(ctx context.Context, work int64) {
	for work > 0 && !p.Done() && ctx.Err() == nil {
		busy := p.assign()
		p.round(ctx, busy, int(min(roundWork, work/int64(len(busy))+1)))
		for _, w := range busy {
			work -= int64(w.spent)
			p.spent += int64(w.spent)
			p.collect(w)
		}
	}
}

// assign gives nodes to idle workers, and returns all that have one. The team
// grows with the queue, so that few nodes are split out of turn.
func (p *Prover) assign() (busy []*worker) {
	team := 1
	if p.explored > 0 {
		team = min(2+p.queue.len()/4, maxWorkers, max(2, workerMemory/p.model.workerBytes()))
	}
	for len(p.workers) < team {
		p.workers = append(p.workers, newWorker(&p.shared))
	}
	for k, w := range p.workers {
		if w.node == nil && k < team {
			w.node = p.next()
		}
		if w.node != nil {
			busy = append(busy, w)
		}
	}
	return busy
}

// next returns a node to explore, or nil.
func (p *Prover) next() *node {
	if len(p.waiting) == 0 && p.queue.len() > 0 {
		n := p.queue.pop()
		e := &expansion{parent: n, untried: n.candidates, trials: minTrialsT + int(trialsT)/(4+p.queue.len())}
		p.expanding = append(p.expanding, e)
		e.start(p.model, p.history)
		p.waiting = append(p.waiting, e.sides[:]...)
	}
	if len(p.waiting) == 0 {
		return nil
	}
	n := p.waiting[0]
	p.waiting = slices.Delete(p.waiting, 0, 1)
	return n
}

// round lets each worker spend its allowance.
func (p *Prover) round(ctx context.Context, busy []*worker, allowance int) {
	var next atomic.Int32
	share := func() {
		for k := int(next.Add(1)) - 1; k < len(busy); k = int(next.Add(1)) - 1 {
			busy[k].advance(ctx, allowance)
		}
	}
	var helpers sync.WaitGroup
	for range min(p.settings.Threads, len(busy)) - 1 {
		helpers.Go(share)
	}
	share()
	helpers.Wait()
}

// collect takes over what a worker has found.
func (p *Prover) collect(w *worker) {
	if w.found != nil {
		p.Offer(w.found)
		w.found, w.foundCost = nil, inf
	}
	if !w.finished {
		return
	}
	n := w.node
	w.node, w.finished = nil, false
	p.explored++
	if w.suggestion != nil && n.open(p.cutoff) {
		p.suggestions = append(p.suggestions[max(0, len(p.suggestions)+1-maxSuggestions):], w.suggestion)
	}
	e := n.origin
	if e == nil {
		p.keep(n)
		return
	}
	if e.waiting--; e.waiting > 0 {
		return
	}
	if e.judge(p.history, min(p.cutoff, p.model.ceiling)) {
		e.start(p.model, p.history)
		p.waiting = append(p.waiting, e.sides[:]...)
		return
	}
	p.expanding = slices.DeleteFunc(p.expanding, func(other *expansion) bool { return other == e })
	for _, side := range e.best {
		side.bound = max(side.bound, e.parent.bound)
		p.keep(side)
	}
}

// keep queues an explored node, unless it is closed.
func (p *Prover) keep(n *node) {
	if n.open(p.cutoff) {
		// Without a plan nothing can be dropped for its cost, so dive for one.
		p.queue.push(n, p.best == nil || p.queue.len()*p.model.nodeBytes() > queueMemory)
	}
}

func (m *model) nodeBytes() int { return 200 + len(m.choices) + len(m.states) + 8*len(m.metric) }

func (m *model) workerBytes() int {
	return 1000 + 100*len(m.choices) + 16*m.cells + 16*len(m.states) + 64*len(m.metric)
}

// Infeasible reports whether so much work proves that the problem has no plan.
// It stops at the first plan that it finds.
func Infeasible(ctx context.Context, p *problem.Problem, work int64) bool {
	free := &problem.Routing{Transport: make([][][3]float64, len(p.Parts))}
	for i := range p.Parts {
		free.Transport[i] = make([][3]float64, len(p.Parts[i].Linked))
	}
	prover := New(p.CostsOver(free, problem.Weights{}), Settings{Threads: 1})
	defer prover.Close()
	prover.Run(ctx, work)
	return prover.Bound() == inf
}
