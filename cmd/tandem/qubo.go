package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tandem/tandem/internal/terminal"
	"github.com/tandem/tandem/qubo"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

func init() { commands = append(commands, newQUBOCommand) }

const quboHelp = `Solve a QUBO, an Ising model or a Max-Cut problem. FILE may be - for standard
input. Several formats look alike and mean different things, so --format is
required:

  qbsolv  "p qubo" header, indices from 0                       minimised
  coo     dimod's "i j bias" lines, binary or spin              minimised
  dimod   dimod's JSON, binary or spin                          minimised
  mqlib   indices from 1, off-diagonal entries count twice      maximised
  qs      QOBLIB's: like mqlib, with an offset                  minimised
  gset    a weighted graph, vertices from 1                     cut maximised

The solvers are auto (exact reduction, annealing, recombination and tabu search),
sa, tabu, cacm, ibp, qaoa (simulated, on blocks of variables) and hbs (several of
those together, their parameters tuned as they run).

The sample has a 0 or a 1 for each variable, in order. For a spin, 0 means -1.`

// quboJob is one run of tandem qubo.
type quboJob struct {
	cmd     *cobra.Command
	options qubo.Options

	format             string
	members            []string
	target             float64
	maximize, minimize bool
	json, trace, quiet bool
}

func newQUBOCommand() *cobra.Command {
	j := &quboJob{}
	j.cmd = &cobra.Command{
		Use:   "qubo FILE --format F",
		Short: "Solve any QUBO, Ising model or Max-Cut problem",
		Long:  quboHelp,
		Example: `  tandem qubo G22.txt --format gset --time 10s --target 13359
  tandem qubo bqp250.qubo --format qbsolv --maximize --json
  tandem qubo model.json --format dimod --solver hbs --hbs-solvers cacm,ibp,qaoa`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			err := j.run(args[0])
			if errors.Is(err, qubo.ErrBadInput) {
				return exitError{err, exitBadInput}
			}
			return err
		},
	}
	j.register()
	return j.cmd
}

func (j *quboJob) register() {
	flags, o := j.cmd.Flags(), &j.options
	flags.StringVarP(&j.format, "format", "f", "", "the file's `format`: qbsolv, coo, dimod, mqlib, qs or gset")
	flags.BoolVar(&j.maximize, "maximize", false, "maximise, whatever the format's own sense")
	flags.BoolVar(&j.minimize, "minimize", false, "minimise, whatever the format's own sense")
	flags.StringVar((*string)(&o.Solver), "solver", "auto", "the `solver`: auto, hbs, cacm, ibp, sa, tabu or qaoa")
	flags.StringSliceVar(&j.members, "hbs-solvers", []string{"cacm", "ibp", "sa", "tabu"}, "the `solvers` that hbs combines, from cacm, ibp, qaoa, sa and tabu")
	flags.IntVar(&o.Qubits, "qubits", 12, "the `number` of variables in a QAOA block")
	flags.IntVar(&o.Depth, "depth", 3, "the `number` of QAOA layers")
	flags.IntVar(&o.Shots, "shots", 256, "the `number` of shots for each QAOA circuit")
	flags.Float64Var(&j.target, "target", 0, "stop once the `value` is this good")
	flags.Var((*duration)(&o.Time), "time", "the budget of the whole command, such as 10s or 2m (default: a fixed amount of work)")
	flags.Float64Var(&o.Effort, "effort", 1, "multiply the fixed amount of work by this `factor`")
	flags.Uint64Var(&o.Seed, "seed", 1, "the random seed")
	flags.IntVar(&o.Threads, "threads", 0, "the `number` of threads (default: all cores)")
	flags.BoolVar(&j.json, "json", false, "print the result as JSON")
	flags.BoolVar(&j.trace, "trace", false, "list each better value, with the seconds since the file was read")
	flags.BoolVarP(&j.quiet, "quiet", "q", false, "print no progress and no warnings")
	j.cmd.MarkFlagsMutuallyExclusive("maximize", "minimize")
	j.cmd.MarkFlagsMutuallyExclusive("time", "effort")
	complete(j.cmd, "format", "qbsolv", "coo", "dimod", "mqlib", "qs", "gset")
	complete(j.cmd, "solver", "auto", "hbs", "cacm", "ibp", "sa", "tabu", "qaoa")
}

// quboOutput is what --json prints.
type quboOutput struct {
	Value   float64     `json:"value"`
	Sense   string      `json:"sense"`
	Optimal bool        `json:"optimal"`
	Reached *bool       `json:"target_reached,omitempty"`
	Solver  qubo.Solver `json:"solver"`
	Seed    uint64      `json:"seed"`
	Sample  qubo.Sample `json:"sample"`
	Names   []string    `json:"names,omitempty"`
	Trace   []quboGain  `json:"trace,omitempty"`
}

