package simulator_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tandem/tandem/internal/quantum"
	"github.com/tandem/tandem/internal/quantum/quantumtest"
	"github.com/tandem/tandem/internal/quantum/simulator"
)

func qaoa(t *testing.T, p *quantum.Problem, depth int, ramp quantum.Ramp) *quantum.Circuit {
	t.Helper()
	circuit, err := quantum.QAOA(p, quantum.Settings{Depth: depth, Ramp: ramp, Shots: 1})
	if err != nil {
		t.Fatal(err)
	}
	return circuit
}

func simulate(t *testing.T, c *quantum.Circuit) *simulator.State {
	t.Helper()
	state, err := simulator.Simulate(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func probability(amplitude complex128) float64 { return real(amplitude * cmplx.Conj(amplitude)) }

// fullVector spreads a circuit's state over all 2ⁿ outcomes.
func fullVector(t *testing.T, c *quantum.Circuit) []complex128 {
	full := make([]complex128, 1<<c.Qubits)
	for x, amplitude := range simulate(t, c).All() {
		if !c.OneHot(x) {
			t.Fatalf("outcome %b is not one-hot in %v", x, c.Groups)
		}
		full[x] += amplitude
	}
	return full
}

// randomCircuit is QAOA on a random shape, half the time with its gates
// shuffled, given random angles and joined by a ZZ on any pair.
func randomCircuit(t *testing.T, random *rand.Rand) *quantum.Circuit {
	groups := make([]int, random.IntN(4))
	for g := range groups {
		groups[g] = 1 + random.IntN(5-len(groups)+1)
	}
	free := random.IntN(8 - 2*len(groups))
	c := qaoa(t, quantumtest.Problem(random, groups, free), 1+random.IntN(3), quantum.Ramp(random.IntN(2)))
	if c.Qubits >= 2 && random.IntN(2) == 0 {
		pair := random.Perm(c.Qubits)
		c.Gates = append(c.Gates, quantum.Gate{Op: quantum.ZZ, A: pair[0], B: pair[1]})
		random.Shuffle(len(c.Gates), func(i, j int) { c.Gates[i], c.Gates[j] = c.Gates[j], c.Gates[i] })
		for i := range c.Gates {
			c.Gates[i].Angle = 3 * random.NormFloat64()
		}
	}
	return c
}

// The naive simulator runs the compiled gates on all 2ⁿ amplitudes, so
// agreement also shows that none leaves the one-hot states.
func TestAgreesWithGateByGateSimulation(t *testing.T) {
	seeds := uint64(120)
	if testing.Short() {
		seeds = 20
	}
	for seed := range seeds {
		c := randomCircuit(t, rand.New(rand.NewPCG(seed, 1)))
		got := fullVector(t, c)
		for _, gates := range []quantum.GateSet{quantum.IonQGates(), quantum.BasicGates()} {
			for x, want := range quantumtest.Naive(c.Compile(gates)) {
				if !(cmplx.Abs(got[x]-want) <= 1e-10) {
					t.Fatalf("seed %d, gates %v: amplitude of %b is %v, want %v", seed, gates, x, got[x], want)
				}
			}
		}
	}
}

func TestAgreesWithAmazonsSimulator(t *testing.T) {
	amazon := quantumtest.StartAmazon(t)
	random := rand.New(rand.NewPCG(7, 7))
	for _, c := range []*quantum.Circuit{
		qaoa(t, quantumtest.Problem(random, []int{3, 2}, 1), 2, quantum.MidpointRamp),
		qaoa(t, quantumtest.Problem(random, []int{5, 1}, 1), 1, quantum.PaperRamp),
		qaoa(t, quantumtest.Problem(random, nil, 4), 3, quantum.PaperRamp),
	} {
		got := fullVector(t, c)
		for _, source := range []string{c.Compile(quantum.IonQGates()).BraketQASM(), c.StandardQASM()} {
			want := amazon.Probabilities(t, source)
			if len(want) != len(got) {
				t.Fatalf("Amazon gives %d probabilities, want %d", len(want), len(got))
			}
			for x := range want {
				if !(math.Abs(probability(got[x])-want[x]) <= 1e-9) {
					t.Fatalf("probability of %b is %g, Amazon's is %g, for\n%s", x, probability(got[x]), want[x], source)
				}
			}
		}
	}
}

func TestExpectedCostFallsWithDepth(t *testing.T) {
	for _, shape := range []struct {
		groups []int
		free   int
	}{{nil, 8}, {[]int{2, 2, 2, 2}, 0}, {[]int{3, 3, 2}, 2}, {[]int{4, 3, 3, 3}, 0}} {
		previous := math.Inf(1)
		for _, depth := range []int{0, 1, 3, 6, 12, 24} {
			var mean float64
			for seed := range uint64(10) {
				p := quantumtest.Problem(rand.New(rand.NewPCG(seed, 2)), shape.groups, shape.free)
				c := &quantum.Circuit{Qubits: len(p.Fields), Groups: p.Groups}
				if depth > 0 {
					c = qaoa(t, p, depth, quantum.MidpointRamp)
				}
				for x, amplitude := range simulate(t, c).All() {
					mean += probability(amplitude) * p.Energy(x) / 10
				}
			}
			if !(mean < previous) {
				t.Errorf("%v: mean expected cost rose from %.3f to %.3f at depth %d", shape, previous, mean, depth)
			}
			previous = mean
		}
	}
}

func TestShotsFollowTheProbabilities(t *testing.T) {
	const shots = 200_000
	c := qaoa(t, quantumtest.Problem(rand.New(rand.NewPCG(3, 3)), []int{3, 2}, 2), 2, quantum.MidpointRamp)
	samples, err := simulator.Backend{}.Run(t.Context(), quantum.Job{Circuit: c, Shots: shots, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	counts, total := map[quantum.Bits]float64{}, 0
	for _, sample := range samples {
		counts[sample.Bits] = float64(sample.Count)
		total += sample.Count
	}
	if total != shots {
		t.Errorf("%d shots, want %d", total, shots)
	}
	for x, amplitude := range simulate(t, c).All() {
		if want := shots * probability(amplitude); math.Abs(counts[x]-want) > 5*math.Sqrt(want)+1 {
			t.Errorf("outcome %b came %g times, want about %.0f", x, counts[x], want)
		}
	}
}

func TestSeedFixesTheShotsAcrossGoroutines(t *testing.T) {
	run := func(c *quantum.Circuit, seed uint64) []quantum.Sample {
		samples, err := simulator.Backend{}.Run(t.Context(), quantum.Job{Circuit: c, Shots: 50, Seed: seed})
		if err != nil {
			t.Error(err)
		}
		return samples
	}
	var group sync.WaitGroup
	for seed := range uint64(40) {
		c := randomCircuit(t, rand.New(rand.NewPCG(seed, 4)))
		want := run(c, seed)
		group.Go(func() {
			if got := run(c, seed); !slices.Equal(got, want) {
				t.Errorf("seed %d gave %v and then %v", seed, want, got)
			}
		})
	}
	group.Wait()
	if c := (&quantum.Circuit{Qubits: 8}); slices.Equal(run(c, 1), run(c, 2)) {
		t.Error("two seeds gave the same shots")
	}
}

func TestLimitIsOnAmplitudesAndNotQubits(t *testing.T) {
	_, err := simulator.Simulate(t.Context(), &quantum.Circuit{Qubits: simulator.MaxFreeQubits + 1})
	if !errors.Is(err, quantum.ErrTooLarge) || !strings.Contains(err.Error(), "26 qubits") {
		t.Errorf("27 free qubits: %v", err)
	}
	p := quantumtest.Problem(rand.New(rand.NewPCG(5, 5)), []int{32, 32}, 0)
	var total float64
	for _, amplitude := range simulate(t, qaoa(t, p, 2, quantum.MidpointRamp)).All() {
		total += probability(amplitude)
	}
	if math.Abs(total-1) > 1e-10 {
		t.Errorf("the probabilities of 64 qubits in two groups sum to %v", total)
	}
}

func TestRefusals(t *testing.T) {
	group := [][]int{{0, 1}}
	for name, c := range map[string]quantum.Circuit{
		"RX in a group":     {Qubits: 3, Groups: group, Gates: []quantum.Gate{{Op: quantum.RX}}},
		"XY out of a group": {Qubits: 3, Groups: group, Gates: []quantum.Gate{{Op: quantum.XY, B: 2}}},
		"ZZ on one qubit":   {Qubits: 3, Gates: []quantum.Gate{{Op: quantum.ZZ}}},
		"no such qubit":     {Qubits: 3, Gates: []quantum.Gate{{Op: quantum.RZ, A: 3}}},
		"NaN angle":         {Qubits: 3, Gates: []quantum.Gate{{Op: quantum.RZ, Angle: math.NaN()}}},
		"65 qubits":         {Qubits: 65},
	} {
		if _, err := simulator.Simulate(t.Context(), &c); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := simulator.Simulate(ctx, &quantum.Circuit{Qubits: 2}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancel: %v", err)
	}
}
