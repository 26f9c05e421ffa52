package challenge

import (
	"slices"

	"github.com/tandem/tandem/internal/network"
	"github.com/tandem/tandem/internal/table"
)

// readHolds returns the cargo capacities and the volume of each.
func (r *reader) readHolds() (holds *entities, volumes []float64) {
	var kinds entities
	var kindVolumes []float64
	for row := range r.sheets[cargos.Name].Rows() {
		if _, isNew := kinds.add(row); isNew {
			volume := row.Field("length").Number(0) * row.Field("width").Number(0) * row.Field("height").Number(0)
			kindVolumes = append(kindVolumes, volume/cubicMillimetres)
		}
	}
	holds = new(entities)
	for row := range r.sheets[capacities.Name].Rows() {
		if _, isNew := holds.add(row); !isNew {
			continue
		}
		volume := row.Field("cargoCount").Number(0)
		if kind := kinds.find(row.Field("cargo")); kind != network.None {
			volume *= kindVolumes[kind]
		}
		volumes = append(volumes, volume)
	}
	return holds, volumes
}

// readModes makes one mode of each transportation resource. It carries the
// products on its rows, and its capacity is the sum of its distinct holds. One
// with no product or no capacity is left out, with its routes.
func (r *reader) readModes() {
	holds, volumes := r.readHolds()
	var modes []network.Mode
	hasHold, hasPart := map[[2]int]bool{}, map[[2]int]bool{}
	for row := range r.sheets[transports.Name].Rows() {
		m, isNew := r.transports.add(row)
		if isNew {
			modes = append(modes, network.Mode{Name: r.transports.name(row), Rates: rates(row)})
		}
		if hold := holds.find(row.Field("cargoCapacity")); hold != network.None && !hasHold[[2]int{m, hold}] {
			hasHold[[2]int{m, hold}] = true
			modes[m].Capacity += volumes[hold]
		}
		if part := r.parts.find(row.Field("product")); part != network.None && !hasPart[[2]int{m, part}] {
			hasPart[[2]int{m, part}] = true
			modes[m].Carries = append(modes[m].Carries, r.net.Parts[part].Name)
		}
	}
	r.modeOf = slices.Repeat([]int{network.None}, len(modes))
	for m, mode := range modes {
		if mode.Capacity > 0 && len(mode.Carries) > 0 {
			r.modeOf[m] = len(r.net.Modes)
			r.net.Modes = append(r.net.Modes, mode)
		}
	}
}

func rates(row table.Row) [3]network.Given {
	const gramsPerKilogram = 1000
	return [3]network.Given{
		{Value: row.Field("co2Emissions").Number(0) / gramsPerKilogram, OK: true},
		{Value: row.Field("recurringCosts").Number(0), OK: true},
		{Value: row.Field("speed").Number(1), OK: true},
	}
}

func (r *reader) readLanes() {
	firstRow := map[[3]int]int{}
	for row := range r.sheets[routes.Name].Rows() {
		from, to := r.sites.find(row.Field("sourceLocation")), r.sites.find(row.Field("destinationLocation"))
		transport, distance := r.transports.find(row.Field("transportationResource")), row.Field("distance")
		length := distance.Number(0)
		key := [3]int{from, to, transport}
		if slices.Contains(key[:], network.None) || from == to || r.modeOf[transport] == network.None {
			continue
		}
		if first, repeated := firstRow[key]; repeated {
			row.Field("sourceLocation").Errorf("duplicate route: row %d has the same locations and resource", first)
		}
		firstRow[key] = row.Number()
		mode := &r.net.Modes[r.modeOf[transport]]
		lane := network.LaneOver(length, mode)
		lane.From, lane.To, lane.Mode = from, to, r.modeOf[transport]
		if !(max(lane.CO2, lane.Cost, lane.Time) <= table.MaxNumber) {
			distance.Errorf("the route has no finite figures; check the speed and rates of %s", table.Quote(mode.Name))
		}
		r.net.Lanes = append(r.net.Lanes, lane)
	}
}
