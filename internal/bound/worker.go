package bound

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/tandem/tandem/internal/problem"
)

var (
	stepsT  = float64(0.8)
	capT    = float64(0.015)
	againT  = float64(0.08)
	rootT   = float64(0.12)
	upT     = float64(0.5)
	shrinkT = float64(0.5)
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
	w.resume, w.stop = iter.Pull(func(pause func(struct{}) bool) {
		w.pause = pause
		untilAbandoned(w.serveNodes)
	})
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

// abandoned is the panic by which a spend function ends the work that calls it,
// however deep that is. It never leaves the package.
type abandoned struct{}

func untilAbandoned(work func()) {
	defer func() {
		if r := recover(); r != nil && r != (abandoned{}) {
			panic(r)
		}
	}()
	work()
}

func (w *worker) serveNodes() {
	if w.shared.model == nil {
		m := newModel(w.costs, w.charge)
		w.shared.model, w.history = m, newHistory(m)
		w.node.domain, w.node.prices = m.everything(), make([]float64, len(m.metric))
	}
	w.ascent, w.plan = newAscent(w.shared.model, w.charge), make(problem.Plan, len(w.costs.Parts))
	for more := true; more; more = w.pause(struct{}{}) {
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
		if n.depth == 0 {
			w.raiseRoot(n)
		} else {
			w.raise(n, w.steps(), capT)
		}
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

// raise climbs from the node's prices.
func (w *worker) raise(n *node, steps int, share float64) {
	n.value = w.climb(n.prices, steps, func(bound float64) (rise float64) {
		n.bound = max(n.bound, bound)
		w.judge()
		return w.rise(bound, share)
	})
	n.bound = max(n.bound, n.value)
}

// raiseRoot starts from no prices. It repeats short climbs with long steps while
// they gain much, then longer and finer ones until those no longer pay.
func (w *worker) raiseRoot(n *node) {
	steps, share := w.steps(), rootT
	w.raise(n, steps, share)
	for n.value < w.aim() && steps < 5000 {
		before, rise := n.value, w.rise(n.value, share)
		w.raise(n, steps, share)
		gain := n.value - before
		if steps > 4*w.steps() && gain <= againT*w.rise(n.value, capT) {
			break
		}
		if gain > upT*rise {
			steps += steps / 8
			continue
		}
		steps, share = 2*steps, shrinkT*rise/w.magnitude(before)
	}
}

// steps is the length of a climb from prices that are nearly right.
func (m *model) steps() int { return 15 + int(min(stepsT*math.Sqrt(float64(len(m.metric))), 200)) }

// rise returns how far above a bound to aim: at most a share of the optimum, as
// far as that can be guessed, since the best plan known may be poor.
func (w *worker) rise(bound, share float64) float64 {
	room := w.aim() - bound
	if w.ceiling == costless && room > 0 {
		return 1 // with no costs, prices have no scale
	}
	return min(room, share*w.magnitude(bound))
}

func (w *worker) magnitude(bound float64) float64 { return max(bound, min(w.aim(), w.ceiling/10)) }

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
