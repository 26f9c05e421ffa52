package tandem_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/qubo"
)

// The paper's informed procedures, each used alone.
func ExampleEncoding() {
	ctx := context.Background()
	paper := tandem.PaperOptions{Lambda: &[6]float64{2, 2, 2, 2, 2, 2}}
	encoding, err := tandem.NewEncoding(ctx, tandem.Example(), tandem.Options{Paper: paper})
	if err != nil {
		log.Fatal(err)
	}
	random, _ := encoding.Generate(ctx, 1)               // ISG
	improved, _ := encoding.Improve(ctx, random, 500, 1) // ISI

	model, _ := encoding.QUBO()
	before, _ := model.Value(random)
	after, _ := model.Value(improved)
	fmt.Println("ISI lowers the energy:", after < before)

	improved[0] ^= 1
	_, err = encoding.Decode(improved)
	fmt.Println("one flip is no plan:", errors.Is(err, tandem.ErrNotAPlan))

	fixed, _ := encoding.Fix(ctx, improved, 1) // ISF
	result, _ := encoding.Decode(fixed)
	fmt.Println("after ISF:", result.Plans[0].Status)
	// Output:
	// ISI lowers the energy: true
	// one flip is no plan: true
	// after ISF: feasible
}

func TestASolvedPlanHasItsObjectiveAsEnergy(t *testing.T) {
	paper := tandem.Options{Solver: tandem.IQTS, Weights: tandem.Weights{1, 2, 3, 4}, Paper: tandem.PaperOptions{Lambda: &[6]float64{2, 2, 2, 2, 2, 2}}}
	scaled := paper
	scaled.Paper.Scales, scaled.Paper.Denominator = [4]float64{100, 0, 0, 50}, 3
	for _, options := range []tandem.Options{paper, scaled} {
		net := turbineNetwork(t)
		solved, err := tandem.Solve(t.Context(), net, options)
		if err != nil {
			t.Fatal(err)
		}
		if want := options.Paper.Scales[0]; want != 0 && solved.Scales.CO2 != want {
			t.Errorf("the CO2 scale is %v, want %v", solved.Scales.CO2, want)
		}
		encoding, _ := tandem.NewEncoding(t.Context(), net, options)
		plan := solved.Plans[0]
		sample, err := encoding.Encode(plan.Parts)
		if err != nil {
			t.Fatal(err)
		}
		for _, build := range []func() (*qubo.Model, error){encoding.QUBO, encoding.Ising} {
			model, _ := build()
			if got, err := model.Value(sample); err != nil || math.Abs(got-plan.Objective) > 1e-9 {
				t.Errorf("spins %v: energy %v, error %v; the objective is %v", model.Spin, got, err, plan.Objective)
			}
		}
		decoded, _ := encoding.Decode(sample)
		if penalties, _ := encoding.Penalties(sample); penalties != [6]float64{} || decoded.Plans[0].KPIs != plan.KPIs {
			t.Errorf("penalties %v and KPIs %v, want none and %v", penalties, decoded.Plans[0].KPIs, plan.KPIs)
		}
	}
}

func TestAnEncodingSaysWhatItGuarantees(t *testing.T) {
	for _, c := range []struct {
		net   *tandem.Network
		paper tandem.PaperOptions
		want  tandem.Guarantee
	}{
		{turbineNetwork(t), tandem.PaperOptions{}, tandem.OptimalGround},
		{tandem.Example(), tandem.PaperOptions{}, tandem.FeasibleGround},
		{tandem.Example(), tandem.PaperOptions{Lambda: &[6]float64{2, 2, 2, 2, 2, 2}}, tandem.NoGuarantee},
	} {
		encoding, err := tandem.NewEncoding(t.Context(), c.net, tandem.Options{Paper: c.paper})
		if err != nil {
			t.Fatal(err)
		}
		info, names := encoding.Info(), encoding.Names()
		if slices.Sort(names); info.Ground != c.want || len(slices.Compact(names)) != info.Assignments+info.SlackBits {
			t.Errorf("%+v, want the guarantee %q and distinct names", info, c.want)
		}
	}
}

func TestAnEncodingRefusesBadInput(t *testing.T) {
	net := turbineNetwork(t)
	encoding, _ := tandem.NewEncoding(t.Context(), net, tandem.Options{})
	empty := make(qubo.Sample, len(encoding.Names()))
	second := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"short sample":    second(encoding.Decode(empty[1:])),
		"spin":            second(encoding.Fix(t.Context(), append(qubo.Sample{-1}, empty[1:]...), 0)),
		"improve no plan": second(encoding.Improve(t.Context(), empty, 1, 0)),
		"empty plan":      second(encoding.Encode(nil)),
		"cap":             second(tandem.NewEncoding(t.Context(), net, tandem.Options{Caps: []tandem.Cap{{Figure: "co2", Max: 1}}})),
		"NaN multiplier":  second(tandem.NewEncoding(t.Context(), net, tandem.Options{Paper: tandem.PaperOptions{Lambda: &[6]float64{math.NaN()}}})),
		"negative scale":  second(tandem.NewEncoding(t.Context(), net, tandem.Options{Paper: tandem.PaperOptions{Scales: [4]float64{-1}}})),
	} {
		if !errors.Is(err, tandem.ErrBadInput) {
			t.Errorf("%s: got the error %v", name, err)
		}
	}
}

func turbineNetwork(t *testing.T) *tandem.Network {
	t.Helper()
	net, err := tandem.Load(filepath.Join("internal", "example", "data", "turbine"))
	if err != nil {
		t.Fatal(err)
	}
	return net
}
