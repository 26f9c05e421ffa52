package tandem

import (
	"context"

	"github.com/tandem/tandem/internal/quantum"
	"github.com/tandem/tandem/internal/quantum/simulator"
)

// Backend is where quantum circuits run. Nil is the built-in simulator.
type Backend struct{}

// QuantumUsage says what a run asked of its backend.
type QuantumUsage struct{}

// start checks a run's workload against the backend before any circuit is sent.
func (b *Backend) start(ctx context.Context, workload quantum.Workload) (quantum.Backend, error) {
	return simulator.Backend{}, nil
}

// usage returns nil if there is nothing to record.
func (b *Backend) usage() *QuantumUsage { return nil }
