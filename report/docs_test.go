package report_test

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/tandem/tandem"
)

func TestEveryFieldIsDocumented(t *testing.T) {
	manual := string(must(os.ReadFile("../docs/report.md")))
	var visit func(reflect.Type)
	visit = func(kind reflect.Type) {
		switch kind.Kind() {
		case reflect.Pointer, reflect.Slice:
			visit(kind.Elem())
		case reflect.Struct:
			for field := range kind.Fields() {
				name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
				if name == "-" || !field.IsExported() {
					continue
				}
				if !strings.Contains(manual, "`"+name+"`") && !strings.Contains(manual, "."+name+"`") && !strings.Contains(manual, "`"+name+".") {
					t.Errorf("docs/report.md does not describe %s.%s (%s)", kind.Name(), field.Name, name)
				}
				if name != "paper" { // these are flags, and described with them
					visit(field.Type)
				}
			}
		}
	}
	visit(reflect.TypeFor[tandem.Result]())
}
