package input

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"ghatfit/runs/text"
)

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