type quboGain struct {
	Seconds float64 `json:"seconds"`
	Value   float64 `json:"value"`
}

func (j *quboJob) run(path string) error {
	started := time.Now()
	if err := j.applyFlags(); err != nil {
		return err
	}
	model, err := j.read(path)
	if err != nil {
		return err
	}
	model.Maximize = j.maximize || model.Maximize && !j.minimize
	if j.options.Time > 0 {
		j.options.Time = max(j.options.Time-time.Since(started), time.Millisecond)
	}
	out := quboOutput{Sense: "minimize", Solver: j.options.Solver, Seed: j.options.Seed, Names: model.Names}
	if model.Maximize {
		out.Sense = "maximize"
	}
	clearProgress := j.follow(&out.Trace)
	result, err := qubo.Solve(j.cmd.Context(), model, j.options)
	clearProgress()
	if err != nil {
		return err
	}
	out.Value, out.Optimal, out.Sample = result.Value, result.Optimal, result.Sample
	if j.options.Target != nil {
		out.Reached = &result.Reached
	}
	if j.json {
		return json.NewEncoder(j.cmd.OutOrStdout()).Encode(out)
	}
	_, err = io.WriteString(j.cmd.OutOrStdout(), out.text())
	return err
}

func (j *quboJob) applyFlags() error {
	if !slices.Contains(qubo.Formats(), qubo.Format(j.format)) {
		return usageError("--format must be qbsolv, coo, dimod, mqlib, qs or gset, not %q: several look alike, so it is never guessed", j.format)
	}
	if o := j.options; o.Effort == 0 || o.Qubits == 0 || o.Depth == 0 || o.Shots == 0 { // the library would take 0 for the default
		return usageError("--effort, --qubits, --depth and --shots must be positive")
	}
	if j.cmd.Flags().Changed("hbs-solvers") && j.options.Solver != qubo.HBS {
		return usageError("--hbs-solvers needs --solver hbs")
	}
	for _, member := range j.members {
		j.options.Members = append(j.options.Members, qubo.Solver(member))
	}
	if j.cmd.Flags().Changed("target") {
		j.options.Target = &j.target
	}
	return nil
}

// read loads the model. It gives up on Ctrl-C, even while waiting for input.
func (j *quboJob) read(path string) (*qubo.Model, error) {
	var model *qubo.Model
	done := make(chan error, 1)
	go func() {
		var err error
		model, err = readQUBO(path, j.cmd.InOrStdin(), qubo.Format(j.format))
		done <- err
	}()
	select {
	case <-j.cmd.Context().Done():
		return nil, context.Canceled
	case err := <-done:
		if err != nil {
			return nil, exitError{err, exitBadInput}
		}
	}
	for _, warning := range model.Warnings {
		if !j.quiet {
			fmt.Fprintln(j.cmd.ErrOrStderr(), terminal.Text("warning: "+quboSource(path)+": "+warning))
		}
	}
	return model, nil
}

func quboSource(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func readQUBO(path string, source io.Reader, format qubo.Format) (*qubo.Model, error) {
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		source = file
	}
	model, err := qubo.Read(source, format)
	if errors.Is(err, qubo.ErrBadInput) {
		return nil, fmt.Errorf("%s: %w", quboSource(path), err)
	}
	return model, err
}

// follow records each better value under --trace, and shows it on a terminal.
func (j *quboJob) follow(trace *[]quboGain) (clearProgress func()) {
	file, ok := j.cmd.ErrOrStderr().(*os.File)
	show := func(string) {}
	if ok && !j.quiet && term.IsTerminal(int(file.Fd())) {
		show = func(line string) { fmt.Fprintf(file, "\r%-60s\r", line) }
	}
	began := time.Now()
	j.options.Progress = func(value float64) {
		seconds := time.Since(began).Seconds()
		if j.trace {
			*trace = append(*trace, quboGain{seconds, value})
		}
		show(fmt.Sprintf("Best so far: %s, after %.1f s", quboValue(value), seconds))
	}
	return func() { show("") }
}

// quboValue hides the last digits, which hold only rounding.
func quboValue(value float64) string { return strconv.FormatFloat(value, 'g', 15, 64) }

func (o quboOutput) text() string {
	var b strings.Builder
	for _, gain := range o.Trace {
		fmt.Fprintf(&b, "%10.4f s  %s\n", gain.Seconds, quboValue(gain.Value))
	}
	status := map[string]string{"minimize": "the lowest found", "maximize": "the highest found"}[o.Sense]
	if o.Optimal {
		status = "proved optimal"
	}
	if o.Reached != nil {
		status += map[bool]string{true: "; target reached", false: "; target not reached"}[*o.Reached]
	}
	fmt.Fprintf(&b, "Value:  %s (%s)\nSample: ", quboValue(o.Value), status)
	for _, bit := range o.Sample {
		b.WriteByte('0' + byte(bit))
	}
	return b.String() + "\n"
}
