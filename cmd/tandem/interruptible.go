package main

import (
	"context"
	"io"
)

// interruptible runs work that does not watch the context. If that ends first,
// the work is left to end with the process, and what it sets must not be read.
func interruptible(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// interruptibleWrite returns a write that fails as soon as the context ends, and
// leaves its destination alone from then on.
func interruptibleWrite(ctx context.Context, write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		source, sink := io.Pipe()
		defer source.Close()
		defer context.AfterFunc(ctx, func() { sink.CloseWithError(ctx.Err()) })()
		go func() { sink.CloseWithError(write(sink)) }()
		_, err := io.Copy(w, source)
		return err
	}
}
