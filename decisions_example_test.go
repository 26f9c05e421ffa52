package tandem_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tandem/tandem"
)

// The cheapest plan that emits at most 190 kg of CO2 for one bicycle.
func ExampleCap() {
	net, err := tandem.Load("internal/example/data/bicycle")
	if err != nil {
		log.Fatal(err)
	}
	result, err := tandem.Solve(context.Background(), net, tandem.Options{
		Flow:    tandem.SplitFlow,
		Weights: tandem.Weights{0, 1, 0, 0},
		Caps:    []tandem.Cap{{Figure: "per_product.co2", Max: 190}},
	})
	if err != nil {
		log.Fatal(err)
	}
	product := result.Plans[0].PerProduct
	fmt.Printf("%.0f kg, %.0f EUR\n", product.CO2, product.Cost)
	// Output: 188 kg, 841 EUR
}

func ExampleStress() {
	net, err := tandem.Load("internal/example/data/bicycle")
	if err != nil {
		log.Fatal(err)
	}
	test, err := tandem.Stress(context.Background(), net, tandem.Options{})
	if err != nil {
		log.Fatal(err)
	}
	worst := test.Losses[0]
	fmt.Printf("Without %s, %q have no source: %s.\n", worst.Name, worst.Unsourced, worst.Outcome)
	// Output: Without Own works, ["Bicycle" "Painted frame"] have no source: infeasible.
}
