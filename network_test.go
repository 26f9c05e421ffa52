package tandem_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tandem/tandem"
)

// Every fault of a network comes with its file, row and column.
func ExampleLoad() {
	folder, err := os.MkdirTemp("", "network")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	if err := tandem.Example().Save(folder); err != nil {
		log.Fatal(err)
	}
	modes := "mode,capacity\nTruck,ninety\n"
	if err := os.WriteFile(filepath.Join(folder, "modes.csv"), []byte(modes), 0o666); err != nil {
		log.Fatal(err)
	}

	_, err = tandem.Load(folder)
	if fault, ok := errors.AsType[*tandem.FileError](err); ok {
		first := fault.Errors[0]
		fmt.Println(filepath.Base(first.File), first.Row, first.Column, first.Message)
	}
	fmt.Println(errors.Is(err, tandem.ErrBadInput))
	// Output:
	// modes.csv 2 capacity "ninety" is not a number
	// true
}

func ExampleNetwork_Apply() {
	net, err := tandem.Example().Apply(
		tandem.Edit{Table: "sites", Name: "Bremen", Column: "closed", Value: "yes"},
		tandem.Edit{Table: "modes", Name: "Truck", Column: "cost_factor", Value: "1.2"},
		tandem.Edit{Table: "suppliers", Name: "Supplier 02", Column: "max_workshare", Value: "8"},
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(net.Warnings())

	_, err = net.Apply(tandem.Edit{Table: "sites", Name: "Cadiz", Column: "closed", Value: "yes"})
	fmt.Println(err)
	// Output:
	// [scenario, row 3, column value: the target of "Supplier 02", 9, is outside its window of 0 to 8]
	// scenario, row 1, column name: unknown site "Cadiz"; did you mean "Cádiz"?
}

func ExampleNetwork_ApplyFile() {
	folder, err := os.MkdirTemp("", "scenario")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "strike.xlsx")
	strike := []tandem.Edit{{Table: "lanes", Name: "Port of Hamburg/*/*", Column: "time_factor", Value: "3"}}
	if err := tandem.WriteScenario(path, strike); err != nil {
		log.Fatal(err)
	}

	net, err := tandem.Example().ApplyFile(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(net.Warnings()), "warnings")
	// Output: 0 warnings
}
