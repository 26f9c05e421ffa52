package bound

import "math"

var (
	alphaT  = float64(0.1)
	modeT   = 1
	fT      = float64(2)
	endT    = float64(0.1)
	redT    = 10
	relGapT = float64(1)
)

// ascent raises a relaxation's bound by moving its prices along an average of
// the recent supergradients.
type ascent struct {
	*relaxation
	prices    []float64
	direction []float64
	usage     []float64 // by choice: the share of the tree's recent plans that have it
}

func newAscent(m *model, spend func(int)) *ascent {
	return &ascent{
		relaxation: newRelaxation(m, spend), prices: make([]float64, len(m.metric)),
		direction: make([]float64, len(m.metric)), usage: make([]float64, len(m.choices)),
	}
}

// climb takes so many steps from the given prices, which it replaces by the
// best that it meets, and returns their bound. After each evaluation it calls
// visit with the best bound so far, which returns the bound to aim at; it stops
// once it is there.
func (a *ascent) climb(best []float64, steps int, pace float64, visit func(bound float64) (aim float64)) float64 {
	copy(a.prices, best)
	clear(a.usage)
	bound, size, f, red := -inf, 0.0, fT*pace, 0
	for step := 1; step <= steps; step++ {
		value := a.evaluate(a.prices)
		if value == inf {
			return inf
		}
		improved := value > bound
		if improved {
			bound = value
			copy(best, a.prices)
		}
		aim := visit(bound)
		if bound >= aim {
			break
		}
		for _, c := range a.chosen {
			a.usage[c] += 2 * float64(step) / float64(steps*(steps+1))
		}
		if a.prices[changePrice] == 0 {
			a.slope[changePrice] = max(0, a.slope[changePrice])
		}
		alpha := max(alphaT, 1/float64(step))
		gg, gd, dd := 0.0, 0.0, 0.0
		for k, g := range a.slope {
			gg += g * g * a.metric[k]
			gd += g * a.direction[k] * a.metric[k]
			a.direction[k] += alpha * (g - a.direction[k])
			dd += a.direction[k] * a.direction[k] * a.metric[k]
		}
		size += alpha * (gg - size)
		gap := min(aim-bound, max(relGapT*bound, 1e-4*a.ceiling))
		if modeT == 1 {
			length := f * gap / max(size, 1e-9) * math.Pow(endT, float64(step)/float64(steps))
			for k, d := range a.direction {
				a.prices[k] += length * a.metric[k] * d
			}
		} else {
			if improved {
				red = 0
				if gd > 0 {
					f = min(2, f*1.1)
				}
			} else if red++; red >= redT {
				red, f = 0, f*0.66
			}
			length := f * gap / max(dd, 1e-9)
			for k, d := range a.direction {
				a.prices[k] = best[k] + length*a.metric[k]*d
			}
		}
		a.prices[changePrice] = max(0, a.prices[changePrice])
		a.spend(3 * len(a.prices))
	}
	return bound
}
