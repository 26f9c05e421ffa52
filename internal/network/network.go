// Package network holds a supply network: its data, its validation and the
// scenarios that edit it. Records refer to each other by slice index.
package network

// None is the index of a reference that is absent, such as the root's parent.
const None = -1

// Immobile is the freight class of a part that never leaves its site.
const Immobile = "immobile"

// Network is a validated supply network. It is not changed once built.
type Network struct {
	Parts     []Part
	Sites     []Site
	Suppliers []Supplier
	Options   []Option
	Modes     []Mode
	Lanes     []Lane

	// Unedited is the network before any scenario, or nil if there was none.
	// Its parts, sites, suppliers and modes have the same indices. The KPI
	// scales come from it, so that KPIs compare across scenarios.
	Unedited *Network
}

// Part is one node of the product tree.
type Part struct {
	Name         string
	Parent       int     // None for the root
	Value        float64 // in any unit; only the ratios count
	Volume       float64 // in the unit of Mode.Capacity
	Freight      string  // a class name, Immobile, or empty
	PrimaryShare float64 // 0.5 to 1, or 0 to take the run's default
	Sources      int     // 1 or 2
}

// Window bounds a workshare, in percent of the product's value.
type Window struct{ Min, Max float64 }

// Site is a plant or a warehouse.
type Site struct {
	Name      string
	Warehouse bool
	Region    string
	Located   bool    // whether Lat and Lon are given
	Lat, Lon  float64 // degrees
	Window    Window
	Transit   bool // whether routes may pass through
	Closed    bool // by a scenario: it has no options, no lanes and an open window
}

// Supplier is a company that makes parts.
type Supplier struct {
	Name      string
	Window    Window
	HasTarget bool
	Target    float64 // percent
	Closed    bool    // by a scenario: it has no options, no target and an open window
}

// Option says that a supplier can make a part at a site.
type Option struct {
	Part, Site, Supplier int
	CO2, Cost, Time      float64 // of making one unit
}

// Mode is a kind of vehicle.
type Mode struct {
	Name     string
	Capacity float64  // in the unit of Part.Volume
	Carries  []string // part names and freight classes, spelt as in Parts; empty for everything
	Closed   bool     // by a scenario: it has no lanes
	Rates    [3]Given // CO2 per distance, cost per distance, and speed
}

// Given is a figure that the input may leave out.
type Given struct {
	Value float64
	OK    bool
}

// Lane is one directed leg by one mode.
type Lane struct {
	From, To, Mode  int
	CO2, Cost, Time float64 // of the whole vehicle, one way
	Distance        Given
	Derived         [3]bool // whether CO2, Cost and Time follow from Distance and the mode's Rates
}

// Fits reports whether the mode may carry the part.
func (m Mode) Fits(p Part) bool {
	if p.Freight == Immobile || p.Volume > m.Capacity {
		return false
	}
	for _, name := range m.Carries {
		if name == p.Name || name == p.Freight {
			return true
		}
	}
	return len(m.Carries) == 0
}
