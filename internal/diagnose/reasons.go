package diagnose

import (
	"cmp"
	"fmt"
	"slices"
)

// This file puts the auditor's findings into words.

// overload describes a marked group that must take more than its maxima.
func (a *auditor) overload(group []int, reaches []reach, least float64) Conflict {
	reaches = filter(reaches, func(r reach) bool { return r.least() > 0 })
	slices.SortStableFunc(reaches, func(x, y reach) int { return cmp.Compare(y.least(), x.least()) })
	subject, limit := a.maxima(group)
	c := Conflict{Kind: Maximum, Parts: partsOf(reaches), Holders: slices.Clone(group), Amount: least - limit}
	c.Message = fmt.Sprintf("%s, but %s can go nowhere else: %s", subject, beside(least, limit), a.portions(reaches, (*reach).least))
	if ruled := filter(c.Parts, a.losesOptions()); len(ruled) > 0 {
		c.Message += fmt.Sprintf(" Missing routes, immobile parts or pins rule out other options of %s.", list(ruled, "and", a.part))
	}
	a.addTooSmall(&c, a.narrowed(reaches, (*reach).least))
	return c
}

// shortfall describes a marked group that cannot get its minima.
func (a *auditor) shortfall(group []int, reaches []reach, most float64) Conflict {
	subject, limit := a.minima(group)
	giving := filter(reaches, func(r reach) bool { return r.most() > 0 })
	slices.SortStableFunc(giving, func(x, y reach) int { return cmp.Compare(y.most(), x.most()) })
	c := Conflict{Kind: Minimum, Parts: partsOf(giving), Holders: slices.Clone(group), Amount: limit - most}
	c.Message = fmt.Sprintf("%s, but can get only %s: %s", subject, beside(most, limit), a.portions(giving, (*reach).most))
	if len(giving) == 0 {
		c.Message = subject + ", but no plan can put any work there."
	}
	a.addTooSmall(&c, a.narrowed(reaches, (*reach).most))
	return c
}

// portions lists parts with one end of their reach. For those of which only one
// source counts, it adds the rule that keeps the two apart.
func (a *auditor) portions(reaches []reach, end func(*reach) float64) string {
	partial := func(r reach) bool { return end(&r) < a.Parts[r.part].Value-negligible }
	text := list(reaches, "and", func(r reach) string {
		if partial(r) {
			return fmt.Sprintf("%s (%s of its %s)", a.part(r.part), percent(end(&r)), percent(a.Parts[r.part].Value))
		}
		return fmt.Sprintf("%s (%s)", a.part(r.part), percent(end(&r)))
	}) + "."
	for _, regions := range []bool{true, false} {
		parts := partsOf(filter(reaches, func(r reach) bool { return partial(r) && a.Parts[r.part].TwoRegions == regions }))
		if len(parts) > 0 {
			text += fmt.Sprintf(" %s%s %s.", plural(len(parts), "", "Each of "), list(parts, "and", a.part), a.rule(parts[0]))
		}
	}
	return text
}

// losesOptions returns a test of whether a part has options outside the marked
// group in the network, and they are not all open.
func (a *auditor) losesOptions() func(int) bool {
	outside := make([]int, len(a.Parts))
	for _, option := range a.Net.Options {
		if !a.member[option.Site] && !a.member[len(a.Net.Sites)+option.Supplier] {
			outside[option.Part]++
		}
	}
	return func(i int) bool {
		open := 0
		for o, option := range a.Parts[i].Options {
			if !a.member[option.Site] && !a.member[option.Supplier] && a.open[i][o] == [2]bool{true, true} {
				open++
			}
		}
		return open < outside[i]
	}
}

// narrowed returns the parts for which one end of the reach rests on options
// being too small.
func (a *auditor) narrowed(reaches []reach, end func(*reach) float64) []int {
	return partsOf(filter(reaches, func(r reach) bool {
		plain := a.reach(r.part, a.open[r.part])
		return end(&r) != end(&plain)
	}))
}

func partsOf(reaches []reach) []int {
	parts := make([]int, len(reaches))
	for k, r := range reaches {
		parts[k] = r.part
	}
	return parts
}

