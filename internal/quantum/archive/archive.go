// Package archive saves each circuit of a run, with what it measured.
package archive

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math/cmplx"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/tandem/tandem/internal/atomicfile"
	"github.com/tandem/tandem/internal/quantum"
	"github.com/tandem/tandem/internal/quantum/simulator"
)

// maxProbabilities keeps one circuit's record to some tens of megabytes.
const maxProbabilities = 1 << 20

// A Recorder is a backend that passes each job on to another. It writes
// NAME.qasm before the job runs and NAME.json after. NAME is the job's number
// and a digest of the job, so that different jobs never overwrite each other.
type Recorder struct {
	Backend       quantum.Backend
	Name          string // of the backend
	Folder        string
	Gates         quantum.GateSet // for Braket's dialect; nil for the standard one
	Probabilities bool            // also record the noiseless probabilities

	jobs atomic.Int64
}

// A record describes one run of a circuit. A bit string starts with qubit 0.
type record struct {
	Backend string `json:"backend"`
	quantum.Size
	Groups        [][]int            `json:"groups"`
	Shots         int                `json:"shots"`
	Seconds       float64            `json:"seconds"` // that the backend took
	Counts        map[string]int     `json:"counts"`  // before any repair
	Probabilities map[string]float64 `json:"probabilities,omitempty"`
}

// Run implements [quantum.Backend].
func (r *Recorder) Run(ctx context.Context, job quantum.Job) ([]quantum.Sample, error) {
	c := job.Circuit
	program := c.Compile(r.Gates)
	source := program.BraketQASM()
	if r.Gates == nil {
		source = c.StandardQASM()
	}
	digest := sha256.Sum256(fmt.Appendln(nil, r.Name, job.Shots, job.Seed, source))
	path := filepath.Join(r.Folder, fmt.Sprintf("%06d-%x", r.jobs.Add(1), digest[:4]))
	if err := os.MkdirAll(r.Folder, 0o777); err != nil {
		return nil, fmt.Errorf("cannot save circuits: %w", err)
	}
	if err := atomicfile.WriteBytes(path+".qasm", []byte(source)); err != nil {
		return nil, err
	}

	started := time.Now()
	samples, err := r.Backend.Run(ctx, job)
	if err != nil {
		return nil, err
	}
	saved := record{
		Backend: r.Name, Size: program.Size(), Groups: append([][]int{}, c.Groups...),
		Shots: job.Shots, Seconds: time.Since(started).Seconds(), Counts: map[string]int{},
	}
	for _, sample := range samples {
		saved.Counts[bitString(sample.Bits, c.Qubits)] += sample.Count
	}
	if r.Probabilities {
		if saved.Probabilities, err = probabilities(ctx, c); err != nil {
			return nil, err
		}
	}
	data, err := json.Marshal(saved)
	if err != nil {
		return nil, err
	}
	return samples, atomicfile.WriteBytes(path+".json", append(data, '\n'))
}

// probabilities returns nil for a circuit that has too many to write.
func probabilities(ctx context.Context, c *quantum.Circuit) (map[string]float64, error) {
	if simulator.Amplitudes(c) > maxProbabilities {
		return nil, nil
	}
	state, err := simulator.Simulate(ctx, c)
	if err != nil {
		return nil, err
	}
	all := map[string]float64{}
	for outcome, amplitude := range state.All() {
		all[bitString(outcome, c.Qubits)] = real(amplitude * cmplx.Conj(amplitude))
	}
	return all, nil
}

func bitString(x quantum.Bits, qubits int) string {
	text := make([]byte, qubits)
	for q := range text {
		text[q] = '0' + byte(x>>q&1)
	}
	return string(text)
}
