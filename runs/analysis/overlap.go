package analysis

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/subset"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// storedArea is what a fit was made from.
type storedArea struct {
	path string
	store.Manifest
	rows []hat.Row
}

func readStoredArea(path string) (storedArea, error) {
	a := storedArea{path: path}
	dir, err := state.OpenDir(path)
	if err != nil {
		return a, err
	}
	defer dir.Close()
	a.Manifest, err = dir.Manifest()
	if err != nil {
		return a, err
	}
	file, err := dir.ReadInput(a.Manifest, store.DataFile)
	if err != nil {
		return a, err
	}
	areas, err := table.Decode(file)
	if err != nil {
		return a, err
	}
	a.rows = areas[0].Rows
	return a, nil
}

// hiddenOverlaps warns of the fits of a total that seem to hold others, though they record no members.
func hiddenOverlaps(total []storedArea) (warnings []string) {
	var neighbours []storedArea
	neighboursRead := false
	for i, whole := range total {
		if len(whole.Members) > 0 {
			continue
		}
		others := slices.Concat(total[:i], total[i+1:])
		terms, couldBe := termsOf(whole, others)
		if terms == nil && couldBe { // the other terms may have been skipped, or not asked for
			if !neighboursRead {
				neighbours = neighboursOf(total)
				neighboursRead = true
			}
			terms, _ = termsOf(whole, slices.Concat(others, neighbours))
		}
		var all, counted []string
		for _, term := range terms {
			all = append(all, text.Safe(term.path))
			if slices.ContainsFunc(others, func(a storedArea) bool { return a.path == term.path }) {
				counted = append(counted, text.Safe(term.path))
			}
		}
		switch inside := placesInside(whole, others); {
		case len(counted) > 0:
			warnings = append(warnings, fmt.Sprintf("the total may count places twice: "+
				"the rows of %s are the sum of those of %s; name either it or them, not both",
				text.Safe(whole.path), text.List(all)))
		case len(inside) > 0:
			warnings = append(warnings, fmt.Sprintf("the total may count places twice: "+
				"%s has the name of the zone or province of %s; if it is that, name either it or them",
				text.Safe(whole.path), text.List(inside)))
		}
	}
	return warnings
}

// placesInside returns the fits, of other data files, whose zone or province has the name of whole.
func placesInside(whole storedArea, others []storedArea) (paths []string) {
	name := text.Fold(whole.Place().OwnName())
	for _, a := range others {
		if a.Source == whole.Source {
			continue
		}
		isZone := name == text.Fold(a.Zone) && whole.Place().MayBe(a.Place())
		if isZone || name == text.Fold(a.Province) && whole.Zone == "" {
			paths = append(paths, text.Safe(a.path))
		}
	}
	return paths
}

// termsOf returns areas whose rows add up to those of whole, and whether any area could be such a term.
func termsOf(whole storedArea, areas []storedArea) (terms []storedArea, couldBe bool) {
	const leastEvidence = 3 // counts above zero; fewer could match by chance
	target := countsBeside(whole.rows, whole.rows, nil)
	if len(slices.DeleteFunc(slices.Clone(target), func(n int) bool { return n == 0 })) < leastEvidence {
		return nil, false
	}
	var candidates []storedArea
	var parts [][]int
	var counts []int
	for _, a := range areas {
		if exceedsSomewhere(a.rows, whole.rows) {
			continue
		}
		counts = countsBeside(whole.rows, a.rows, counts[:0])
		isRepeat := func(part []int) bool { return slices.Equal(part, counts) }
		if subset.Within(counts, target) && !slices.ContainsFunc(parts, isRepeat) {
			candidates = append(candidates, a)
			parts = append(parts, slices.Clone(counts))
		}
	}
	for _, at := range subset.Find(target, parts) {
		terms = append(terms, candidates[at])
	}
	return terms, len(candidates) > 0
}

// exceedsSomewhere is the quick test that rules out most of a country's pairs of areas.
func exceedsSomewhere(rows, whole []hat.Row) bool {
	for _, r := range rows {
		w, has := table.RowOf(whole, r.Year)
		moreScreened := w.Screened != hat.Blank && r.Screened > w.Screened
		morePassive := w.Passive.Known && r.Passive.Total() > w.Passive.Total()
		if has && (moreScreened || morePassive) {
			return true
		}
	}
	return false
}

// countsBeside appends the counts of rows, wherever whole has one to compare them with.
func countsBeside(whole, rows []hat.Row, counts []int) []int {
	for _, w := range whole {
		r, _ := table.RowOf(rows, w.Year)
		if w.Screened != hat.Blank {
			counts = append(counts, max(r.Screened, 0))
		}
		if w.Active.Known {
			counts = append(counts, r.Active.Stage1, r.Active.Stage2, r.Active.Unknown)
		}
		if w.Passive.Known {
			counts = append(counts, r.Passive.Stage1, r.Passive.Stage2, r.Passive.Unknown)
		}
	}
	return counts
}

// neighboursOf returns the other areas, as far as they can be read, in the folders of some fits.
func neighboursOf(fits []storedArea) (neighbours []storedArea) {
	seen := map[string]bool{}
	for _, fit := range fits {
		seen[filepath.Clean(fit.path)] = true
	}
	for _, fit := range fits {
		folder := store.Parent(fit.path)
		if seen[folder] {
			continue
		}
		seen[folder] = true
		entries, _ := os.ReadDir(folder) // they only add to what can be found
		for _, entry := range entries {
			path := filepath.Join(folder, entry.Name())
			if seen[path] || !entry.IsDir() {
				continue
			}
			if a, err := readStoredArea(path); err == nil {
				neighbours = append(neighbours, a)
			}
		}
	}
	return neighbours
}
