package tandem

import "github.com/tandem/tandem/internal/network"

// Network is a validated supply network. It is safe for concurrent use.
type Network struct {
	data *network.Network
	name string
}

// Edit is one row of a scenario.
type Edit struct {
	Table  string `json:"table"`
	Name   string `json:"name"`
	Column string `json:"column"`
	Value  string `json:"value"`
}

// input identifies the network in a result.
func (n *Network) input() Input { return Input{Name: n.name} }
