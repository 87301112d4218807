package runs

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// warningList gathers the warnings of several areas, so that one which they share is given once.
type warningList struct {
	order []string
	areas map[string][]string
	seen  map[[2]string]bool
}

func (l *warningList) add(area string, warnings []string) {
	if l.areas == nil {
		l.areas, l.seen = map[string][]string{}, map[[2]string]bool{}
	}
	for _, warning := range warnings {
		if l.areas[warning] == nil {
			l.order = append(l.order, warning)
		}
		if key := [2]string{area, warning}; !l.seen[key] {
			l.seen[key] = true
			l.areas[warning] = append(l.areas[warning], text.Safe(area))
		}
	}
}

// lines returns each warning after a prefix and the areas that it concerns.
func (l *warningList) lines(prefix string) []string {
	var lines []string
	for _, warning := range l.order {
		lines = append(lines, prefix+text.List(l.areas[warning])+": "+text.Safe(warning))
	}
	return lines
}

// storedWarnings returns what a fit keeps: the warnings about its file, and those about its area.
func (in *Input) storedWarnings(a *Area) []string {
	const mostOfFile = 100 // since each of a country's fits holds a copy
	warnings := slices.Clone(in.Warnings[:min(len(in.Warnings), mostOfFile)])
	if more := len(in.Warnings) - mostOfFile; more > 0 {
		warnings = append(
			warnings,
			fmt.Sprintf("%s has %s, which ghatfit check shows", text.Safe(in.Source), text.Count(more, "more warning")),
		)
	}
	warnings = append(warnings, a.Warnings...)
	if in.baseNames != nil {
		for i, warning := range warnings {
			warnings[i] = in.baseNames.Replace(warning)
		}
	}
	return warnings
}

// baseNames shortens paths as messages show them, since a fit and its report go to other people.
func baseNames(paths ...string) *strings.Replacer {
	var pairs []string
	for _, path := range paths {
		if path != "" {
			pairs = append(pairs, text.Safe(path), text.Safe(filepath.Base(path)))
		}
	}
	return strings.NewReplacer(pairs...)
}

// DataWarnings returns what was assumed about the fit's data, each after the name of its area.
func (r *Run) DataWarnings() []string { return DataWarnings([]store.Manifest{r.Manifest}) }

// DataWarnings returns what was assumed about the data of some fits. Each warning
// comes once, after the names of the areas that it concerns. Skipped areas have none.
func DataWarnings(fits []store.Manifest) []string {
	var list warningList
	for _, m := range fits {
		if m.Skipped == "" {
			list.add(m.Area, m.Warnings)
		}
	}
	return list.lines("")
}

// ReadManifests returns the manifests of some fits. One that cannot be read is empty,
// since the fit's status says what is wrong with it.
func ReadManifests(paths ...string) []store.Manifest {
	manifests := make([]store.Manifest, len(paths))
	for i, path := range paths {
		dir, err := store.OpenDir(path)
		if err != nil {
			continue
		}
		manifests[i], _ = dir.Manifest()
		dir.Close()
	}
	return manifests
}
