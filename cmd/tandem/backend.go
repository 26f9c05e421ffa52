package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/internal/quantum/braket"
	"github.com/tandem/tandem/internal/terminal"
)

// backendFlags say where QAOA circuits run, and whether they are saved.
type backendFlags struct{ options tandem.BackendOptions }

func (f *backendFlags) register(j *job) {
	flags, o := j.cmd.Flags(), &f.options
	flags.StringVar(&o.Device, "backend", "simulator", "the `device` for QAOA: simulator, or on Amazon Braket sv1, forte-1, forte-enterprise-1 or an ARN")
	flags.Float64Var(&o.MaxSpend, "max-spend", 0, "the most `dollars` to spend on Braket, resumed runs included; nothing is sent unless it covers the estimate")
	flags.BoolVar(&o.DryRun, "dry-run", false, "print the run's circuits, gates and cost, and send nothing")
	flags.StringVar(&o.Journal, "journal", "", "the `file` of Braket tasks, from which a stopped run resumes (default tandem-braket.jsonl)")
	flags.StringVar(&o.Bucket, "bucket", "", "the S3 `bucket[/prefix]` for Braket's results (default: amazon-braket-REGION-ACCOUNT)")
	flags.StringVar(&o.SaveCircuits, "save-circuits", "", "write each circuit as OpenQASM 3, with its measurements, into this `folder`")
	flags.StringVar(&o.Dialect, "dialect", "braket", "the OpenQASM `dialect` of saved circuits: braket or standard")
	flags.BoolVar(&o.SaveProbabilities, "save-probabilities", false, "add each saved circuit's noiseless probabilities")
	complete(j.cmd, "backend", "simulator", "sv1", "forte-1", "forte-enterprise-1")
	complete(j.cmd, "dialect", "braket", "standard")
}

func (f *backendFlags) apply(j *job) error {
	// What concerns money is printed even with --quiet.
	f.options.Notify = func(message string) {
		j.clearProgress()
		fmt.Fprintln(j.cmd.ErrOrStderr(), terminal.Lines(message))
	}
	backend, err := tandem.NewBackend(f.options)
	if err != nil {
		return err
	}
	if j.options.Solver == tandem.Direct {
		if f.options.DryRun || f.options.SaveCircuits != "" || backend.Usage().Backend != "simulator" {
			return usageError("the direct solver runs no circuits: --backend, --dry-run and --save-circuits need --solver iqts or hbs")
		}
		return nil
	}
	j.options.Backend = backend
	j.cleanup = append(j.cleanup, func() {
		if u := backend.Usage(); u.Backend != "simulator" && u.Circuits > 0 && !f.options.DryRun {
			f.options.Notify(fmt.Sprintf("Braket tasks: %d, of which %d came from an earlier run, costing %v. Noisy shots repaired: %d of %d.",
				u.Circuits, u.ResumedTasks, braket.Dollars(u.CostUSD), u.RepairedShots, u.Shots))
		}
		_ = backend.Close() // every entry of the journal is already on disk
	})
	return nil
}

// endDryRun prints the findings of a dry run, and passes other outcomes on.
func (j *job) endDryRun(err error) error {
	if !errors.Is(err, tandem.ErrDryRun) {
		return err
	}
	j.clearProgress()
	u, out := j.options.Backend.Usage(), j.cmd.OutOrStdout()
	if j.json {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(u)
	}
	circuits := u.Circuits
	if circuits == 0 {
		_, err = fmt.Fprintln(out, "Dry run: no circuit came up, and nothing was sent.")
		return err
	}
	_, err = fmt.Fprint(out, "Dry run: nothing was sent.\n\n", terminal.Table("ll", [][]string{
		{"Backend", u.Backend},
		{"Circuits", fmt.Sprintf("up to %d; %d rehearsed on the built-in simulator", u.PlannedCircuits, u.Circuits)},
		{"Qubits", fmt.Sprintf("up to %d a circuit", u.MaxQubits)},
		{"Gates", fmt.Sprintf("up to %d a circuit; %d on average, %d of them on two qubits", u.MaxGates, u.Gates/circuits, u.TwoQubitGates/circuits)},
		{"Shots", fmt.Sprintf("%d a circuit", u.Shots/circuits)},
		{"Estimated cost", braket.Dollars(u.EstimateUSD).String()},
	}))
	return err
}
