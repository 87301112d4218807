package table

import (
	"cmp"
	"fmt"
	"slices"

	"ghatfit/runs/text"
)

// readRecords decides which of a file's sheets and blocks hold its data, and reads those.
func (r *reader) readRecords(file text.File, sheets []*sheet) ([]record, error) {
	bySheet, err := r.chooseBlocks(sheets)
	if err != nil {
		return nil, err
	}
	var records []record
	var used [][]*block
	taken := claims{}
	for _, blocks := range bySheet {
		var own []record
		for _, b := range blocks {
			b.checkHeader()
			own = appendRecords(own, b.readRecords(len(bySheet) == 1 && len(blocks) == 1, r.keeping))
		}
		if len(bySheet) > 1 {
			if overlap := taken.add(own); overlap != "" {
				r.leaveOutSheet(blocks[0].sheet, overlap)
				continue
			}
		}
		records = appendRecords(records, own)
		used = append(used, blocks)
	}
	r.Name = file.Name
	r.blocks = slices.Concat(used...)
	if len(used) == 1 {
		r.Name = r.blocks[0].name
	}
	if err := r.checkColumns(); err != nil {
		return nil, err
	}
	for _, blocks := range used {
		r.accept(blocks)
	}
	r.warnOfUnreadTabs(used)
	return r.dropOtherYearsOfPopulation(records), nil
}

// checkColumns refuses a file whose blocks, taken together, lack a column.
func (r *reader) checkColumns() error {
	for _, b := range r.blocks {
		r.measures |= b.measures
		r.Simulated = r.Simulated || b.isSimulated()
	}
	first := *r.blocks[0]
	first.problems = text.Problems{} // the faults in cells can wait until the columns are right
	first.requireRenamed(r.renamed, func(name string) bool {
		m, counts := measureNamed(name)
		return (counts && r.measures.has(m)) || slices.ContainsFunc(r.blocks, func(b *block) bool {
			return b.has(name) || slices.ContainsFunc(b.header.cells, func(cell string) bool {
				return text.Fold(cell) == text.Fold(r.renamed[name])
			})
		})
	})
	r.require(&first)
	return first.problems.Err()
}

// appendRecords spares the usual file, which has one block, a copy of all its records.
func appendRecords(records, more []record) []record {
	if records == nil {
		return more
	}
	return append(records, more...)
}

// chooseBlocks returns the blocks of each sheet that can be read, and names the rest.
func (r *reader) chooseBlocks(sheets []*sheet) ([][]*block, error) {
	var usable []*block
	var all [][]*block // by sheet
	obstacles := map[*block]string{}
	for _, s := range sheets {
		if len(s.lines) == 0 {
			continue
		}
		blocks := r.splitBlocks(s)
		for _, b := range blocks {
			obstacles[b] = b.understand()
		}
		own := slices.DeleteFunc(slices.Clone(blocks), func(b *block) bool { return obstacles[b] != "" })
		takeNamesFromTitles(own)
		usable, all = append(usable, own...), append(all, blocks)
	}
	if !slices.ContainsFunc(usable, func(b *block) bool { return !b.census }) {
		return nil, r.refusal(bestSheet(sheets, r.rate))
	}
	r.ruleOutLesser(usable, obstacles)
	var bySheet [][]*block
	for _, blocks := range all {
		s := blocks[0].sheet
		own := slices.DeleteFunc(slices.Clone(blocks), func(b *block) bool { return obstacles[b] != "" })
		if len(own) == 0 {
			r.leaveOutSheet(s, obstacles[blocks[0]])
			continue
		}
		for _, b := range blocks {
			if obstacles[b] != "" {
				own[0].findLeftOut(b.rows, "they are another table, and "+obstacles[b])
			}
			own[0].findLeftOut(b.titles, "titles or remarks")
		}
		bySheet = append(bySheet, own)
	}
	for _, s := range sheets {
		if len(s.lines) == 0 {
			r.leaveOutSheet(s, "it is empty")
		}
	}
	// Where sheets disagree on the population, the one with the cases counts.
	slices.SortStableFunc(bySheet, func(a, b []*block) int {
		return cmp.Compare(min(b[0].measures&^setOf(population), 1), min(a[0].measures&^setOf(population), 1))
	})
	if len(bySheet) > 1 {
		for _, b := range slices.Concat(bySheet...) {
			b.fallback = b.placeOfTab()
		}
	}
	return bySheet, nil
}

