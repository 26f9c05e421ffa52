// Command subsolvers measures whether QAOA makes IQTS better than its classical
// controls do. It runs the instances of experiment E1 with each sub-solver, from
// the same starting plans, and prints a table in Markdown.
//
//	go run ./bench/subsolvers [-seeds N] NETWORK
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"

	"github.com/tandem/tandem"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

var settings = []struct {
	name  string
	paper tandem.PaperOptions
}{
	{"E1: 15 qubits, 256 shots", tandem.PaperOptions{}},
	{"E1 without ISI", tandem.PaperOptions{ISI: new(0)}},
	{"25 qubits, 1,024 shots, no ISI", tandem.PaperOptions{Qubits: 25, Shots: 1024, ISI: new(0)}},
	{"25 qubits, 16 shots, no ISI", tandem.PaperOptions{Qubits: 25, Shots: 16, ISI: new(0)}},
}

func main() {
	log.SetFlags(0)
	seeds := flag.Int("seeds", 20, "the number of seeds, at least 2")
	if flag.Parse(); flag.NArg() != 1 || *seeds < 2 {
		log.Fatal("usage: subsolvers [-seeds N] NETWORK")
	}
	net, err := tandem.Load(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("| Setting | QAOA | Annealing − QAOA | Random − QAOA | Exhaustive − QAOA |\n|---|---|---|---|---|")
	for _, setting := range settings {
		qaoa := measure(net, setting.paper, "qaoa", *seeds)
		fmt.Printf("| %s | %.3f |", setting.name, stat.Mean(qaoa, nil))
		for _, control := range []string{"sa", "random", "exhaustive"} {
			differences := measure(net, setting.paper, control, *seeds)
			floats.Sub(differences, qaoa)
			mean, margin := interval(differences)
			fmt.Printf(" %+.3f ± %.3f |", mean, margin)
		}
		fmt.Println()
	}
}

// measure returns, for each seed, the mean objective of E1's instances.
func measure(net *tandem.Network, paper tandem.PaperOptions, subSolver string, seeds int) []float64 {
	paper.SubSolver = subSolver
	means := make([]float64, seeds)
	for k := range means {
		result, err := tandem.Experiment(context.Background(), net, "e1", tandem.Options{Seed: uint64(k + 1), Paper: paper})
		if err != nil {
			log.Fatal(err)
		}
		for _, plan := range result.Plans {
			means[k] += plan.Objective / float64(len(result.Plans))
		}
	}
	return means
}

// interval returns the mean and the half-width of its 95% confidence interval.
func interval(xs []float64) (mean, margin float64) {
	mean, deviation := stat.MeanStdDev(xs, nil)
	n := float64(len(xs))
	return mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
}