// addTooSmall adds to a conflict the holders that are too small for the loads
// of some parts.
func (a *auditor) addTooSmall(c *Conflict, parts []int) {
	told := 0
	for _, i := range parts {
		for source := range a.sources(i) {
			small := a.tooSmall(i, source)
			if len(small) == 0 {
				continue
			}
			for _, h := range small {
				c.Holders = include(c.Holders, h)
			}
			c.Parts, c.Amount = include(c.Parts, i), 0
			if told++; told > maxListed/2 {
				continue
			}
			size := percent(a.load(i, source))
			if lump := a.lump[i][source]; lump > a.load(i, source) && slices.Min(small) < len(a.Net.Sites) {
				size += ", or " + percent(lump) + " at its site with the parts that immobility ties to it"
			}
			c.Message += fmt.Sprintf(" The load of %s (%s) is too much for %s.", a.source(i, source), size, list(small, "and", a.withMaximum))
		}
	}
	if told > maxListed/2 {
		c.Message += " Further loads are limited in the same way."
	}
}

// tooSmall returns the holders that rule out open options of one source.
func (a *auditor) tooSmall(i, source int) (holders []int) {
	for o, option := range a.Parts[i].Options {
		if !a.open[i][o][source] || a.usable[i][o][source] {
			continue
		}
		if a.lump[i][source] > a.Holders[option.Site].Max+slack {
			holders = include(holders, option.Site)
		}
		if a.load(i, source) > a.Holders[option.Supplier].Max+slack {
			holders = include(holders, option.Supplier)
		}
	}
	return holders
}

// tooLarge describes a part with no pair of options that can take its loads.
func (a *auditor) tooLarge(i int) Conflict {
	c := Conflict{Kind: Maximum, Message: fmt.Sprintf("%s %s, and no choice has room for it.", a.part(i), a.rule(i))}
	a.addTooSmall(&c, []int{i})
	return c
}

// crowding describes loads that outnumber their places.
func (a *auditor) crowding(loads []choice, size float64, group []int, room int) Conflict {
	c := Conflict{Kind: Maximum, Holders: slices.Clone(group)}
	for _, load := range loads {
		c.Parts = append(c.Parts, load.part)
	}
	c.Parts = slices.Compact(c.Parts)
	c.Message = fmt.Sprintf("%s %s room for %d %s of %s or more, but %d can go nowhere else: %s.",
		sentence(list(group, "and", a.withMaximum)), plural(len(group), "has", "have"), room, plural(room, "load", "loads"), percent(size), len(loads),
		list(loads, "and", func(load choice) string {
			return fmt.Sprintf("%s (%s)", a.source(load.part, load.source), percent(a.load(load.part, load.source)))
		}))
	a.addTooSmall(&c, c.Parts)
	return c
}

// gap describes a window that lies between two possible workshares.
func (a *auditor) gap(h int, reaches []reach, below, above float64) Conflict {
	window := a.Holders[h].Window
	c := Conflict{Kind: Windows, Parts: partsOf(reaches), Holders: []int{h}, Amount: min(window.Min-below, above-window.Max)}
	c.Message = fmt.Sprintf("%s must make %s to %s, but whole loads of %s add up to nothing between %s and %s.",
		sentence(a.holder(h)), exactly(window.Min), exactly(window.Max), list(c.Parts, "and", a.part),
		beside(below, window.Min), beside(above, window.Max))
	a.addTooSmall(&c, partsOf(filter(reaches, func(r reach) bool { return r != a.reach(r.part, a.open[r.part]) })))
	return c
}

// mismatch describes holders whose minima exceed the maxima of their partners.
func (a *auditor) mismatch(needy, partners []int) Conflict {
	needs, need := a.minima(needy)
	allows, limit := a.maxima(partners)
	return Conflict{Kind: Minimum, Holders: slices.Concat(needy, partners), Amount: need - limit,
		Message: fmt.Sprintf("%s, but all that work also counts for %s. %s.", needs, list(partners, "or", a.holder), allows)}
}

// maxima opens a sentence with what a group may make, and returns the sum.
func (n namer) maxima(group []int) (text string, sum float64) {
	for _, h := range group {
		sum += n.Holders[h].Max
	}
	if len(group) == 1 {
		return sentence(n.holder(group[0])) + " may make at most " + exactly(sum), sum
	}
	return sentence(list(group, "and", n.withMaximum)) + " may make " + exactly(sum) + " together", sum
}

// minima opens a sentence with what a group must make, and returns the sum.
func (n namer) minima(group []int) (text string, sum float64) {
	for _, h := range group {
		sum += n.Holders[h].Min
	}
	if len(group) == 1 {
		return sentence(n.holder(group[0])) + " must make at least " + exactly(sum), sum
	}
	return sentence(list(group, "and", n.withMinimum)) + " must make " + exactly(sum) + " together", sum
}
