package tandem_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tandem/tandem"
)

func ExampleSolve() {
	net, err := tandem.Load("internal/example/data/turbine")
	if err != nil {
		log.Fatal(err)
	}
	result, err := tandem.Solve(context.Background(), net, tandem.Options{Weights: tandem.Weights{1, 0, 0, 0}})
	if err != nil {
		log.Fatal(err)
	}
	plan := result.Plans[0]
	fmt.Printf("%s, with a CO2 KPI of %.6f\n", plan.Status, plan.KPIs.CO2)
	// Output: optimal, with a CO2 KPI of 6.438625
}

func ExampleFront() {
	net, err := tandem.Load("internal/example/data/turbine")
	if err != nil {
		log.Fatal(err)
	}
	result, err := tandem.Front(context.Background(), net, tandem.Options{Keep: 10})
	if err != nil {
		log.Fatal(err)
	}
	best := result.Best()
	fmt.Println(len(result.Plans), "plans")
	fmt.Printf("least CO2 %.4f, least time %.4f\n", result.Plans[best[0]].KPIs.CO2, result.Plans[best[2]].KPIs.Time)
	// Output:
	// 10 plans
	// least CO2 6.4386, least time 0.6947
}

func ExampleEvaluate() {
	net, err := tandem.Load("internal/example/data/turbine")
	if err != nil {
		log.Fatal(err)
	}
	gdansk, bremen := tandem.Source{Site: "Gdańsk", Supplier: "Alder"}, tandem.Source{Site: "Bremen", Supplier: "Alder"}
	cadiz, aarhus := tandem.Source{Site: "Cádiz", Supplier: "Birch"}, tandem.Source{Site: "Århus", Supplier: "Cedar"}
	result, err := tandem.Evaluate(net, []tandem.Sourcing{
		{Part: "Turbine", Primary: gdansk, Secondary: cadiz},
		{Part: "Nacelle", Primary: gdansk, Secondary: cadiz},
		{Part: "Blade", Primary: aarhus, Secondary: gdansk},
		{Part: "Gearbox", Primary: bremen, Secondary: aarhus},
		{Part: "Bearing", Primary: aarhus, Secondary: bremen},
	}, tandem.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, violation := range result.Plans[0].Violations {
		fmt.Println(violation.Message)
	}
	// Output: Gearbox needs two regions, but Bremen and Århus are both in North
}
