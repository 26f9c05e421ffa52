package tandem

import (
	"context"

	"github.com/tandem/tandem/internal/quantum"
	"github.com/tandem/tandem/qubo"
)

// ForQUBO returns the backend as qubo.Options takes it. The errors that it
// causes in qubo.Solve are this package's, such as ErrDryRun and ErrBadInput.
func (b *Backend) ForQUBO() qubo.Backend { return provider{b} }

// provider keeps the methods of a quantum.Provider out of the public API.
type provider struct{ b *Backend }

func (p provider) Priced() bool { return p.b.priced() }

func (p provider) DefaultShots(ctx context.Context, shots int) (int, error) {
	return p.b.defaultShots(ctx, shots)
}

func (p provider) Start(ctx context.Context, w quantum.Workload) (quantum.Backend, error) {
	return p.b.start(ctx, w)
}

func (p provider) End() error {
	if p.b.dryRun() {
		return ErrDryRun
	}
	return nil
}
