package network

import "github.com/tandem/tandem/internal/table"

// MaxDepth is the deepest level that a part may have.
const MaxDepth = 1000

// The tables of a network. Their notes are the help that a template shows.
var (
	partSchema = table.Schema{Name: "parts", Columns: []table.Column{
		{Name: "part", Required: true, Note: "The part's name. One row for each part, the finished product included."},
		{Name: "parent", Required: true, Blank: true, Note: "The part that this one is built into. Empty for the finished product, and only for it."},
		{Name: "value", Kind: table.Percent, Money: "value", Required: true, Note: "The value added by making this part, without that of its own parts. Any unit: workshares are percentages of this column's sum."},
		{Name: "volume", Kind: table.Number, Required: true, Note: "The space that one unit takes in transport, in the same unit as capacity in modes."},
		{Name: "freight", Note: "Optional. A freight class of your choice, for carries in modes; or immobile, if the part must be made at its parent's site."},
		{Name: "primary_share", Kind: table.Fraction, Min: 0.5, Max: 1, Note: "Optional. The primary source's share of production, from 0.5 to 1 (or 50% to 100%). Empty takes --primary-share, which is 0.8 unless you set it."},
		{Name: "sources", Kind: table.Number, Choices: []string{"1", "2"}, Note: "Optional. 1 for a single source; 2 or empty for a primary and a secondary source."},
	}}
	siteSchema = table.Schema{Name: "sites", Columns: []table.Column{
		{Name: "site", Required: true, Note: "The site's name."},
		{Name: "kind", Required: true, Choices: []string{"plant", "warehouse"}, Note: "plant (can make parts) or warehouse (only passes them on, as a port does)."},
		{Name: "region", Required: true, Blank: true, Note: "A country or any other area. A part's two sources are in different regions, if its options allow it."},
		{Name: "lat", Kind: table.Number, Min: -90, Max: 90, Note: "Optional. Latitude in degrees, north positive. Used for the map only."},
		{Name: "lon", Kind: table.Number, Min: -180, Max: 180, Note: "Optional. Longitude in degrees, east positive. Used for the map only."},
		workshare("min_workshare", "The least that this site must make", "0"),
		workshare("max_workshare", "The most that this site may make", "100"),
		{Name: "transit", Kind: table.YesNo, Note: "Optional. Whether shipments may pass through on their way to another site. Empty means yes."},
	}}
	supplierSchema = table.Schema{Name: "suppliers", Columns: []table.Column{
		{Name: "supplier", Required: true, Note: "The supplier's name."},
		workshare("min_workshare", "The least that this supplier must make", "0"),
		workshare("target_workshare", "What this supplier should ideally make", "no target"),
		workshare("max_workshare", "The most that this supplier may make", "100"),
	}}
	optionSchema = table.Schema{Name: "options", Columns: []table.Column{
		{Name: "part", Required: true, Note: "A name from parts. Each row says that a supplier can make a part at a site. Every part needs at least one row."},
		{Name: "site", Required: true, Note: "A plant from sites."},
		{Name: "supplier", Required: true, Note: "A name from suppliers."},
		amount("co2", "Optional. The CO2 of making one unit here, in the same unit as in lanes. Empty means 0."),
		money("cost", "Optional. The cost of making one unit here, in the same unit as in lanes. Empty means 0."),
		amount("time", "Optional. The time to make one unit here, in the same unit as in lanes. Empty means 0."),
	}}
	modeSchema = table.Schema{Name: "modes", Columns: []table.Column{
		{Name: "mode", Required: true, Note: "A kind of vehicle, such as a truck or a ship."},
		{Name: "capacity", Kind: table.Number, Required: true, Note: "The volume that one vehicle holds. A part bears volume / capacity of the vehicle's CO2 and cost."},
		{Name: "carries", Note: "Optional. The parts and freight classes that it may carry, separated by semicolons. Empty means everything that fits."},
		amount("co2_per_distance", "Optional. The whole vehicle's CO2 for one unit of distance. Used by lanes that give a distance and no co2."),
		money("cost_per_distance", "Optional. The whole vehicle's cost for one unit of distance. Used by lanes that give a distance and no cost."),
		amount("speed", "Optional. Distance for one unit of time. Used by lanes that give a distance and no time."),
	}}
	laneSchema = table.Schema{Name: "lanes", Columns: []table.Column{
		{Name: "from", Required: true, Note: "The site where the leg starts. List direct legs only: routes of several legs are found for you."},
		{Name: "to", Required: true, Note: "The site where the leg ends."},
		{Name: "mode", Required: true, Note: "A name from modes."},
		amount("co2", "The whole vehicle's CO2, one way. Empty means distance × the mode's co2_per_distance."),
		money("cost", "The whole vehicle's cost, one way. Empty means distance × the mode's cost_per_distance."),
		amount("time", "The time of the trip, one way. Empty means distance / the mode's speed."),
		amount("distance", "Optional. The leg's length, from which an empty co2, cost or time is worked out."),
		{Name: "both_ways", Kind: table.YesNo, Note: "Optional. yes if the same leg also runs the other way. Empty means no."},
	}}

	schemas = []table.Schema{partSchema, siteSchema, supplierSchema, optionSchema, modeSchema, laneSchema}
)

func workshare(name, meaning, fallback string) table.Column {
	note := "Optional. " + meaning + ", in percent of the product's value: 12.5 or 12.5%. Empty means " + fallback + "."
	return table.Column{Name: name, Kind: table.Percent, Max: 100, Note: note}
}

func money(name, note string) table.Column {
	return table.Column{Name: name, Kind: table.Number, Money: "cost", Note: note}
}

func amount(name, note string) table.Column {
	return table.Column{Name: name, Kind: table.Number, Note: note}
}
