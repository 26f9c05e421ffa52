package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/tandem/tandem/internal/quantum/braket/brakettest"
	"github.com/tandem/tandem/internal/quantum/quantumtest"
)

// quboRig solves a chain whose only ground state, 110100, is not a palindrome.
func quboRig(t *testing.T, server *brakettest.Server, flags string) braketRig {
	r := braketRig{server, t, t.TempDir(), "qubo chain.coo -f coo --json --backend forte-1 --shots 100 " + flags}
	text := "# vartype=BINARY\n"
	for i, field := range []int{-3, -3, 3, -3, 3, 3} {
		text += fmt.Sprintf("%d %d %d\n%d %d 1\n", i, i, field, i, (i+1)%6)
	}
	if err := os.WriteFile(filepath.Join(r.folder, "chain.coo"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return r
}

func (p *braketProcess) quboOutput() (out quboOutput) {
	p.t.Helper()
	if err := json.Unmarshal(p.stdout.Bytes(), &out); err != nil || out.Quantum == nil {
		p.t.Fatalf("printed %s: %v", &p.stdout, err)
	}
	return out
}

func TestQUBOOnBraket(t *testing.T) {
	amazon := quantumtest.StartAmazon(t)
	for _, solver := range []string{"qaoa", "hbs --hbs-solvers cacm,qaoa"} {
		t.Run(solver, func(t *testing.T) {
			r := quboRig(t, brakettest.Start(t, amazon.Run), "--steps 3 --solver "+solver)
			r.start("--max-spend=24.89").exits(exitBadInput, "$24.90 for up to 3 circuits of 100 shots on up to 6 qubits")
			r.wantTasks(0)
			for resumed, threads := range []string{"2", "1"} {
				out := r.start("--max-spend=24.90", "--threads", threads).exits(0).quboOutput()
				if out.Value != -8 || !slices.Equal(out.Sample, []int8{1, 1, 0, 1, 0, 0}) || out.Quantum.ResumedTasks != 3*resumed {
					t.Errorf("got %+v, with usage %+v", out, out.Quantum)
				}
			}
			r.wantTasks(3)
		})
	}
}

func TestQUBOOnBraketInTrouble(t *testing.T) {
	r := quboRig(t, brakettest.Start(t, deadDevice), "--solver qaoa --max-spend 500")
	r.start("--dry-run", "--time=1h").exits(0, "$415.00 for up to 50 circuits")
	r.start("--qubits=30", "--max-spend=1").exits(exitBadInput, "nothing was sent") // more qubits than the simulator takes
	r.wantTasks(0)

	r.With(func(s *brakettest.State) { s.Fates[0], s.Fates[1] = "FAILED", "QUEUED" })
	if p := r.start().exits(exitFailure, "FAILED"); p.stdout.Len() > 0 {
		t.Errorf("a failed run printed %s", &p.stdout)
	}
	if runtime.GOOS == "windows" {
		return // it cannot send one process a Ctrl-C
	}
	p := r.start()
	r.Await(func(s *brakettest.State) bool { return len(s.Tasks) == 2 && s.Tasks[1].Polls > 0 })
	if err := p.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	p.exits(exitInterrupted, "cancel task")
}

func TestQUBOGivesUpOnInputThatNeverEnds(t *testing.T) {
	run := func(ctx context.Context, flags ...string) error {
		stalled, writer := io.Pipe()
		defer writer.Close()
		cmd := newQUBOCommand()
		cmd.SetArgs(append(flags, "-", "--format=coo"))
		cmd.SetIn(stalled)
		cmd.SetOut(io.Discard)
		cmd.SetErr(io.Discard)
		return cmd.ExecuteContext(ctx)
	}
	if err := run(t.Context(), "--time=1ms"); exitCode(err) != exitNoPlan {
		t.Errorf("under --time: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("after Ctrl-C: %v", err)
	}
}
