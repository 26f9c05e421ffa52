package diagnose

import (
	"iter"
	"math/bits"
	"slices"
)

// bitset is a set of a part's sites, by slot.
type bitset []uint64

func newBitset(n int) bitset { return make(bitset, (n+63)/64) }

func (b bitset) add(k int)      { b[k/64] |= 1 << (k % 64) }
func (b bitset) remove(k int)   { b[k/64] &^= 1 << (k % 64) }
func (b bitset) has(k int) bool { return b[k/64]>>(k%64)&1 != 0 }

func (b bitset) empty() bool {
	return !slices.ContainsFunc(b, func(word uint64) bool { return word != 0 })
}

func (b bitset) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(64*w + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// relation holds a bitset for each of some sites.
type relation struct {
	words int
	bits  bitset
}

func newRelation(rows, columns int) relation {
	words := (columns + 63) / 64
	return relation{words, make(bitset, rows*words)}
}

func (r relation) rows() int        { return len(r.bits) / r.words }
func (r relation) row(k int) bitset { return r.bits[k*r.words : (k+1)*r.words] }

// joins reports whether the relation has a pair in first × second.
func (r relation) joins(first, second bitset) bool {
	for k := range first.all() {
		for w, word := range r.row(k) {
			if word&second[w] != 0 {
				return true
			}
		}
	}
	return false
}

// sides returns the sites that come first, and second, in some pair of a
// relation between a part's own sites.
func (r relation) sides() [2]bitset {
	sides := [2]bitset{make(bitset, r.words), make(bitset, r.words)}
	for k := range r.rows() {
		for w, word := range r.row(k) {
			if word != 0 {
				sides[0].add(k)
				sides[1][w] |= word
			}
		}
	}
	return sides
}