// ruleOutLesser sets aside hidden sheets, and tables of larger places than the rest, which are summaries.
func (r *reader) ruleOutLesser(usable []*block, obstacles map[*block]string) {
	hasCounts := func(b *block) bool { return b.measures != setOf(population) }
	if slices.ContainsFunc(usable, func(b *block) bool { return !b.hidden && hasCounts(b) }) {
		for _, b := range usable {
			if b.hidden {
				obstacles[b] = "it is hidden"
			}
		}
	}
	main := usable[0]
	for _, b := range usable {
		isBetter := hasCounts(b) && (!hasCounts(main) || b.level > main.level)
		if obstacles[b] == "" && (obstacles[main] != "" || isBetter) {
			main = b
		}
	}
	for _, b := range usable {
		if obstacles[b] == "" && b.level != main.level {
			obstacles[b] = fmt.Sprintf("it does not name the same kind of place as %s", main.place(main.header.number))
		}
	}
}

// refusal says why not even a file's best sheet can be read.
func (r *reader) refusal(s *sheet) error {
	if len(s.lines) == 0 {
		return text.Invalid(s.name + " is empty")
	}
	b := r.splitBlocks(s)[0]
	b.understand()
	if len(b.rows) == 0 && r.mark(b.header) >= fullMark {
		return b.noRows()
	}
	if b.header.hasYearsAcross() && len(b.header.facets) > 1 && b.measures&^setOf(population) == 0 {
		return text.Invalid(b.place(b.header.number) + ": the years go across, " +
			"but nothing says what each row counts; " +
			`add a column "indicator" that holds population, screened, active or passive, or give your own names for ` +
			"those under [columns] in the settings")
	}
	isYear := func(row line) bool {
		_, err := parseYear(b.cell(row, "area"))
		return err == nil
	}
	if !b.timed && len(b.rows) > 1 && !isYear(b.rows[0]) && isYear(b.rows[1]) {
		return text.Invalid(b.place(b.rows[1].number) + ": places and years share a column, as in a compact pivot " +
			"table; give the years a column of their own (in Excel: Report Layout, Show in Tabular Form)")
	}
	r.Name, r.measures = s.name, b.measures
	b.checkHeader()
	b.requireRenamed(r.renamed, b.has)
	if !b.timed {
		b.require("year")
	}
	if b.has("indicator") {
		b.indicator = b.position("indicator")
	}
	r.require(b)
	return cmp.Or(b.problems.Err(), b.noRows())
}

// accept takes over the remarks about a sheet that is used, and names whatever is still unsettled in it.
func (r *reader) accept(blocks []*block) {
	s := blocks[0].sheet
	r.Notes = append(r.Notes, s.notes...)
	for _, warning := range s.warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.warn(warning)
		}
	}
	for _, b := range blocks {
		r.Warnings = append(r.Warnings, b.Warnings...)
		for _, note := range b.Notes {
			if !slices.Contains(r.Notes[:min(len(r.Notes), mostCompared)], note) {
				r.note(note)
			}
		}
		r.warnOfMissingColumns(b)
	}
	var unsettled []line
	for _, row := range s.lines {
		for at, cell := range row.cells {
			if !row.isSettled(at) && looksNumeric(cell) {
				unsettled = append(unsettled, row)
				break
			}
		}
	}
	r.leaveOutLines(s, unsettled, "no table holds them")
}

// mostCompared bounds the search for a note that another block has made already.
const mostCompared = 100

// warnOfMissingColumns names the counts that the file has and a block lacks, unless the block
// gives a single thing, to be joined with others.
func (r *reader) warnOfMissingColumns(b *block) {
	if b.indicator >= 0 || slices.ContainsFunc(quantities[:], func(q measureSet) bool { return b.measures&^q == 0 }) {
		return
	}
	var missing []string
	for i, q := range quantities {
		if b.measures&q == 0 && r.measures&q != 0 && !q.has(population) {
			missing = append(missing, quantityNames[i])
		}
	}
	for _, s := range sources {
		if b.measures.has(s.stage1) != b.measures.has(s.stage2) {
			missing = append(missing, s.plain.String()+" cases of one stage")
		}
	}
	if len(missing) > 0 {
		b.find([]int{b.header.number},
			"this header has no column of "+text.List(missing)+", as others in the file have")
	}
}
