package elgamal

import "sync"

// generatorWidth gives a table of 384 KiB, built once. It suits the vector of a full anonymity set.
const generatorWidth = 8

var generatorTable = sync.OnceValue(func() *fixedBase { return newFixedBase(Generator(), generatorWidth) })

// fixedBase multiplies one point by many scalars with no doublings: rows[i][j]
// is (j+1)·2^(width·i) times the point, so a product is one addition a digit.
type fixedBase struct {
	width int
	rows  [][]addend
}

// fixedBaseWidth balances building a table against using it n times.
func fixedBaseWidth(n int) int {
	width, _ := cheapestWidth(scalarBits, func(rows, entries int) int { return rows * (entries*entryCost + n*addendCost) })
	return width
}

func newFixedBase(p Point, width int) *fixedBase {
	rows, entries := digitCount(scalarBits, width), 1<<(width-1)
	multiples := make([]extended, rows*entries)
	base := *p.extended()
	for i := range rows {
		row := multiples[i*entries:][:entries]
		fillMultiples(row, &base)
		base.Double(&row[entries-1])
	}
	addends := newAddends(multiples)
	table := &fixedBase{width: width, rows: make([][]addend, rows)}
	for i := range rows {
		table.rows[i] = addends[i*entries:][:entries]
	}
	return table
}

// addProduct adds s times the table's point to p.
func (t *fixedBase) addProduct(p *extended, s Scalar) {
	var buffer [scalarBits]int16
	digits := buffer[:len(t.rows)]
	signedDigits(digits, s.integer(), t.width)
	for i, digit := range digits {
		addMultiple(p, t.rows[i], digit)
	}
}
