package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tandem/tandem"
)

// paperFlags set the paper's solvers.
type paperFlags struct{ isi int }

// solversOfFlag says which solvers each of the flags sets.
var solversOfFlag = []struct {
	solvers []tandem.Solver
	flags   []string
}{
	{[]tandem.Solver{tandem.IQTS, tandem.HBS}, []string{"steps", "qubits", "isi", "depth", "shots", "ramp", "lambda"}},
	{[]tandem.Solver{tandem.IQTS}, []string{"subtree", "sub-solver", "sweeps"}},
	{[]tandem.Solver{tandem.HBS}, []string{"hbs-solvers", "population", "effort", "tune-lambda"}},
}

func (f *paperFlags) register(j *job) {
	flags, o := j.cmd.Flags(), &j.options.Paper
	flags.IntVar(&o.Steps, "steps", 0, "iqts, hbs: the `number` of sub-problems, κ (default: 50, or one for each part), or of DAS steps (default: 250); unlimited under --time")
	flags.IntVar(&o.Qubits, "qubits", 0, "iqts, hbs: the largest `number` of variables in a sub-problem, n (default: 15)")
	flags.IntVar(&f.isi, "isi", 0, "iqts, hbs: the `number` of ISI iterations for each part after a repair (default: 2 for iqts, 0 for hbs)")
	flags.IntVar(&o.Depth, "depth", 0, "iqts, hbs: the `number` of QAOA layers (default: 1 for iqts, 3 for hbs)")
	flags.IntVar(&o.Shots, "shots", 0, "iqts, hbs: the `number` of shots of a circuit (default: 256 for iqts, 32 for hbs, or the device's minimum)")
	flags.StringVar(&o.Ramp, "ramp", "", "iqts, hbs: the QAOA `schedule`, midpoint or paper (default: midpoint)")
	flags.Var(multipliers{&o.Lambda}, "lambda", "iqts, hbs: the penalties' multipliers, one for all or six (default: 2 for iqts, 3 for hbs)")
	flags.IntVar(&o.Subtree, "subtree", 0, "iqts: the largest `number` of parts in a sub-problem, m (default: 4)")
	flags.StringVar(&o.SubSolver, "sub-solver", "", "iqts: the `method` for sub-problems: qaoa, sa, exhaustive or random (default: qaoa)")
	flags.IntVar(&o.Sweeps, "sweeps", 0, "iqts: the `number` of sweeps of the sa sub-solver (default: 1000)")
	flags.StringSliceVar(&o.Solvers, "hbs-solvers", nil, "hbs: a `list` out of cacm, ibp, qaoa, sa and tabu (default: cacm,ibp,qaoa)")
	flags.IntVar(&o.Population, "population", 0, "hbs: the `number` of plans kept from step to step (default: 16)")
	flags.IntVar(&o.Effort, "effort", 0, "hbs: the largest `number` of CACm steps in one DAS step; the other solvers work about as long (default: 16)")
	flags.BoolVar(&o.TuneLambda, "tune-lambda", false, "hbs: let DAS tune the multipliers too")
	registerScales(j)
	complete(j.cmd, "ramp", "midpoint", "paper")
	complete(j.cmd, "sub-solver", "qaoa", "sa", "exhaustive", "random")
}

// apply refuses a flag that would be ignored, or be taken for its default.
func (f *paperFlags) apply(j *job) error {
	for _, group := range solversOfFlag {
		for _, name := range group.flags {
			switch flag := j.cmd.Flags().Lookup(name); {
			case !flag.Changed:
			case !slices.Contains(group.solvers, j.options.Solver):
				return usageError("--%s does not apply to the %s solver", name, j.options.Solver)
			case name == "isi":
				j.options.Paper.ISI = &f.isi
			case name != "lambda" && slices.Contains([]string{"0", "", "[]"}, flag.Value.String()):
				return usageError("--%s must not be zero or empty", name)
			}
		}
	}
	return nil
}

func registerScales(j *job) {
	j.cmd.Flags().Var((*fourNumbers)(&j.options.Paper.Scales), "scales", "divide the KPIs by these; 0 keeps a scale as computed from the network")
}

// multipliers is a flag value: λ1 to λ6, or one number for all of them.
type multipliers struct{ lambda **[6]float64 }

func (m multipliers) Set(text string) error {
	var lambda [6]float64
	fields := strings.Split(text, ",")
	if len(fields) != 1 && len(fields) != len(lambda) {
		return fmt.Errorf("give one number or six, not %d", len(fields))
	}
	for n := range lambda {
		field := fields[n%len(fields)]
		x, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || !(x >= 0) || math.IsInf(x, 1) {
			return fmt.Errorf("%q is not a finite number of at least 0", field)
		}
		lambda[n] = x
	}
	*m.lambda = &lambda
	return nil
}

func (m multipliers) Type() string { return "numbers" }

func (m multipliers) String() string {
	if m.lambda == nil || *m.lambda == nil {
		return ""
	}
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(**m.lambda), "[]"), " ", ",")
}
