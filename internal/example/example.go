// Package example embeds the sample networks. Their places are real; every
// other figure in them is invented.
package example

import (
	"embed"
	"io/fs"

	"github.com/tandem/tandem/internal/network"
)

//go:embed data
var data embed.FS

// Aircraft returns the default example, which has 48 parts. Its units are kg,
// EUR, hours and m³.
func Aircraft() *network.Network { return load(AircraftFS()) }

// Turbine returns a network of five parts, small enough to enumerate.
func Turbine() *network.Network { return load(TurbineFS()) }

// Bicycle returns the template for a new network: eight parts, with every
// column in use. Its units are kg, EUR, hours, km and m³.
func Bicycle() *network.Network { return load(BicycleFS()) }

// Is reports whether net is one of the examples, unchanged.
func Is(net *network.Network) bool {
	example := map[string]func() *network.Network{"Aircraft": Aircraft, "Turbine": Turbine, "Bicycle": Bicycle}[net.Parts[0].Name]
	return example != nil && example().Fingerprint() == net.Fingerprint()
}

// BicycleFS returns the CSV files of Bicycle.
func BicycleFS() fs.FS { return must(fs.Sub(data, "data/bicycle")) }

// AircraftFS returns the CSV files of Aircraft.
func AircraftFS() fs.FS { return must(fs.Sub(data, "data/aircraft")) }

// TurbineFS returns the CSV files of Turbine.
func TurbineFS() fs.FS { return must(fs.Sub(data, "data/turbine")) }

func load(files fs.FS) *network.Network {
	net, _, err := network.LoadFS(files)
	return must(net, err)
}

// must panics on an error, which only a broken build of the embedded files can cause.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
