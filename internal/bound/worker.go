package bound

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/tandem/tandem/internal/problem"
)

var (
	stepsT = float64(2.3)
	capT   = float64(0.02)
	againT = float64(0.03)
	rootT  = float64(1)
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
		w.explore(w.node)
		w.finished = true
	}
}

// aim returns the bound at which a node can be dropped.
func (w *worker) aim() float64 { return min(w.cutoff, cutoffFor(w.foundCost), w.ceiling) }

// explore raises the node's bound, narrows its domain and lists the ways to
// split it. If it can be closed instead, its bound becomes +Inf.
func (w *worker) explore(n *node) {
	w.suggestion, w.excess = nil, inf
	n.value = inf
	if n.open(w.aim()) && w.restrict(n.domain) {
		w.raise(n)
		if w.narrow(n) {
			n.candidates = w.candidates(w.history)
			if len(n.candidates) > 0 {
				return
			}
			for s, open := range w.open {
				w.chosen[s] = open[0]
			}
			w.keepIfBetter()
		}
	}
	n.bound = inf
}

// raise climbs from the node's prices. The root, which starts from none, climbs
// for twice as long again and again, until that no longer pays.
func (w *worker) raise(n *node) {
	share := capT
	if n.depth == 0 {
		share *= 2 * rootT
	}
	visit := func(bound float64) (rise float64) {
		n.bound = max(n.bound, bound)
		w.judge()
		return w.rise(bound, share)
	}
	steps := 15 + int(min(stepsT*math.Sqrt(float64(len(n.prices))), 200))
	n.value = w.climb(n.prices, steps, visit)
	for n.depth == 0 && n.value < w.aim() && steps < 5000 {
		before := n.value
		steps, share = 2*steps, share*0.6
		n.value = w.climb(n.prices, steps, visit)
		if n.value-before <= againT*w.rise(n.value, capT) {
			break
		}
	}
	n.bound = max(n.bound, n.value)
}

// rise returns how far above a bound to aim: at most a share of the optimum, as
// far as that can be guessed, since the best plan known may be poor.
func (w *worker) rise(bound, share float64) float64 {
	room := w.aim() - bound
	if w.ceiling == costless && room > 0 {
		return 1 // with no costs, prices have no scale
	}
	return min(room, share*max(bound, min(w.aim(), w.ceiling/10)))
}

// narrow rules out what the node's prices show to be too dear, and reports
// whether anything is left.
func (w *worker) narrow(n *node) bool {
	room := inf
	if w.prune {
		room = w.aim() - n.value
	}
	if n.value == inf || room <= 0 {
		return false
	}
	w.evaluate(n.prices)
	w.fix(n.prices, room)
	return w.restrict(n.domain)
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
