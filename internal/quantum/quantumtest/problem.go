// Package quantumtest holds what the tests of circuits and backends share.
package quantumtest

import (
	"math/rand/v2"

	"github.com/tandem/tandem/internal/quantum"
)

// Problem returns a dense random problem with groups of the given sizes and
// some free bits. Its variables are shuffled, so that it has no symmetry that
// could hide a wrong bit order.
func Problem(random *rand.Rand, groups []int, free int) *quantum.Problem {
	n := free
	for _, size := range groups {
		n += size
	}
	p := new(quantum.Problem)
	order := random.Perm(n)
	for _, size := range groups {
		p.Groups, order = append(p.Groups, order[:size]), order[size:]
	}
	for i := range n {
		p.Fields = append(p.Fields, random.NormFloat64())
		for j := range i {
			p.Couplings = append(p.Couplings, quantum.Coupling{I: i, J: j, Weight: random.NormFloat64()})
		}
	}
	return p
}
