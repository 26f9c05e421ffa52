package qubo_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/tandem/tandem/qubo"
)

func ExampleSolve() {
	// Minimise −x0 − 2·x1 − 2·x2 + 3·x0·x1 + 3·x1·x2.
	model := &qubo.Model{
		Linear:    []float64{-1, -2, -2},
		Couplings: []qubo.Coupling{{I: 0, J: 1, Weight: 3}, {I: 1, J: 2, Weight: 3}},
	}
	result, err := qubo.Solve(context.Background(), model, qubo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Value, result.Sample, result.Optimal)
	// Output: -3 [1 0 1] true
}

// Convert a Max-Cut problem to qbsolv's format.
func ExampleWrite() {
	model, err := qubo.Read(strings.NewReader("2 1\n1 2 3\n"), qubo.Gset)
	if err != nil {
		log.Fatal(err)
	}
	if err := qubo.Write(os.Stdout, model, qubo.Qbsolv); err != nil {
		log.Fatal(err)
	}
	// Output:
	// c The objective is negated, to suit the sense of this format.
	// p qubo 0 2 2 1
	// 0 0 -3
	// 1 1 -3
	// 0 1 6
}
