// Package braket runs circuits on Amazon Braket, within a spending cap.
//
// Every task is journalled before it is sent. A solver's circuits follow from
// its seed and from earlier samples, so a run that is started again asks for
// the same jobs, and gets from the journal whatever it has already paid for.
package braket

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"sync"

	"golang.org/x/sync/singleflight"

	"github.com/tandem/tandem/internal/quantum"
)

// Config is what a [Backend] needs beside its client and journal.
type Config struct {
	Device   Device
	Depth    int     // of QAOA, which prices a task on a managed simulator
	MaxSpend Dollars // caps the journal's total, earlier runs included
	Output   Location
	Notify   func(message string) // told what becomes of tasks when a run is stopped
}

// A Backend is a Braket device as a [quantum.Backend].
type Backend struct {
	config  Config
	client  *Client
	journal *Journal
	jobs    singleflight.Group

	mutex sync.Mutex
	usage Usage
}

// Usage is what the results of a run have taken.
type Usage struct {
	Resumed int     // tasks that an earlier run had sent
	Cost    Dollars // of all tasks, resumed or not
}

// NewBackend returns a backend that sends tasks through the client.
func NewBackend(ctx context.Context, client *Client, journal *Journal, config Config) (*Backend, error) {
	if err := CheckCap(config.MaxSpend); err != nil {
		return nil, err
	}
	if config.Output.Bucket == "" {
		var err error
		if config.Output.Bucket, err = client.defaultBucket(ctx); err != nil {
			return nil, err
		}
	}
	config.Output.Prefix = cmp.Or(config.Output.Prefix, "tasks")
	return &Backend{config: config, client: client, journal: journal}, nil
}

// Usage returns the totals so far.
func (b *Backend) Usage() Usage {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.usage
}

// Run returns the job's samples from the journal, or else from a task. If ctx
// ends while the task is queued, Run cancels the task before it returns.
func (b *Backend) Run(ctx context.Context, job quantum.Job) ([]quantum.Sample, error) {
	t, err := b.newTask(job)
	if err != nil {
		return nil, err
	}
	result, err, _ := b.jobs.Do(t.Job, func() (any, error) {
		if err := t.run(ctx); err != nil {
			return nil, err
		}
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.usage.Cost += t.Cost
		if t.resumed {
			b.usage.Resumed++
		}
		return t.Counts, nil
	})
	if err != nil {
		return nil, err
	}
	return result.(counts).samples(), nil
}

// newTask compiles a job and checks it against the device.
func (b *Backend) newTask(job quantum.Job) (*task, error) {
	device := b.config.Device
	if err := job.Circuit.Validate(); err != nil {
		return nil, err
	}
	one := quantum.Workload{Circuits: 1, Qubits: job.Circuit.Qubits, Depth: b.config.Depth, Shots: job.Shots}
	program := job.Circuit.Compile(device.Gates)
	if err := cmp.Or(device.Check(one), device.CheckSize(program.Size())); err != nil {
		return nil, err
	}
	t := &task{backend: b, source: program.BraketQASM(), qubits: one.Qubits, shots: job.Shots, estimate: device.Price.Estimate(one)}
	t.Job = fmt.Sprintf("%x", sha256.Sum256(fmt.Appendln(nil, device.ARN, job.Shots, job.Seed, t.source)))
	return t, nil
}
