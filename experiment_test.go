package tandem_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/internal/testenv"
)

var table1 = []struct {
	name        string
	hypervolume float64
	shards      int // a test runs one of this many
}{{"e1", 55.20, 1}, {"e2", 54.44, 1}, {"e3", 73.05, 13}, {"e4", 58.74, 69}, {"e5", 63.90, 78}, {"e6", 53.85, 1}}

func papersNetwork(t testing.TB) *tandem.Network {
	net, err := tandem.Load(testenv.Data(t, "airbus/paper"))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// More instances can only add hypervolume, so a shard that beats the paper
// proves that the whole experiment does.
func TestExperimentsBeatTable1(t *testing.T) {
	if testing.Short() {
		t.Skip("takes ten seconds")
	}
	net := papersNetwork(t)
	for _, e := range table1 {
		result, err := tandem.Experiment(t.Context(), net, e.name, tandem.Options{Seed: 1, Shard: tandem.Shard{Count: e.shards}})
		if err != nil {
			t.Fatal(err)
		}
		t.Log(e.name, len(result.Plans), result.Hypervolume.Value)
		if h := result.Hypervolume; h.Value <= e.hypervolume || h.Reference != [4]float64{3, 5, 4.5, 5.5} || len(result.Warnings) > 0 {
			t.Errorf("%s: hypervolume %+v against the paper's %v; warnings %q", e.name, h, e.hypervolume, result.Warnings)
		}
	}
}

// BenchmarkExperiment runs each experiment in full.
func BenchmarkExperiment(b *testing.B) {
	net := papersNetwork(b)
	for _, e := range table1 {
		b.Run(e.name, func(b *testing.B) {
			for b.Loop() {
				result, err := tandem.Experiment(b.Context(), net, e.name, tandem.Options{Seed: 1})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(result.Hypervolume.Value, "hypervolume")
			}
		})
	}
}

func TestAnExperimentIsTheSameInShardsAndOnAnyThreads(t *testing.T) {
	net := turbineNetwork(t)
	for _, name := range []string{"e1", "e5", "e6"} {
		run := func(threads int, shard tandem.Shard) []tandem.Plan {
			result, err := tandem.Experiment(t.Context(), net, name, tandem.Options{Threads: threads, Shard: shard, Paper: tandem.PaperOptions{Steps: 2}})
			if err != nil {
				t.Fatal(err)
			}
			return result.Plans
		}
		whole, joined := run(3, tandem.Shard{}), append(run(1, tandem.Shard{Count: 2}), run(1, tandem.Shard{Index: 1, Count: 2})...)
		slices.SortFunc(joined, func(a, b tandem.Plan) int { return a.Instance - b.Instance })
		if !reflect.DeepEqual(whole, joined) || len(whole[0].Trace) != 3 {
			t.Errorf("%s: %d plans in one run and %d in two shards differ", name, len(whole), len(joined))
		}
	}
}

func TestE6JudgesEachPlanUnderItsOwnShare(t *testing.T) {
	net := turbineNetwork(t)
	result, err := tandem.Experiment(t.Context(), net, "e6", tandem.Options{Paper: tandem.PaperOptions{Steps: 2}})
	if err != nil {
		t.Fatal(err)
	}
	shares := map[float64]bool{}
	for _, plan := range result.Plans {
		shares[plan.PrimaryShare] = true
		again, err := tandem.Evaluate(net, plan.Parts, tandem.Options{PrimaryShare: plan.PrimaryShare})
		if err != nil || again.Plans[0].Status != tandem.Feasible || again.Plans[0].KPIs != plan.KPIs {
			t.Errorf("instance %d, with a share of %v, does not evaluate to %v: %v", plan.Instance, plan.PrimaryShare, plan.KPIs, err)
		}
	}
	if len(shares) < 5 {
		t.Errorf("the shares are %v", shares)
	}
}
