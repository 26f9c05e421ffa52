package bound

import (
	"context"
	"iter"
	"slices"

	"github.com/tandem/tandem/internal/problem"
)

var (
	rootStepsT = 600
	stepsT     = 60
	paceT      = float64(0.5)
)

// shared is what workers read during a round. It changes only between rounds.
type shared struct {
	costs   *problem.Costs
	model   *model // nil until the first worker has built it
	history *history
	cutoff  float64 // plans that cost this much or more are of no interest
	prune   bool
}

// worker explores one node at a time. It runs as a coroutine, so that it can
// pause anywhere, even within one pass over a large tree, and lose nothing.
type worker struct {
	*shared
	*ascent

	resume  func() (struct{}, bool)
	stop    func()
	pause   func(struct{}) bool
	stopped bool

	ctx              context.Context
	spent, allowance int // work in this round
	nextCheck        int

	node     *node // nil when idle
	finished bool
	children []*node

	plan       problem.Plan // scratch
	found      problem.Plan // the best feasible plan of this round, if it beats the cutoff
	foundCost  float64
	suggestion problem.Plan // the node's plan that comes nearest to its windows
	excess     float64
}

func newWorker(s *shared) *worker {
	w := &worker{shared: s, foundCost: inf}
	w.resume, w.stop = iter.Pull(w.serveNodes)
	return w
}

// advance works on the node until it is finished, the allowance is used up or
// the context ends.
func (w *worker) advance(ctx context.Context, allowance int) {
	w.ctx, w.spent, w.nextCheck, w.allowance = ctx, 0, 0, allowance
	if ctx.Err() == nil {
		w.resume()
	}
}

// checkEvery is the work between two looks at the context.
const checkEvery = 50_000

func (w *worker) charge(work int) {
	if w.spent += work; w.spent >= w.nextCheck {
		w.check()
	}
}

func (w *worker) check() {
	w.nextCheck = w.spent + checkEvery
	if (w.spent >= w.allowance || w.ctx.Err() != nil) && !w.pause(struct{}{}) {
		panic(abandoned{})
	}
}

// abandoned unwinds a paused worker whose prover is closed.
type abandoned struct{}

func (w *worker) serveNodes(pause func(struct{}) bool) {
	defer func() {
		if r := recover(); r != nil && r != (abandoned{}) {
			panic(r)
		}
	}()
	w.pause = pause
	if w.shared.model == nil {
		m := newModel(w.costs, w.charge)
		w.shared.model, w.history = m, newHistory(m)
		w.node.domain, w.node.prices = m.everything(), make([]float64, len(m.metric))
	}
	w.ascent, w.plan = newAscent(w.shared.model, w.charge), make(problem.Plan, len(w.costs.Parts))
	for more := true; more; more = pause(struct{}{}) {
		w.children, w.finished = w.explore(w.node), true
	}
}

// aim returns the bound at which a node can be dropped.
func (w *worker) aim() float64 { return min(w.cutoff, cutoffFor(w.foundCost), w.ceiling) }

// explore raises the node's bound, and returns its children, if it needs any.
func (w *worker) explore(n *node) []*node {
	w.suggestion, w.excess = nil, inf
	n.prices = slices.Clone(n.prices)
	n.value = inf
	steps, pace := stepsT, paceT
	if n.depth == 0 {
		steps, pace = rootStepsT, 1
	}
	if !w.restrict(n.domain) {
		return nil
	}
	n.value = w.climb(n.prices, steps, pace, func(bound float64) float64 {
		n.bound = max(n.bound, bound)
		w.judge()
		return w.aim()
	})
	room := inf
	if w.prune {
		room = w.aim() - n.value
	}
	if n.value == inf || room <= 0 {
		return nil
	}
	w.evaluate(n.prices)
	w.fix(n.prices, room)
	if !w.restrict(n.domain) {
		return nil
	}
	candidates := w.candidates(w.history)
	if len(candidates) == 0 {
		for s, open := range w.open {
			w.chosen[s] = open[0]
		}
		w.keepIfBetter()
		return nil
	}
	sides := w.divide(n, candidates[0])
	return sides[:]
}

// judge looks at the tree's plan, as a plan to keep or to suggest.
func (w *worker) judge() {
	excess := 0.0
	for h := range w.sacks {
		excess += max(0, w.loads[h]-w.sacks[h].max, w.sacks[h].min-w.loads[h])
	}
	if excess == 0 {
		w.keepIfBetter()
	} else if excess < w.excess {
		if w.suggestion == nil {
			w.suggestion = make(problem.Plan, len(w.parts))
		}
		w.translate(w.chosen, w.suggestion)
		w.excess = excess
	}
}

func (w *worker) keepIfBetter() {
	w.translate(w.chosen, w.plan)
	w.charge(200 + 100*len(w.plan))
	if cost := w.Objective(w.plan); cost < min(w.cutoff, w.foundCost) && w.Feasible(w.plan) {
		w.found, w.foundCost = slices.Clone(w.plan), cost
	}
}
