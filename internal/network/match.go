package network

import (
	"slices"
	"strings"

	"github.com/tandem/tandem/internal/table"
)

// anything is the field of a pattern that matches every index.
const anything = None

// named returns the records that an edit names. A record that is itself
// called * wins over the wildcard.
func (a *applier) named(e Edit, index *table.Index, noun string) []int {
	if id, ok := index.Find(e.Name); ok {
		return []int{id}
	}
	if strings.TrimSpace(e.Name) != "*" {
		a.reportUnknown(e, index, noun, e.Name)
		return nil
	}
	all := make([]int, index.Len())
	for i := range all {
		all[i] = i
	}
	return all
}

func (a *applier) reportUnknown(e Edit, index *table.Index, noun, name string) {
	a.report.Errorf(e.at("name"), "unknown %s %s%v", noun, table.Quote(name), index.Suggest(name))
}

func (a *applier) sitesOf(regions []int) []int {
	var sites []int
	for i, s := range a.net.Sites {
		if region, ok := a.names.regions.Find(s.Region); ok && slices.Contains(regions, region) {
			sites = append(sites, i)
		}
	}
	return sites
}

func (a *applier) matchOptions(e Edit) []int {
	indexes := [3]*table.Index{a.names.parts, a.names.sites, a.names.suppliers}
	pattern, ok := a.pattern(e, "part/site/supplier", indexes, [3]string{"part", "site", "supplier"})
	if !ok {
		return nil
	}
	return matchOrReport(a, e, "option", pattern, a.net.Options, a.net.Unedited.Options)
}

func (a *applier) matchLanes(e Edit) []int {
	indexes := [3]*table.Index{a.names.sites, a.names.sites, a.names.modes}
	pattern, ok := a.pattern(e, "from/to/mode", indexes, [3]string{"site", "site", "mode"})
	if !ok {
		return nil
	}
	return matchOrReport(a, e, "lane", pattern, a.net.Lanes, a.net.Unedited.Lanes)
}

// pattern resolves a name of three fields.
func (a *applier) pattern(e Edit, form string, indexes [3]*table.Index, nouns [3]string) (pattern [3]int, ok bool) {
	fields := SplitName(e.Name)
	if len(fields) != len(pattern) {
		a.report.Errorf(e.at("name"), `%s is not of the form %s; write * for any, and \/ for a slash inside a name`, table.Quote(e.Name), form)
		return pattern, false
	}
	ok = true
	for i, field := range fields {
		id, found := indexes[i].Find(field)
		switch {
		case field == "":
			id = anything
		case !found:
			a.reportUnknown(e, indexes[i], nouns[i], field)
			ok = false
		}
		pattern[i] = id
	}
	return pattern, ok
}

type keyed interface{ key() [3]int }

// matchOrReport returns the records that fit the pattern. Naming one record
// that never existed is an error; other ways to match nothing are warnings.
func matchOrReport[T keyed](a *applier, e Edit, noun string, pattern [3]int, records, unedited []T) []int {
	found := match(pattern, records)
	switch {
	case len(found) > 0:
	case slices.Contains(pattern[:], anything) || len(match(pattern, unedited)) > 0:
		a.report.Warnf(e.at("name"), "the edit has no effect: no open %s matches %s", noun, table.Quote(e.Name))
	default:
		a.report.Errorf(e.at("name"), "there is no %s %s, and a scenario cannot add one", noun, table.Quote(e.Name))
	}
	return found
}

func match[T keyed](pattern [3]int, records []T) []int {
	var found []int
	for i, record := range records {
		key := record.key()
		for k, want := range pattern {
			if want == anything {
				key[k] = anything
			}
		}
		if key == pattern {
			found = append(found, i)
		}
	}
	return found
}
