// Package table reads users' tables as spreadsheets and people really write them. What it cannot read in only
// one way, it refuses by line and column, and what it leaves out, it names.
//
// Read it in this order:
//   - areas.go and table.go: what comes out, and the steps that lead there; write.go: the plainest form of it
//   - sheet.go, delimited.go, workbook.go, xlsx.go and ods.go: from a file to cells
//   - heading.go, header.go, layout.go, columns.go and shape.go: what the columns mean
//   - blocks.go, titles.go and choose.go: which sheets and rows hold the data
//   - number.go, period.go, coverage.go, labels.go and records.go: what each row says
//   - places.go, names.go, months.go, years.go and joins.go: from rows to the years of places
//   - totalrows.go, subtotals.go and neartotals.go: totals that must not be counted twice
//   - ledger.go, findings.go and doubts.go: accounting for every cell
//   - located.go and the files named after it, with degrees.go: records that are yet to be gathered into areas
//   - villages.go, traps.go, draws.go, aliases.go and populations.go: the other kinds of table
package table
