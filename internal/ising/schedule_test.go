package ising_test

import (
	"context"
	"math"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tandem/tandem/internal/ising"
)

func TestPaceCountsSteps(t *testing.T) {
	if got := slices.Collect(ising.Pace(t.Context(), 4, 1)); !slices.Equal(got, []float64{0.25, 0.5, 0.75, 1}) {
		t.Errorf("got %v", got)
	}
}

func TestPaceFollowsTheClockToADeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		var steps, last float64
		for last = range ising.Pace(ctx, math.MaxInt32, 1e6) {
			steps++
			time.Sleep(3 * time.Millisecond)
		}
		if steps != 334 || last < 0.99 {
			t.Errorf("%v steps reached a progress of %v", steps, last)
		}
	})
}
