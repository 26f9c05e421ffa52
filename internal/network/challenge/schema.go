package challenge

import "github.com/tandem/tandem/internal/table"

// The files of the layout, with the columns that we use.
var (
	products      = file("products", id, name, number("valueAdded"), number("length"), size("width"), size("height"), size("diameter"))
	productParts  = file("products-to-parts", id, optional("part"))
	countries     = file("countries", id, name)
	plants        = file("production-locations", id, name, text("country"), latitude, longitude, share("minimumWorkshare"), share("maximumWorkshare"))
	warehouses    = file("warehouse-locations", id, name, text("country"), latitude, longitude)
	suppliers     = file("suppliers", id, name, share("minimumWorkshare"), share("targetWorkshare"), share("maximumWorkshare"))
	manufacturing = file("manufacturing-resources", text("product"), text("location"), text("supplier"))
	cargos        = file("cargos", id, number("length"), number("width"), number("height"))
	capacities    = file("cargo-capacities", id, text("cargo"), number("cargoCount"))
	transports    = file("transportation-resources", id, name, optional("product"), optional("cargoCapacity"),
		number("co2Emissions"), number("recurringCosts"), number("speed"))
	routes = file("routes", text("sourceLocation"), text("destinationLocation"), text("transportationResource"), number("distance"))

	layout = []table.Schema{products, productParts, countries, plants, warehouses, suppliers, manufacturing, cargos, capacities, transports, routes}
)

var (
	id        = text("id")
	name      = text("name")
	latitude  = table.Column{Name: "latitude", Kind: table.Number, Min: -90, Max: 90}
	longitude = table.Column{Name: "longitude", Kind: table.Number, Min: -180, Max: 180}
)

func file(name string, columns ...table.Column) table.Schema {
	return table.Schema{Name: name, Columns: columns, Partial: true}
}

func text(name string) table.Column { return table.Column{Name: name, Required: true} }

func optional(name string) table.Column { return table.Column{Name: name, Required: true, Blank: true} }

func number(name string) table.Column {
	return table.Column{Name: name, Kind: table.Number, Required: true}
}

func size(name string) table.Column { return table.Column{Name: name, Kind: table.Number} }

func share(name string) table.Column {
	return table.Column{Name: name, Kind: table.Percent, Max: 100, Required: true, Blank: true}
}
