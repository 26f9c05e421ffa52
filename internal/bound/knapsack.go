package bound

import "github.com/tandem/tandem/internal/bound/minplus"

// knapsack is one holder's side of the relaxation. It is paid the price for
// its load and a premium for each item that it takes, bears the cost of
// missing its target, and must keep to its window.
type knapsack struct {
	*holder
	free   []*item // those it may take or leave
	forced []int32 // the premiums of those it must take
	lumps  []lump  // the free items that have a premium

	base  float64 // the load that it must take
	fluid float64 // the sum of the free items' remainders
	cells int     // the most cells that it can fill
}

// lump is an item in the knapsack's table, which has a row after each lump.
type lump struct {
	*item
	after int // the row that taking it builds on: before its rival, if it has one
}

func (k *knapsack) reset(h *holder) {
	*k = knapsack{holder: h, free: k.free[:0], forced: k.forced[:0], lumps: k.lumps[:0]}
}

func (k *knapsack) force(it *item) {
	k.base += it.load
	k.forced = append(k.forced, it.premium)
}

func (k *knapsack) offer(it *item) {
	k.free = append(k.free, it)
	k.fluid += max(0, it.load-float64(it.cells)*k.unit)
	k.cells += it.cells
	if it.premium == noPrice {
		return
	}
	row := len(k.lumps)
	if it.rival && row > 0 && k.lumps[row-1].source == it.source-1 {
		row--
	}
	k.lumps = append(k.lumps, lump{item: it, after: row})
}

// close ends the listing, and reports whether the window is within reach.
func (k *knapsack) close() bool {
	if k.base > k.max {
		return false
	}
	k.cells = int(min(float64(k.cells), (min(k.max, 100+slack)-k.base)/k.unit))
	return k.base+float64(k.cells)*k.unit+k.fluid >= k.min
}

// finish returns the best load with so many cells filled, and its cost less
// the price. wanted is the load that would be best without any limits.
func (k *knapsack) finish(cells int, price, wanted float64) (cost, load float64) {
	load = k.base + float64(cells)*k.unit
	low, high := load, load+k.fluid
	if low < k.min {
		low = k.min
	}
	if high > k.max {
		high = k.max
	}
	switch {
	case low > high:
		return inf, 0
	case wanted < low:
		load = low
	case wanted > high:
		load = high
	default:
		load = wanted
	}
	return k.deviation*(load-k.target)*(load-k.target) - price*load, load
}

func (k *knapsack) wanted(price float64) float64 {
	switch {
	case k.deviation > 0:
		return k.target + price/(2*k.deviation)
	case price > 0:
		return inf
	}
	return 0
}

// fill computes the table: in row j, the least cost of filling each number of
// cells from the first j lumps.
func (k *knapsack) fill(prices []float64, table *[]float64) (row func(j int) []float64) {
	n := k.cells + 1
	if need := n * (len(k.lumps) + 2); len(*table) < need {
		*table = make([]float64, need)
	}
	rows := *table
	clear(rows[:n])
	if !k.uniform {
		fill(rows[1:n], inf)
	}
	for j, lump := range k.lumps {
		dst, without, skip := rows[(j+1)*n:(j+2)*n], rows[j*n:(j+1)*n], min(lump.cells, n)
		copy(dst, without[:skip])
		minplus.Take(dst[skip:], without[skip:], rows[lump.after*n:], -prices[lump.premium])
	}
	return func(j int) []float64 { return rows[j*n : (j+1)*n] }
}

// solve returns the knapsack's least cost, and subtracts what it takes from
// the slope.
func (k *knapsack) solve(prices, slope []float64, table *[]float64) float64 {
	row := k.fill(prices, table)
	price := prices[k.price]
	wanted := k.wanted(price)
	least, filled, load := inf, 0, 0.0
	for cells, premiums := range row(len(k.lumps)) {
		if premiums == inf {
			continue
		}
		if cost, at := k.finish(cells, price, wanted); premiums+cost < least {
			least, filled, load = premiums+cost, cells, at
		}
	}
	slope[k.price] -= load
	for j, n := len(k.lumps), k.cells+1; j > 0; {
		if (*table)[j*n+filled] == (*table)[(j-1)*n+filled] {
			j--
			continue
		}
		lump := &k.lumps[j-1]
		slope[lump.premium]--
		filled, j = filled-lump.cells, lump.after
	}
	for _, premium := range k.forced {
		least -= prices[premium]
		slope[premium]--
	}
	return least
}

// regrets reports, for each lump, how much more the knapsack would cost if it
// had to take it.
func (k *knapsack) regrets(prices []float64, table *[]float64, report func(it *item, regret float64)) {
	row := k.fill(prices, table)
	price := prices[k.price]
	wanted := k.wanted(price)

	// Going backwards, each row is replaced by the least cost of the rest.
	last, least := row(len(k.lumps)), inf
	for cells, premiums := range last {
		last[cells], _ = k.finish(cells, price, wanted)
		least = min(least, premiums+last[cells])
	}
	for j := len(k.lumps); j > 0; {
		start := k.lumps[j-1].after
		rest, group := row(j), k.lumps[start:j]
		for _, lump := range group {
			taken := inf
			for cells := lump.cells; cells <= k.cells; cells++ {
				if cost := row(start)[cells-lump.cells] + rest[cells]; cost < taken {
					taken = cost
				}
			}
			report(lump.item, taken-prices[lump.premium]-least)
		}
		copy(row(start), rest)
		for _, lump := range group {
			before, spare := row(start), row(len(k.lumps)+1)
			if fits := len(before) - lump.cells; fits > 0 {
				minplus.Take(spare[:fits], before, rest[lump.cells:], -prices[lump.premium])
				copy(before, spare[:fits])
			}
		}
		j = start
	}
}

// work is about what solve costs.
func (k *knapsack) work() int { return 30 + 3*k.cells + len(k.lumps)*(15+k.cells/8) }

func fill(values []float64, value float64) {
	for k := range values {
		values[k] = value
	}
}
