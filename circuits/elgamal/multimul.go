package elgamal

import "fmt"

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
	bucketWidth, bucketCost := cheapestWidth(bits, func(places, buckets int) int {
		return places * (n*addendCost + 2*buckets*addCost)
	})

	c := combination{width: tableWidth}
	if bucketCost < tableCost {
		c = combination{width: bucketWidth, useBuckets: true}
	}
	c.places = digitCount(bits, c.width)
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
	inParallel(c.places, func(place int) { placeSums[place] = c.sumPlace(addends, place) })

	sum := identity
	for place := c.places - 1; place >= 0; place-- {
		shift(&sum, c.width)
		sum.Add(&sum, &placeSums[place])
	}
	return sum
}

// sumPlace returns Σ digit·term for one place, with one addition for each term.
func (c combination) sumPlace(addends []addend, place int) extended {
	buckets := make([]extended, 1<<(c.width-1))
	for i := range buckets {
		buckets[i] = identity
	}
	for i := range addends {
		if digit := c.digits[i*c.places+place]; digit != 0 {
			addends[i].addTo(&buckets[max(digit, -digit)-1], digit < 0)
		}
	}
	// Bucket i is part of i+1 of the running sums.
	running, sum := identity, identity
	for i := len(buckets) - 1; i >= 0; i-- {
		running.Add(&running, &buckets[i])
		sum.Add(&sum, &running)
	}
	return sum
}
