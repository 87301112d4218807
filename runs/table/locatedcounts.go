package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// number returns a cell's count, or hat.Blank if it is blank or at fault.
func (r *locatedReader) number(row line, at int) int {
	cell := row.cell(at)
	if cell == "" && len(r.merges) > 0 && at >= 0 && looksNumeric(r.mergedOver(row, at)) {
		r.merged = append(r.merged, row.number)
		return 0
	}
	if isBlank(cell) {
		return hat.Blank
	}
	n, err := parseCount(cell, r.decimalCommas)
	switch {
	case err == nil && n <= hat.MaxPopulation:
		return n
	case err == nil:
		err = errTooManyPeople
	case at != r.at.screened && isYes(cell): // a list of patients may tick their source or stage
		return 1
	case at != r.at.screened && isNo(cell):
		return 0
	}
	r.faultAt(row, at, text.Quote(cell)+" "+err.Error())
	return hat.Blank
}

// readCounts reads the people screened and the cases. It returns false for a total over the sources or stages.
func (r *locatedReader) readCounts(record *Located) bool {
	row := *record.row
	word := r.label(row, r.at.source)
	how, seen := r.ways[word]
	if !seen {
		how = wayNamed(word, true)
		if isBlank(word) {
			how = r.source
		}
		r.ways[word] = how
	}
	stage := r.readStage(row)
	if stage == allStages || (!how.known && isTotalName(word)) {
		return false
	}
	record.Screened = r.number(row, r.at.screened)
	if r.bySource {
		for source := range record.Cases {
			record.Cases[source] = r.readCases(row, source, stage)
			record.Blank[source] = r.Sources[source] && !record.Cases[source].Known
		}
		record.Blank[hat.Active] = record.Blank[hat.Active] && record.Screened > 0
		return true
	}
	if !how.known && isBlank(word) && record.Screened > 0 {
		how = way{hat.Active, true}
	}
	cases := r.readCases(row, rowsSource, stage)
	if !how.known {
		record.Unsourced = cases.Total()
		record.NoSource = true
		return true
	}
	if how.source == hat.Passive && record.Screened > 0 {
		r.testedInClinics.add(row.cell(r.at.screened))
	}
	if how.source == hat.Passive {
		record.Screened = hat.Blank
	}
	if r.Patients || r.at.cases[rowsSource] != [4]int{-1, -1, -1, -1} {
		r.Sources[how.source] = true
		record.Cases[how.source] = cases
		record.Blank[how.source] = !cases.Known
	}
	return true
}

// The stages of a row, after 0 and 1 for the first and second.
const (
	noStage = 2 + iota
	unreadStage
	allStages
)

var stageWords = [...]*regexp.Regexp{
	regexp.MustCompile(`^(1|early|precoce|h(a?)emolymphati(c|que))$`),
	regexp.MustCompile(`^(2|late|avance|tardif|neurologi(cal|que)|meningoencephaliti(c|que))$`),
	noStage: regexp.MustCompile(`^(|unknown|na|determinenon|undetermined)$`),
}

// readStage reads the row's stage. Cases with a word that is none are unstaged, with a warning.
func (r *locatedReader) readStage(row line) int {
	cell := r.label(row, r.at.stage)
	stage, seen := r.stages[cell]
	if !seen {
		key := strings.NewReplacer("stage", "", " ", "").Replace(headingKey(cell))
		if n, err := parseCount(cell, false); err == nil {
			key = fmt.Sprint(n)
		}
		stage = slices.IndexFunc(stageWords[:], func(words *regexp.Regexp) bool { return words.MatchString(key) })
		switch {
		case isBlank(cell):
			stage = noStage
		case stage < 0 && isTotalName(cell):
			stage = allStages
		case stage < 0:
			stage = unreadStage
			r.stageWords = append(r.stageWords, text.Quote(cell))
		}
		r.stages[cell] = stage
	}
	if stage == unreadStage {
		r.unreadStages = append(r.unreadStages, row.number)
		return noStage
	}
	return stage
}

// readCases reads one of the sets of caseColumns.
func (r *locatedReader) readCases(row line, set, stage int) hat.Cases {
	at := r.at.cases[set]
	counts := [3]int{r.number(row, at[0]), r.number(row, at[1]), r.number(row, at[2])}
	staged := max(counts[0], 0) + max(counts[1], 0) + max(counts[2], 0)
	total := r.number(row, at[3])
	if r.Patients {
		total = 1
	}
	switch {
	case total == hat.Blank, total == staged && staged > 0:
	case staged == 0:
		counts[stage] = total
	case set == rowsSource && total > staged:
		counts[noStage] = max(counts[noStage], 0) + total - staged
	case set == rowsSource:
		r.faultAt(row, at[3], fmt.Sprintf("%d is fewer than the %d cases by stage", total, staged))
	case total > 0:
		r.faultAt(row, at[3], fmt.Sprintf("%d could be the total or the unstaged cases, beside %d by stage; keep only "+
			"unstaged cases here, and call the column %s", total, staged, caseColumns[set][noStage]))
	}
	return stagedCases(counts[0], counts[1], counts[2])
}
