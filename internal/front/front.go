// Package front searches for the Pareto front with the direct solver.
//
// It works in rounds of independent tasks, each a weighted search that starts
// from the best plans so far. The first round solves for the corners and the
// centre of the weights. Later ones follow a grid, or else the slope of the
// hypervolume, which points to where the front has most to gain. Every task
// also does a Pareto local search, which reaches plans that no weights favour.
package front

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/tandem/tandem/internal/pareto"
	"github.com/tandem/tandem/internal/problem"
	"golang.org/x/sync/errgroup"
)

var P = map[string]float64{"anchor": 0.3, "anchorshare": 0.25, "warm": 0.015, "deep": 0.08, "every": 8, "batch": 32, "rounds": 8, "cap": 4000, "noise": 0.3, "starts": 3}

// Settings control a search.
type Settings struct {
	Seed    uint64
	Threads int

	// Timed makes the search last until the context's deadline. Otherwise it
	// does a fixed amount of work, whose result does not depend on Threads.
	Timed bool

	// Grid lists weights to solve, and Adapt adds rounds of adaptive ones.
	Grid  []problem.Weights
	Adapt bool

	Keep      int           // the size of the front that is wanted
	Reference *pareto.Point // of its hypervolume; nil for one just beyond it

	Starts []problem.Plan // to start from, as in direct.Settings

	// Admit, if not nil, must accept a plan for it to count. It is called from
	// several goroutines.
	Admit func(Member) bool

	// Round, if not nil, is called after each round that ran to its end. An
	// error from it ends the search.
	Round func() error

	// Progress, if not nil, is called from several goroutines with the fraction
	// of the fixed work that is done.
	Progress func(done float64)
}

// Member is a feasible plan, with the weights that choose its routes.
type Member struct {
	Plan    problem.Plan    `json:"plan"`
	Weights problem.Weights `json:"weights"`
}

// State is all that a search carries from round to round. The zero value
// begins one, and a saved one resumes it.
type State struct {
	Rounds  int                    `json:"rounds"`
	Archive pareto.Archive[Member] `json:"archive"` // by KPIs
}

// Search adds the plans that it finds to the state's archive.
func Search(ctx context.Context, p *problem.Problem, state *State, settings Settings) error {
	s := &search{Settings: settings, problem: p, State: state}
	if deadline, ok := ctx.Deadline(); ok && s.Timed {
		s.span = time.Until(deadline)
	}
	for ctx.Err() == nil && (s.Rounds < s.plannedRounds() || s.span > 0 && s.Adapt) {
		s.selectElite()
		s.perform(ctx, s.tasks(ctx))
		if ctx.Err() != nil {
			break
		}
		s.Rounds++
		if s.Round != nil {
			if err := s.Round(); err != nil {
				return err
			}
		}
	}
	return nil
}

type search struct {
	Settings
	*State
	problem *problem.Problem
	span    time.Duration // the time that there is; 0 for fixed work

	// The elite is the front as it would be reported now.
	elite     pareto.Archive[Member]
	reference pareto.Point
}

// perform runs a round's tasks, and then archives their finds in order.
func (s *search) perform(ctx context.Context, tasks []task) {
	finds := make([]pareto.Archive[Member], len(tasks))
	var group errgroup.Group
	group.SetLimit(max(1, s.Threads))
	for i, t := range tasks {
		group.Go(func() error {
			if ctx.Err() == nil || s.Rounds == 0 && i == 0 { // even with no time, one task tries
				finds[i] = s.explore(ctx, t)
			}
			if s.Progress != nil {
				s.Progress((float64(s.Rounds) + float64(i+1)/float64(len(tasks))) / float64(s.plannedRounds()))
			}
			return nil
		})
	}
	_ = group.Wait() // no task fails
	for _, found := range finds {
		for i, point := range found.Points {
			s.Archive.Add(point, found.Items[i])
		}
	}
}

// random returns the stream of the current round.
func (s *search) random() *rand.Rand { return rand.New(rand.NewPCG(s.Seed, uint64(s.Rounds))) }
