package report_test

import (
	"context"
	"log"

	"github.com/tandem/tandem"
	"github.com/tandem/tandem/report"
)

func ExampleWriteDir() {
	result, err := tandem.Front(context.Background(), tandem.Example(), tandem.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := report.WriteDir("result", result); err != nil {
		log.Fatal(err)
	}
}
