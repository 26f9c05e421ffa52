package network

import (
	"slices"
	"strings"

	"github.com/tandem/tandem/internal/table"
)

// editor sets the fields of a network from cells, and checks the result.
// Loading and scenarios share it, so both follow the same rules.
type editor struct {
	net     *Network
	report  *table.Report
	names   Names
	classes table.Index // of freight
}

// unknownParent marks a parent that could not be resolved, which is not a root.
const unknownParent = -2

func (e *editor) setPart(p *Part, f table.Field) {
	switch f.Column.Name {
	case "parent":
		if p.Parent = f.Find(e.names.parts, "part"); p.Parent == None && !f.Empty() {
			p.Parent = unknownParent
		}
	case "value":
		p.Value = f.Number(0)
	case "volume":
		p.Volume = f.Number(0)
	case "freight":
		p.Freight = e.freightClass(f.Name())
	case "primary_share":
		p.PrimaryShare = f.Number(0)
	case "sources":
		sources := f.Number(2)
		if p.Sources = int(sources); sources != 1 && sources != 2 {
			f.Errorf("a part has 1 or 2 sources, not %s", table.FormatNumber(sources))
		}
	}
}

// freightClass returns the one spelling of a class. A class named like a part
// takes the part's, since Mode.Carries mixes the two.
func (e *editor) freightClass(name string) string {
	if table.Key(name) == Immobile {
		return Immobile
	}
	if part, ok := e.names.parts.Find(name); ok {
		name = e.names.parts.Name(part)
	}
	return intern(&e.classes, name)
}

// intern returns the first spelling of a name that the index has seen.
func intern(index *table.Index, name string) string {
	if id, ok := index.Find(name); ok {
		return index.Name(id)
	}
	if name != "" {
		index.Add(name)
	}
	return name
}

var siteKinds = table.NewIndex("plant", "warehouse")

func (e *editor) setSite(s *Site, f table.Field) {
	switch f.Column.Name {
	case "kind":
		kind := f.Text()
		id, ok := siteKinds.Find(kind)
		if s.Warehouse = id == 1; !ok && kind != "" {
			f.Errorf("%s is neither plant nor warehouse%v", table.Quote(kind), siteKinds.Suggest(kind))
		}
	case "region":
		s.Region = intern(&e.names.regions, f.Name())
	case "lat":
		s.Lat = f.Number(0)
	case "lon":
		s.Lon = f.Number(0)
	case "transit":
		s.Transit = f.Bool(true)
	default:
		setWindow(&s.Window, f)
	}
}

func setSupplier(s *Supplier, f table.Field) {
	if f.Column.Name == "target_workshare" {
		target := f.Number(-1)
		s.HasTarget, s.Target = target >= 0, max(target, 0)
	}
	setWindow(&s.Window, f)
}

func setWindow(w *Window, f table.Field) {
	switch f.Column.Name {
	case "min_workshare":
		w.Min = f.Number(0)
	case "max_workshare":
		w.Max = f.Number(100)
	}
}

func (e *editor) setMode(m *Mode, f table.Field) {
	switch name := f.Column.Name; name {
	case "capacity":
		m.Capacity = positive(f)
	case "carries":
		m.Carries = e.cargo(f)
	case "speed":
		m.Rates[timeFigure] = Given{}
		if !f.Empty() {
			m.Rates[timeFigure] = Given{positive(f), true}
		}
	case "co2_per_distance", "cost_per_distance":
		m.Rates[slices.Index(rateColumns[:], name)] = given(f)
	}
}

// cargo reads a list of parts and freight classes. A class that no part has
// at present is legitimate, so an unknown name is only a warning.
func (e *editor) cargo(f table.Field) []string {
	if e.names.parts == nil {
		return nil
	}
	var names []string
	for _, item := range splitEscaped(f.Text(), ';') {
		name := table.Clean(unescape(item))
		if name == "" {
			continue
		}
		if part, ok := e.names.parts.Find(name); ok {
			name = e.names.parts.Name(part)
		} else if class, ok := e.classes.Find(name); ok {
			name = e.classes.Name(class)
		} else if strings.Contains(name, ",") {
			f.Warnf("%s is neither a part nor any part's freight class; separate names with a semicolon", table.Quote(name))
		} else {
			f.Warnf("%s is neither a part nor any part's freight class%v", table.Quote(name), e.names.parts.Suggest(name, &e.classes))
		}
		names = append(names, name)
	}
	return names
}

func positive(f table.Field) float64 {
	value := f.Number(1)
	if value == 0 {
		f.Errorf("the %s must be more than 0", f.Column.Name)
		return 1
	}
	return value
}

func given(f table.Field) Given { return Given{f.Number(0), !f.Empty()} }
