// Package gather turns located records into a data file, by the regions of a map. Every record is either placed or
// handed back with the reason why not.
//
// Read it in this order:
//   - gather.go: what is asked, what comes out, and the steps between
//   - place.go: placing by coordinates; names.go and aliases.go: placing by names
//   - years.go: which years the records cover; tally.go: adding up, and telling zero from unknown
//   - populations.go: the people of each region in each year
//   - doubts.go: warnings that many records share; report.go: the result as JSON
package gather
