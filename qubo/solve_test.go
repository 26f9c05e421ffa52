package qubo_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/tandem/tandem/internal/ising/isingtest"
	"github.com/tandem/tandem/qubo"
)

func solve(ctx context.Context, t *testing.T, m *qubo.Model, o qubo.Options) qubo.Result {
	t.Helper()
	result, err := qubo.Solve(ctx, m, o)
	if err != nil {
		t.Fatal(err)
	}
	if value, err := m.Value(result.Sample); err != nil || value != result.Value {
		t.Fatalf("%s claims %v for a sample worth %v (%v)", o.Solver, result.Value, value, err)
	}
	return result
}

func TestEverySolverFindsTheOptimumOfSmallModels(t *testing.T) {
	for seed, n := range []int{0, 1, 1, 2, 2, 2, 3, 6, 9, 9} {
		m := randomModel(uint64(seed), n, 0.9)
		want := optimum(t, m)
		for _, solver := range qubo.Solvers() {
			got := solve(t.Context(), t, m, qubo.Options{Solver: solver, Target: &want})
			if !isingtest.Close(got.Value, want) || !got.Reached {
				t.Errorf("%s, %d variables: got %+v, want %v", solver, n, got, want)
			}
			if proof := solver == qubo.Auto || len(m.Couplings) == 0; got.Optimal != proof {
				t.Errorf("%s, %d variables: optimal is %v", solver, n, got.Optimal)
			}
		}
	}
}

// oneHot returns a model that picks one variable from each group, at costs from
// 1 to size, under a penalty of 1e11. Its optimum is the number of groups.
func oneHot(groups, size int) *qubo.Model {
	const penalty = 1e11
	rng := rand.New(rand.NewPCG(1, 2))
	m := &qubo.Model{Constant: penalty * float64(groups)}
	for range groups {
		first := len(m.Linear)
		for k, cost := range rng.Perm(size) {
			m.Linear = append(m.Linear, float64(1+cost)-penalty)
			for other := range k {
				m.Couplings = append(m.Couplings, qubo.Coupling{I: first + other, J: first + k, Weight: 2 * penalty})
			}
		}
	}
	return m
}

func TestCoefficientsOfOneAnd1e11(t *testing.T) {
	for _, solver := range qubo.Solvers() {
		if got := solve(t.Context(), t, oneHot(2, 3), qubo.Options{Solver: solver}); got.Value != 2 {
			t.Errorf("%s: value %v, want 2", solver, got.Value)
		}
	}
	for _, solver := range []qubo.Solver{qubo.Auto, qubo.HBS, qubo.Tabu} {
		if got := solve(t.Context(), t, oneHot(30, 6), qubo.Options{Solver: solver, Target: new(30.0)}); got.Value != 30 {
			t.Errorf("%s: value %v, want 30", solver, got.Value)
		}
	}
}

func TestThreadsDoNotChangeTheSample(t *testing.T) {
	m := randomModel(1, 200, 0.05)
	for _, solver := range qubo.Solvers() {
		o := qubo.Options{Solver: solver, Effort: 0.02, Seed: 5, Threads: 1, Qubits: 6}
		first := solve(t.Context(), t, m, o)
		for _, target := range []*float64{nil, new(0.97 * first.Value)} {
			o.Target, o.Threads = target, 1
			want := solve(t.Context(), t, m, o)
			o.Threads = 4
			if got := solve(t.Context(), t, m, o); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %v on one thread, %v on four", solver, want.Value, got.Value)
			}
		}
	}
}

func TestEndlessSearchesEnd(t *testing.T) {
	m := randomModel(2, 100, 0.2)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, solver := range qubo.Solvers() {
		solve(cancelled, t, m, qubo.Options{Solver: solver, Effort: 1e300})
		solve(t.Context(), t, m, qubo.Options{Solver: solver, Time: time.Nanosecond})
		solve(t.Context(), t, m, qubo.Options{Solver: solver, Time: 10 * time.Millisecond})

		var seen []float64
		got := solve(t.Context(), t, m, qubo.Options{
			Solver: solver, Time: 1000 * time.Hour, Target: new(100.0), Progress: func(value float64) { seen = append(seen, value) },
		})
		if !got.Reached || got.Value < 100 || !slices.IsSorted(seen) || !isingtest.Close(slices.Max(seen), got.Value) {
			t.Errorf("%s: value %v after reporting %v", solver, got.Value, seen)
		}
	}
}

func TestReachesBestKnownValues(t *testing.T) {
	for name, want := range map[string]float64{"gset/G1.txt": 11624, "gset/G11.txt": 564, "bqp/bqp250_1.qubo": 45607} {
		format := qubo.Gset
		if name[0] == 'b' {
			format = qubo.Qbsolv
		}
		m := readFile(t, name, format)
		m.Maximize = true
		if got := solve(t.Context(), t, m, qubo.Options{Target: &want}); got.Value != want {
			t.Errorf("%s: value %v, want %v", name, got.Value, want)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, o := range []qubo.Options{
		{Solver: "magic"}, {Members: []qubo.Solver{qubo.Auto}}, {Time: -1}, {Threads: -1}, {Effort: math.NaN()},
		{Target: new(math.NaN())}, {Qubits: 40}, {Depth: -1}, {Shots: -1},
	} {
		if _, err := qubo.Solve(t.Context(), &qubo.Model{}, o); !errors.Is(err, qubo.ErrBadInput) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

func TestASmallTermSurvivesLargeOnesThatCancel(t *testing.T) {
	m := &qubo.Model{Spin: true, Constant: 1e11, Linear: []float64{1e-3, 1e11}}
	result, err := qubo.Solve(t.Context(), m, qubo.Options{})
	if value, _ := m.Value(qubo.Sample{0, 0}); err != nil || value != -1e-3 || result.Value != -1e-3 {
		t.Errorf("Value gives %v, and Solve %+v, %v", value, result, err)
	}
}
