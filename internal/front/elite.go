package front

import (
	"cmp"
	"slices"

	"github.com/tandem/tandem/internal/pareto"
)

const (
	mostElite = 300 // even if Keep is larger, as every task works on the elite

	// The archive's room: so many plans, with so many parts among them.
	mostPlans = 4000
	mostParts = 4_000_000
)

// selectElite thins the archive to the elite. If the archive has outgrown its
// room, it also drops the plans that would add least to the elite.
func (s *search) selectElite() {
	points := s.Archive.Points
	if len(points) == 0 {
		return
	}
	s.reference = pareto.Reference(points)
	if s.Reference != nil {
		s.reference = *s.Reference
	}
	chosen := pareto.Thin(points, min(max(s.Keep, 20), mostElite), s.reference)
	s.elite = pareto.Archive[Member]{}
	for _, i := range chosen {
		s.elite.Points, s.elite.Items = append(s.elite.Points, points[i]), append(s.elite.Items, s.Archive.Items[i])
	}

	room := max(len(chosen), s.Keep, min(mostPlans, mostParts/len(s.problem.Parts)))
	if len(points) <= room {
		return
	}
	gains := pareto.Gains(points, s.elite.Points, s.reference)
	var others []int
	for i := range points {
		if _, elite := slices.BinarySearch(chosen, i); !elite {
			others = append(others, i)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(gains[b], gains[a]) })
	s.Archive.Retain(append(chosen, others[:room-len(chosen)]...))
}
