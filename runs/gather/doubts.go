package gather

import (
	"fmt"
	"slices"
	"strings"

	"ghatfit/runs/table"
)

// cause is something to tell about a record. Warnings come in this order.
type cause int

const (
	noYear cause = iota
	otherYear
	noSource
	droppedRepeat
	noPlace
	offMap
	unknownName

	swapped
	wrongSign
	nullIsland
	unreadCoordinates
	contradicted
	nearlyIn
	snapped
	overlapped
	learnt
	repeated

	causes // how many there are
)

var causeWords = [causes]string{
	noYear:        "not placed, for want of a year",
	otherYear:     "not placed, being outside the years covered (see --years)",
	noSource:      "not placed, being neither active nor passive (see --source)",
	droppedRepeat: "left out as repeats",
	noPlace:       "not placed, for want of coordinates or a name",
	offMap:        "not placed, as the coordinates are in no region",
	unknownName:   "not placed, as no one region has the name (see --aliases)",

	swapped:           "latitude and longitude seem swapped, and were not used",
	wrongSign:         "a coordinate seems to have the wrong sign, and was not used",
	nullIsland:        "the coordinates are 0, 0, and were taken as missing",
	unreadCoordinates: "the coordinates are not a latitude and a longitude in degrees, and were not used",
	contradicted:      "the name contradicts the coordinates, which were used",
	nearlyIn:          "the coordinates are in no region, so the name was used",
	snapped:           "the coordinates are just outside every region, so the nearest was used",
	overlapped:        "the coordinates are where regions overlap and no name decides, so the smallest was used",
	learnt:            "the name is not on the map, and was placed as in other records",
	repeated:          "the same as an earlier row in every cell, and counted again (see --drop-repeats)",
}

// doubts gathers what many records have in common, so that each cause gets one warning.
type doubts [causes]struct {
	Tally
	details  []string
	examples []string
	tries    int
}

// add counts a record under a cause. A few records are given as examples, each with a different detail, if any.
func (d *doubts) add(c cause, r *table.Located, detail func() string) {
	const mostExamples, mostTries = 5, 200
	doubt := &d[c]
	doubt.add(r)
	if len(doubt.examples) == mostExamples || doubt.tries == mostTries {
		return
	}
	doubt.tries++
	if detail == nil {
		doubt.examples = append(doubt.examples, r.Where())
	} else if words := detail(); !slices.Contains(doubt.details, words) {
		doubt.details = append(doubt.details, words)
		doubt.examples = append(doubt.examples, r.Where()+": "+words)
	}
}

func (d *doubts) warnings() []string {
	var warnings []string
	for c, doubt := range d {
		if doubt.Records == 0 {
			continue
		}
		examples := strings.Join(doubt.examples, "; ")
		if doubt.Records > len(doubt.examples) {
			examples = "such as " + examples
		}
		warnings = append(warnings, fmt.Sprintf("%v: %s (%s)", doubt.Tally, causeWords[c], examples))
	}
	return warnings
}
