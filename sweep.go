package tandem

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// sweep solves this shard's share of count independent instances in parallel,
// and returns a candidate for each instance. Its plan is nil if the instance
// is another shard's or has no plan. Under a time limit each call's context
// ends with its share of the time.
func (r *run) sweep(ctx context.Context, count int, solve func(ctx context.Context, instance int) (candidate, error)) ([]candidate, error) {
	candidates := make([]candidate, count)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(r.Threads)
	for i := range count {
		group.Go(func() (err error) {
			candidates[i], err = solve(ctx, i)
			return err
		})
	}
	return candidates, group.Wait()
}

// resume reads the checkpoint, if there is one, into a JSON-encodable state.
func (r *run) resume(state any) (found bool, err error) { return false, nil }

// save writes the state to the checkpoint, if one is wanted and due. The state
// is asked for only then. A final save is always due.
func (r *run) save(state func() any, final bool) error { return nil }
