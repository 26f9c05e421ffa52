package report

import (
	"math"
	"strconv"

	"github.com/tandem/tandem"
)

// A chart can show only so many steps, and the page must stay small even when
// every plan of a front has a long trace.
const (
	traceNumbers = 100_000 // in the whole page
	fewestSteps  = 12
	mostSteps    = 600
)

// packedTrace holds a trace by columns, thinned evenly.
type packedTrace struct {
	Length     int               `json:"length"` // before thinning
	Steps      []int             `json:"steps"`
	Objective  series            `json:"objective"`
	Energy     series            `json:"energy"`
	KPIs       [4]series         `json:"kpis"`
	Parameters map[string]series `json:"parameters"`
}

// series is drawn and never quoted, so six digits do. NaN marks a gap.
type series []float64

func (s series) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, x := range s {
		if i > 0 {
			text = append(text, ',')
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, x, 'g', 6, 64)
		}
	}
	return append(text, ']'), nil
}

// with appends the value of a step, after gaps for the steps that had none.
func (s series) with(step int, x float64) series {
	for len(s) < step {
		s = append(s, math.NaN())
	}
	return append(s, x)
}

// stepsPerTrace shares the page's room among the plans' traces.
func stepsPerTrace(plans []tandem.Plan) int {
	const fixedColumns = 7 // step, objective, energy and four KPIs
	columns := 1
	for i := range plans {
		if trace := plans[i].Trace; len(trace) > 0 {
			columns += fixedColumns + len(trace[len(trace)-1].Parameters)
		}
	}
	return min(max(traceNumbers/columns, fewestSteps), mostSteps)
}

// packTrace keeps at most limit steps, the first and the last among them.
func packTrace(trace []tandem.Step, limit int) *packedTrace {
	if len(trace) == 0 {
		return nil
	}
	packed := &packedTrace{Length: len(trace), Parameters: map[string]series{}}
	kept := min(len(trace), limit)
	for i := range kept {
		step := trace[i*(len(trace)-1)/max(kept-1, 1)]
		packed.Steps = append(packed.Steps, step.Step)
		packed.Objective = append(packed.Objective, step.Objective)
		if step.Energy != nil {
			packed.Energy = packed.Energy.with(i, *step.Energy)
		}
		if step.KPIs != nil {
			for k, x := range step.KPIs.Array() {
				packed.KPIs[k] = packed.KPIs[k].with(i, x)
			}
		}
		for name, x := range step.Parameters {
			packed.Parameters[name] = packed.Parameters[name].with(i, x)
		}
	}
	return packed
}
