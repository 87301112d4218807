package input

import (
	"fmt"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// LineKind says what a line of a description is.
type LineKind int

// The kinds of line.
const (
	Heading LineKind = iota
	Note
	Warning
	TableRow
)

// Line is one line of a description.
type Line struct {
	Kind LineKind
	Text string
}

// Describe says how the file was understood, for at most so many of its areas.
// With only a few, it gives their rows too.
func (in *Input) Describe(mostAreas int) []Line {
	const mostTables = 4
	skipped := 0
	for _, a := range in.Areas {
		if a.Skip != "" {
			skipped++
		}
	}
	heading := in.Source + ": " + text.Count(len(in.Areas), "area")
	if skipped > 0 {
		heading += fmt.Sprintf(", of which a fit skips %d", skipped)
	}
	if in.Areas[0].Settings.Simulated {
		heading += " (simulated data)"
	}
	lines := remarkLines([]Line{{Heading, heading}}, in.Remarks)
	if left := in.LeftOut(); left.Any() {
		lines = append(lines, Line{Note, "- a fit leaves out " + left.Words(text.List)})
	}
	for _, a := range in.Areas[:min(len(in.Areas), mostAreas)] {
		lines = remarkLines(append(lines, Line{TableRow, ""}, Line{Heading, a.summary()}), a.Remarks)
		if len(in.Areas) <= mostTables {
			lines = append(lines, a.tableLines()...)
		}
	}
	if more := len(in.Areas) - mostAreas; more > 0 {
		lines = append(lines, Line{Note, fmt.Sprintf("and %d more areas, which ghatfit check shows", more)})
	}
	return lines
}

func remarkLines(lines []Line, r table.Remarks) []Line {
	for _, warning := range r.Warnings {
		lines = append(lines, Line{Warning, "warning: " + warning})
	}
	for _, note := range r.Notes {
		lines = append(lines, Line{Note, "- " + note})
	}
	return lines
}

func (a *Area) summary() string {
	if len(a.Rows) == 0 {
		return a.Name
	}
	name := a.Name
	place := a.Place()
	isQualified := place.OwnName() != a.Name
	if place.Zone == a.Name { // it may be the zone itself
		place.Zone = ""
	}
	if place.Province == a.Name {
		place.Province = ""
	}
	if within := place.Qualifiers(); len(within) > 0 && !isQualified {
		name += ", in " + within[len(within)-1]
	}
	if a.isZone {
		name = a.Name + ", " + string(a.Settings.Model)
	}
	active, passive := hat.CaseTotals(a.Rows)
	summary := fmt.Sprintf("%s: %d to %d, %d active and %d passive cases, %s",
		name, a.Rows[0].Year, a.Rows[len(a.Rows)-1].Year,
		active, passive, text.Count(hat.DataPoints(a.Rows), "data point"))
	if a.Skip != "" {
		summary += "; skipped"
	}
	return summary
}

func (a *Area) tableLines() []Line {
	row := func(cells ...string) Line {
		var b strings.Builder
		for i, width := range []int{6, 11, 9, 9, 8, 8, 9, 8, 8} {
			fmt.Fprintf(&b, "%*s", width, cells[i])
		}
		return Line{TableRow, strings.TrimRight(b.String()[2:], " ")}
	}
	lines := []Line{
		row("", "", "", "active", "", "", "passive", "", ""),
		row("year", "population", "screened", "stage 1", "stage 2", "unknown", "stage 1", "stage 2", "unknown"),
	}
	for _, r := range a.Rows {
		cells := table.Cells("", r)[1:]
		for i, cell := range cells {
			if cell == "" {
				cells[i] = "blank"
			}
		}
		lines = append(lines, row(cells...))
	}
	return lines
}
