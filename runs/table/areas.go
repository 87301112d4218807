package table

import (
	"fmt"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// MaxAreas is the most areas that one file may hold.
const MaxAreas = 100_000

// Area is one place's rows, in order of year.
type Area struct {
	// Name tells the place from every other in its file. Where several share a name, each
	// has its zone or province after it, in brackets.
	Name           string
	Zone, Province string // empty where the file has none
	Rows           []hat.Row
	Lines          []int // where each row stands in the file
	// Remarks concern this place alone, and do not repeat its name.
	Remarks
}

// Data is a file of yearly screening and case counts.
type Data struct {
	Name  string // as messages show it
	Areas []Area
	// Simulated is set if the file has the replicate column that simulation writes.
	Simulated bool
	// Level is "zone" or "province" if the file names no smaller places, and otherwise empty.
	Level string
	// HasPassive is set if the file has some column of passive cases.
	HasPassive bool
	Remarks
}

// ReadAreas reads a data file. Areas come in the order in which it first names them.
func ReadAreas(file text.File, options Options) (*Data, error) {
	r := &reader{matcher: newMatcher(areaLayout, options.Columns), noun: "area"}
	r.require = r.requireCases
	r.keeping = newKeeping(options.Areas)
	return r.read(file, options.Sheet)
}

// reader reads a file of areas or of villages.
type reader struct {
	*matcher
	Data
	noun string // what its places are
	// require reports, at the first block, the columns that the file as a whole lacks.
	require  func(first *block)
	keeping  keeping
	blocks   []*block // those that are used
	measures measureSet
	places   []*place
}

func (r *reader) read(file text.File, sheetName string) (*Data, error) {
	sheets, err := readSheets(file, sheetName, r.rate)
	if err != nil {
		return nil, err
	}
	records, err := r.readRecords(file, sheets)
	if err != nil {
		return nil, err
	}
	if err := r.groupByPlace(records); err != nil {
		return nil, err
	}
	r.namePlaces(file.Name)
	for _, p := range r.places {
		r.addUpYears(p)
	}
	r.applyCensus()
	r.warnOfPlainTotals()
	var findings []finding
	for _, b := range r.blocks {
		findings = append(findings, b.findings...)
	}
	r.warnOfFindings(findings)
	if err := r.faults(); err != nil {
		return nil, err
	}
	if len(r.places) == 0 {
		return nil, r.blocks[0].noRows()
	}
	r.leaveOutSubtotals()
	r.warnOfLikeNames()
	r.warnOfDoubts()
	for _, p := range r.places {
		r.Areas = append(r.Areas, p.Area)
	}
	if l := r.blocks[0].level; l == zoneLevel || l == provinceLevel {
		r.Level = levelNames[l]
	}
	data := r.Data
	return &data, nil
}

func (r *reader) faults() error {
	var all text.Problems
	for _, b := range r.blocks {
		all.Join(b.problems)
	}
	return all.Err()
}

// requireMeasures reports each of the measures that no block gives.
func (r *reader) requireMeasures(first *block, all ...measure) {
	for _, m := range all {
		switch {
		case r.measures.has(m):
		case first.indicator >= 0:
			first.faultAt(first.header.line, first.indicator,
				fmt.Sprintf("no indicator is %q; if one has another name, "+
					"give that under [columns] in the settings", m))
		default:
			first.require(m.String())
		}
	}
}

func (r *reader) requireCases(first *block) {
	hasSource := func(source hat.Source) bool { return r.measures&sources[source].set() != 0 }
	for _, s := range sources {
		// A long table may have no row of a stage that had no case.
		if first.indicator < 0 && r.measures&setOf(s.stage1, s.stage2) != 0 {
			r.requireMeasures(first, s.stage1, s.stage2)
		}
		first.requireMisspelt(s.unknown.String())
	}
	switch {
	case hasSource(hat.Active):
		r.requireMeasures(first, screened)
	case r.measures.has(screened) || !hasSource(hat.Passive):
		r.requireMeasures(first, activePlain)
	default:
		r.warn(r.Name + " has no column for active screening, so there was taken to be none")
	}
	r.HasPassive = hasSource(hat.Passive)
	if !r.HasPassive {
		first.requireMisspelt("passive")
		r.warn(r.Name + " has no column of passive cases, so they count as unknown, not as zero")
	}
	first.requireMisspelt("area", "population")
}
