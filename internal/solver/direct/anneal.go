package direct

import (
	"context"
	"math"
	"slices"
)

var P = map[string]float64{"up": 1.15, "down": 0.99, "price": 20, "stage": 8, "m1": 35, "m2": 35, "m3": 15, "m4": 5, "m5": 4, "m6": 3, "floor": 1,
	"kprice": 1, "kicks": 3, "kheat": 12, "kwarm": 2, "ksweeps": 0.5, "hotspan": 1, "depth": 3, "draws": 2, "slack": 2, "roomy": 1, "batch": 8, "wsize": 4, "apart": 12, "size": 0.04, "sizepow": 0.5, "found": 0.25, "hot": 1.5, "cold": 0.05, "warmlo": 0.04, "warmhi": 0.35, "sweeps": 200, "cross": 0.25, "kick": 0.5, "trees": 3, "focus": 128, "near": 0.6}

// calibrate sets the temperatures from the sizes of random moves in a plan.
func (m *model) calibrate(s *state) {
	var sizes []float64
	for range 1000 {
		n := s.rng.below(len(m.nodes))
		node := &m.nodes[n]
		old, next := &m.options[s.choice[n]], &m.options[s.rng.within(node.options)]
		size := math.Abs(s.ownDelta(node, old, next))
		if old.supplier != next.supplier {
			size += (m.holders[old.supplier].deviation + m.holders[next.supplier].deviation) * node.load * node.load
		}
		if size > 0 && !math.IsInf(size, 1) {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) == 0 {
		sizes = append(sizes, max(s.objective, 1e-3)/float64(len(m.nodes)))
	}
	slices.Sort(sizes)
	m.hot = sizes[len(sizes)/2]
	m.cold = max(sizes[len(sizes)/10], m.hot/100) * P["cold"]
}

// anneal cools the state from one temperature to another. A sweep is one move
// for each active node.
func (s *state) anneal(ctx context.Context, active []int32, hot, cold float64, sweeps int) {
	stage := int(P["stage"])
	stages := max(8, sweeps/stage)
	temperature, cooling := hot, math.Pow(cold/hot, 1/float64(stages-1))
	up, down, floor := P["up"], P["down"], P["floor"]
	s.depth, s.draws, s.slackRate, s.roomy = int(P["depth"]), int(P["draws"]), P["slack"], P["roomy"] > 0
	defer func() { s.roomy = false }()
	s.mix = [6]int{}
	sum := 0.0
	for k, name := range []string{"m1", "m2", "m3", "m4", "m5", "m6"} {
		sum += P[name] * 2.56
		s.mix[k] = int(sum)
	}
	for range stages {
		if ctx.Err() != nil {
			return
		}
		s.walk(active, temperature, stage*len(active))
		s.reprice(up, down, temperature/s.grain*floor)
		temperature *= cooling
	}
	for range 32 {
		if s.feasible() || ctx.Err() != nil {
			break
		}
		s.reprice(2, 1, 0)
		s.walk(active, cold, stage*len(active)/2)
	}
}

// reprice raises the penalty of each broken constraint, and lowers the others.
func (s *state) reprice(up, down, floor float64) {
	ceiling := 1e9 * s.hot / s.grain
	for h := range s.accounts {
		a := &s.accounts[h]
		if a.outside() {
			a.price = min(a.price*up, ceiling)
			a.cost = a.charge(a.load, s.grain)
		} else {
			a.price = max(a.price*down, floor)
		}
	}
	if s.surplus(s.changed) > 0 {
		s.changePrice = min(s.changePrice*up, ceiling)
	} else {
		s.changePrice = max(s.changePrice*down, floor*s.grain)
	}
}

// walk tries random moves at one temperature.
func (s *state) walk(active []int32, temperature float64, moves int) {
	s.spent += moves
	s.slack = s.slackRate * temperature
	n := uint64(len(active))
	for range moves {
		r := s.rng.next() // 23 bits for each node, 10 for the limit, 8 for the kind
		x, y := active[(r>>41)*n>>23], active[(r>>18&(1<<23-1))*n>>23]
		limit := temperature * exponentials[r>>8&1023]
		if s.try(uint8(r), x, y, limit) {
			s.remember()
		}
	}
}

// try makes one move. The 256 kinds share out how often each is tried.
func (s *state) try(k uint8, x, y int32, limit float64) bool {
	switch kind := int(k); {
	case s.baseline != nil && kind%4 == 0 && s.differs(x):
		return s.restore(x, y, limit)
	case kind < s.mix[0]:
		return s.reassign(x, limit)
	case kind < s.mix[1]:
		return s.exchange(x, y, limit)
	case kind < s.mix[2]:
		return s.eject(x, y, limit)
	case kind < s.mix[3]:
		return s.flip(x, limit)
	case kind < s.mix[4]:
		return s.relocate(x, true, limit)
	case kind < s.mix[5]:
		return s.relocate(x, false, limit)
	}
	return s.trade(x, y, limit)
}
