package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/tandem/tandem/internal/atomicfile"
)

func TestAnInterruptedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	err := atomicfile.Write(path, interruptibleWrite(ctx, func(w io.Writer) error {
		_, err := io.WriteString(w, "half of the new")
		cancel()
		<-t.Context().Done()
		return err
	}))
	text, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(filepath.Dir(path)); !errors.Is(err, context.Canceled) || string(text) != "old" || len(files) != 1 {
		t.Errorf("got %v; the file holds %q, and the folder %v", err, text, files)
	}
}

func TestCtrlCEndsADecodeThatWaitsForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stalled, writer := io.Pipe()
	defer writer.Close()
	go func() {
		_, _ = io.WriteString(writer, "0 1 ") // returns once the command is reading
		cancel()
	}()
	cmd := newDecodeCommand()
	cmd.SetArgs([]string{"-", "--lambda=2"})
	cmd.SetIn(stalled)
	cmd.SetOut(io.Discard)
	cmd.SetErr(io.Discard)
	if err := cmd.ExecuteContext(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
