package direct

import (
	"context"
	"math"
	"slices"
)

// worker is one thread's state and scratch space. Its tasks each return a plan.
type worker struct {
	*state
	active []int32 // the nodes that annealing starts its moves from
	draft  []int32
	marked []bool
	kicked []int32
}

func newWorker(m *model) *worker {
	n := len(m.nodes)
	return &worker{state: newState(m), active: make([]int32, 0, n), draft: make([]int32, n), marked: make([]bool, n)}
}

// mend returns the plan within the hard rules that is nearest to a wanted one,
// or a random one if that is nil. It returns nil if there is none.
func (w *worker) mend(wanted []int32) []int32 {
	if wanted == nil {
		wanted = slices.Repeat([]int32{-1}, len(w.nodes))
	}
	if w.lawful(wanted) {
		return wanted
	}
	return w.nearest(wanted, &w.rng)
}

// outcome is the best feasible plan since the last load, or else the current one.
func (w *worker) outcome() *member {
	if !math.IsInf(w.bestObjective, 1) {
		copy(w.choice, w.best)
	}
	w.recount()
	return &member{slices.Clone(w.choice), w.layout(w.choice), w.objective, w.excess()}
}

func (w *worker) activateAll() {
	w.active = w.active[:0]
	for x := range w.nodes {
		w.active = append(w.active, int32(x))
	}
}

// fresh anneals a random plan from the highest temperature.
func (w *worker) fresh(ctx context.Context, sweeps int) *member {
	w.activateAll()
	hot := w.hot * P["hot"] * math.Pow(P["hotspan"], w.rng.uniform())
	start := w.baseline
	if w.rng.below(4) == 0 {
		start = nil
	}
	w.load(w.mend(start), hot/w.grain)
	w.anneal(ctx, w.active, hot, w.cold, sweeps)
	return w.outcome()
}

// adopt repairs a given plan, or polishes it, and disturbs it little.
func (w *worker) adopt(ctx context.Context, wanted []int32) *member {
	w.activateAll()
	w.load(w.mend(wanted), w.hot/w.grain*P["price"])
	w.anneal(ctx, w.active, math.Sqrt(w.hot*w.cold), w.cold, 64)
	return w.outcome()
}

// breed makes one offspring: it recombines two members or kicks one, and
// anneals the result from a random temperature.
func (w *worker) breed(ctx context.Context, population []*member) *member {
	pick := func() []int32 {
		if P["uni"] > 0 {
			return population[w.rng.below(len(population))].choice
		}
		return population[min(w.rng.below(len(population)), w.rng.below(len(population)))].choice
	}
	parent := pick()
	warm := w.hot * P["warmlo"] * math.Pow(P["warmhi"]/P["warmlo"], w.rng.uniform())
	price := w.hot / w.grain * P["price"]
	sweeps := int(P["sweeps"])
	w.kicked = w.kicked[:0]
	switch u := w.rng.uniform(); {
	case u < P["cross"] && w.cross(parent, pick()):
		w.load(w.draft, price)
	case u < P["cross"]+P["kick"]:
		w.load(parent, 0)
		w.kick()
		w.load(w.choice, price*P["kprice"])
		w.focus(parent)
		w.active = slices.DeleteFunc(w.active, func(y int32) bool { return slices.Contains(w.kicked, w.nodes[y].leader) && len(w.active) > 8 })
		w.anneal(ctx, w.active, warm*P["kwarm"], warm, int(float64(sweeps)*P["ksweeps"]))
	default:
		w.load(parent, price)
	}
	w.focus(parent)
	w.bestObjective = math.Inf(1) // or the offspring could be its parent again
	w.anneal(ctx, w.active, warm, w.cold, sweeps)
	return w.outcome()
}

// cross drafts a new plan with some subtrees from one plan and the rest from
// another. It reports whether it found one that keeps the hard rules.
func (w *worker) cross(rest, subtrees []int32) bool {
	for range 8 {
		copy(w.draft, rest)
		for range 1 + w.rng.below(int(P["trees"])) {
			n := &w.nodes[w.nodes[w.rng.below(len(w.nodes))].leader]
			if leaf := n.children == n.links.end; leaf && w.costs.Parts[n.part].Level > 1 {
				n = &w.nodes[w.nodeOf[n.parent][0]]
			}
			first := w.nodeOf[n.part][0]
			copy(w.draft[first:n.last+1], subtrees[first:])
		}
		if !slices.Equal(w.draft, rest) && !slices.Equal(w.draft, subtrees) && w.lawful(w.draft) {
			return true
		}
	}
	return false
}

// heavyNode draws a node in proportion to its load.
func (w *worker) heavyNode() int32 {
	x, _ := slices.BinarySearch(w.cumulativeLoad, w.rng.uniform()*w.cumulativeLoad[len(w.nodes)-1])
	return w.nodes[x].leader
}

// kick moves a few heavy nodes with no regard for windows. Each after the first
// takes the site that the one before it left, or leaves the site that it took.
func (w *worker) kick() {
	count, left, taken := 1+int(w.rng.below(int(P["kicks"]))), int32(-1), int32(-1)
	for try := 0; try < 200 && len(w.kicked) < count; try++ {
		x := w.heavyNode()
		from, to := w.siteOf(x), w.rng.within(w.nodes[x].options)
		if left >= 0 && from != taken {
			to = w.optionAt(x, left)
		}
		if to < 0 || w.options[to].site == from || slices.Contains(w.kicked, x) || slices.Contains(w.kicked, w.nodes[x].twin) {
			continue
		}
		w.proposeGroup(x, to, true)
		if twin := w.nodes[x].twin; w.clashes(x, &w.options[to]) {
			if o := w.optionAt(twin, from); o >= 0 {
				w.proposeGroup(twin, o, true)
			}
		}
		if w.tryAll(P["kheat"] * w.hot * exponentials[w.rng.below(len(exponentials))]) {
			w.kicked, left, taken = append(w.kicked, x), from, w.options[to].site
		}
	}
}

// focus chooses the nodes to anneal. On a large problem they are those that
// differ from the parent, a subtree, and some that share sites with these.
func (w *worker) focus(parent []int32) {
	most := int(P["focus"])
	if len(w.nodes) <= most {
		w.activateAll()
		return
	}
	w.active = w.active[:0]
	clear(w.marked)
	add := func(x int32) {
		if !w.marked[x] {
			w.marked[x], w.active = true, append(w.active, x)
		}
	}
	for x, o := range w.choice {
		if o != parent[x] {
			add(int32(x))
		}
	}
	if len(w.active) == 0 {
		add(w.rng.below(len(w.nodes)))
	}
	for tries := 0; len(w.active) < most && tries < 20*most; tries++ {
		x := w.active[w.rng.below(len(w.active))]
		if n := &w.nodes[x]; w.rng.uniform() < P["near"] {
			y := w.links[w.rng.within(n.links)].other
			add(y)
			add(w.nodes[y].twin)
			continue
		}
		for range 4 * w.sites {
			if y := w.rng.below(len(w.nodes)); w.siteOf(y) == w.siteOf(x) {
				add(y)
				break
			}
		}
	}
}
