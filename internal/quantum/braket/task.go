package braket

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"time"
)

const (
	firstPoll   = 20 * time.Millisecond
	longestPoll = 10 * time.Second
	// gracePeriod is how long a stopped run may take to find and cancel its tasks.
	gracePeriod = 10 * time.Second
)

// A task takes one job through the stages of its journal entry.
type task struct {
	entry
	backend       *Backend
	source        string
	qubits, shots int
	estimate      Dollars
	resumed       bool // an earlier run began it
}

// run picks the job up where the journal leaves it. If an earlier run's task
// came to nothing, it sends a new one; if its own does, that is an error.
func (t *task) run(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	earlier, err := t.backend.journal.find(t.Job)
	if err != nil {
		return err
	}
	if earlier.Stage != "" && earlier.Stage != void {
		t.entry, t.resumed = earlier, true
		if err := t.finish(ctx); t.Stage != void || ctx.Err() != nil {
			return err
		}
	}
	t.entry, t.resumed = entry{Job: t.Job, Stage: sending, Token: rand.Text(), Cost: t.estimate}, false
	return t.finish(ctx)
}

func (t *task) finish(ctx context.Context) error {
	if t.Stage == done {
		return nil
	}
	grace, release := outlive(ctx, gracePeriod)
	defer release()
	if t.Stage == sending {
		if err := t.send(ctx, grace); err != nil {
			return err
		}
	}
	status, err := t.await(ctx)
	switch {
	case err == nil:
		return t.collect(ctx, status)
	case ctx.Err() != nil:
		return errors.Join(ctx.Err(), t.cancel(grace, status))
	}
	return fmt.Errorf("waiting for Braket task %s, which running again will pick up: %w", t.Task, err)
}

// outlive returns a context that ends some time after ctx does.
func outlive(ctx context.Context, period time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	go func() {
		select {
		case <-ctx.Done():
			_ = sleep(later, period)
			cancel()
		case <-later.Done():
		}
	}()
	return later, cancel
}

// send journals the token and creates the task. Once a request may have got
// through, it goes on under grace even if ctx ends: only the reply tells which
// task to cancel.
func (t *task) send(ctx, grace context.Context) error {
	b := t.backend
	if err := b.journal.reserve(t.entry, b.config.MaxSpend); err != nil {
		return err
	}
	mayExist := t.resumed
	err := b.client.retrier.do(grace, func(attempt context.Context) (err error) {
		if !mayExist && ctx.Err() != nil {
			return context.Canceled
		}
		t.Task, err = b.client.createTask(attempt, t.Token, t.source, t.shots, b.config.Output)
		status := httpStatus(err)
		mayExist = mayExist || status < http.StatusBadRequest || status >= http.StatusInternalServerError
		return err
	})
	if err == nil {
		return t.advance(sent)
	}
	if ctx.Err() != nil {
		err = ctx.Err()
	}
	err = fmt.Errorf("creating a task on %s: %w", b.config.Device.Name(), err)
	if !mayExist {
		return errors.Join(err, t.advance(void))
	}
	b.config.Notify("Braket may have created a task without saying so. Run again to pick it up.")
	return err
}

func (t *task) advance(to stage) error {
	t.Stage = to
	if to == void {
		t.Cost = 0
	}
	return t.backend.journal.record(t.entry)
}

// await polls until the task ends. With an error it returns the last status.
func (t *task) await(ctx context.Context) (last taskStatus, err error) {
	for delay := firstPoll; ; delay = min(delay*3/2, longestPoll) {
		status, err := t.backend.client.taskStatus(ctx, t.Task)
		if err != nil {
			return last, err
		}
		if last = status; last.Status == completed || last.Status == failed || last.Status == cancelled {
			return last, nil
		}
		if err := sleep(ctx, delay); err != nil {
			return last, err
		}
	}
}

// collect journals the result of a task that has ended, and settles its cost.
func (t *task) collect(ctx context.Context, status taskStatus) error {
	if status.Status != completed {
		err := fmt.Errorf("the Braket task %s ended as %s (%q); run again to send a new one and go on",
			t.Task, status.Status, status.FailureReason)
		return errors.Join(err, t.advance(void))
	}
	data, err := t.backend.client.download(ctx, status)
	if err != nil {
		return fmt.Errorf("fetching the result of Braket task %s from S3: %w", t.Task, err)
	}
	counts, seconds, err := parseResult(data, t.qubits, t.shots)
	if err != nil {
		return fmt.Errorf("reading the result of Braket task %s: %w", t.Task, err)
	}
	t.Counts, t.Cost = counts, t.backend.config.Device.Price.task(t.shots, seconds)
	return t.advance(done)
}

// cancel withdraws a task that is still queued. One that has started is paid
// for either way, so it is left for a later run to collect.
func (t *task) cancel(ctx context.Context, last taskStatus) error {
	notify := func(format string, args ...any) { t.backend.config.Notify(fmt.Sprintf(format, args...)) }
	if last.Status == running {
		notify("Braket task %q has started and cannot be cancelled. Run again to collect its result.", t.Task)
		return nil
	}
	state, err := t.backend.client.cancelTask(ctx, t.Task)
	switch {
	case err != nil:
		notify("Braket task %q could not be cancelled and may be charged (%v). Run again to collect its result.", t.Task, err)
	case state == cancelled:
		notify("Cancelled Braket task %q.", t.Task)
		return t.advance(void)
	default: // it may yet complete, so the journal keeps it
		notify("Asked Braket to cancel task %q.", t.Task)
	}
	return nil
}
