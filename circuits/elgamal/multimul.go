package elgamal

import (
	"fmt"

	"github.com/kitevote/kite/internal/parallel"
)

// MultiMulVarTime returns Σ scalars[i]·points[i], in time that depends on the
// scalars: short ones are cheaper. It panics if the two lengths differ.
func MultiMulVarTime(points []Point, scalars []Scalar) Point {
	mustMatch(len(points), len(scalars))
	terms := make([]extended, len(points))
	for i := range points {
		terms[i] = *points[i].extended()
	}
	return newCombination(scalars).of(terms)
}

// mustMatch guards against a mistake of the caller's code. Lengths that come
// from outside are checked by the parsers.
func mustMatch(points, scalars int) {
	if points != scalars {
		panic(fmt.Sprintf("elgamal: %d scalars for %d terms", scalars, points))
	}
}

// combination is a list of scalars, recoded once for the method that suits it.
type combination struct {
	width      int
	places     int
	digits     []int16 // of scalar i at [i·places, (i+1)·places)
	useBuckets bool
}

func newCombination(scalars []Scalar) combination {
	n, bits := len(scalars), 0
	for _, s := range scalars {
		bits = max(bits, s.integer().BitLen())
	}
	tableWidth, tableCost := cheapestWidth(bits, func(places, entries int) int {
		return n * (entries*entryCost + places*addendCost)
	})
	// Buckets need no spare bit: a top digit that keeps its carry only takes more of them.
	tightBits := max(bits-1, 0)
	bucketWidth, bucketCost := cheapestWidth(tightBits, func(places, buckets int) int {
		return places * (max(n-buckets, 0)*addendCost + 2*buckets*addCost)
	})

	c := combination{width: tableWidth, places: digitCount(bits, tableWidth)}
	if bucketCost < tableCost {
		c = combination{width: bucketWidth, places: digitCount(tightBits, bucketWidth), useBuckets: true}
	}
	c.digits = make([]int16, n*c.places)
	for i, s := range scalars {
		signedDigits(c.digits[i*c.places:][:c.places], s.integer(), c.width)
	}
	return c
}

// of applies the combination to terms, which it may rescale.
func (c combination) of(terms []extended) Point {
	if c.useBuckets {
		return Point{inner: c.byBuckets(terms)}
	}
	return Point{inner: c.byTables(terms)}
}

// byTables is Straus's method: a small table for each term, and shared doublings.
func (c combination) byTables(terms []extended) extended {
	entries := 1 << (c.width - 1)
	multiples := make([]extended, len(terms)*entries)
	for i := range terms {
		fillMultiples(multiples[i*entries:][:entries], &terms[i])
	}
	tables := newAddends(multiples)

	sum := identity
	for place := c.places - 1; place >= 0; place-- {
		shift(&sum, c.width)
		for i := range terms {
			addMultiple(&sum, tables[i*entries:], c.digits[i*c.places+place])
		}
	}
	return sum
}

// byBuckets is Pippenger's method, with the places shared among threads.
func (c combination) byBuckets(terms []extended) extended {
	addends := newAddends(terms)
	placeSums := make([]extended, c.places)
	parallel.Each(c.places, func(place int) { placeSums[place] = c.sumPlace(terms, addends, place) })

	sum := identity
	for place := c.places - 1; place >= 0; place-- {
		shift(&sum, c.width)
		sum.Add(&sum, &placeSums[place])
	}
	return sum
}

// sumPlace returns Σ digit·term for one place, with at most one addition for each term.
func (c combination) sumPlace(terms []extended, addends []addend, place int) extended {
	var largest int16
	for i := range terms {
		digit := c.digits[i*c.places+place]
		largest = max(largest, digit, -digit)
	}
	// A point's Z is never 0, so that marks an empty bucket.
	buckets := make([]extended, largest)
	for i := range terms {
		digit := c.digits[i*c.places+place]
		if digit == 0 {
			continue
		}
		switch bucket := &buckets[max(digit, -digit)-1]; {
		case !bucket.Z.IsZero():
			addends[i].addTo(bucket, digit < 0)
		case digit < 0:
			bucket.Neg(&terms[i])
		default:
			*bucket = terms[i]
		}
	}
	// Bucket i is part of i+1 of the running sums.
	running, sum := identity, identity
	for i := len(buckets) - 1; i >= 0; i-- {
		if !buckets[i].Z.IsZero() {
			running.Add(&running, &buckets[i])
		}
		sum.Add(&sum, &running)
	}
	return sum
}
