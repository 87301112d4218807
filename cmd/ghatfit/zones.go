package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
	"ghatfit/tui"
	"ghatfit/tui/chart"
)

// levelValue is a flag that takes zone or province.
type levelValue struct{ level *store.Level }

func (v levelValue) String() string { return string(*v.level) }
func (v levelValue) Type() string   { return "LEVEL" }

func (v levelValue) Set(s string) error {
	level := store.Level(strings.ToLower(s))
	if level != store.ZoneLevel && level != store.ProvinceLevel {
		return fmt.Errorf("%s is not zone or province", text.Quote(s))
	}
	*v.level = level
	return nil
}

func subtotalsFlag(cmd *cobra.Command) *store.Level {
	level := new(store.Level)
	cmd.Flags().Var(levelValue{level}, "by", "give subtotals by this `LEVEL`: zone or province")
	return level
}

// showTallPlot prints a plot of so many rows, as wide as the terminal, and in colour only on one.
func showTallPlot(ascii bool, height int, draw func(chart.Pane)) error {
	look := tui.DetectLook(ascii)
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || width < 40 {
		width, look.Colour = 80, false
	}
	screen := chart.NewScreen(min(width, 120), height, look)
	draw(screen.Pane())
	_, err = fmt.Println(screen)
	return err
}

// showComparison prints each zone's own fits beside the sum of its areas.
func showComparison(p *analysis.Projection, f *format, ascii bool) error {
	fitted := slices.DeleteFunc(slices.Clone(p.Groups), func(g analysis.Group) bool { return len(g.Totals) == 0 })
	if !slices.ContainsFunc(fitted, func(g analysis.Group) bool { return len(g.Wholes) > 0 }) {
		say("note: no " + string(p.Groups[0].Level) + " has a fit of its own; ghatfit fit --with-zones fits zones")
	}
	if f.json || f.csv {
		return show(f, report.NewComparison(p), report.ComparisonTable(p.Groups), nil)
	}
	for _, g := range fitted {
		words := g.Name + "\n"
		for _, caveat := range g.Caveats() {
			words += "Note: " + caveat + ".\n"
		}
		if err := write(words + "Boxes hold 50% and whiskers 95%. Faint lines are the areas.\n"); err != nil {
			return err
		}
		for _, q := range figure.ZoneQuantities {
			if err := showPlot(ascii, tui.ZoneYearsPlot(g, q)); err != nil {
				return err
			}
		}
		if err := showPlot(ascii, tui.ZoneEliminationPlot(g)); err != nil {
			return err
		}
		if err := write(report.ApproachTable(g).String() + "\n"); err != nil {
			return err
		}
	}
	words := describeGroups(p) + proxyNote(p.Areas)
	if slices.ContainsFunc(p.Areas, isSimulated) {
		words += simulatedNote
	}
	return write(words)
}

// describeGroups gives the subtotals, and names what each leaves out.
func describeGroups(p *analysis.Projection) string {
	words := report.GroupTable(p.Groups).String()
	for _, g := range p.Groups {
		if g.LeftOut.Any() {
			words += g.Name + " leaves out " + g.LeftOut.Words(text.List) + ".\n"
		}
	}
	return words
}

// showAcross prints one parameter in every fit, or in those of each group.
func showAcross(parameter string, all []analysis.Summary, groups []analysis.GroupSummary, f *format, ascii bool) error {
	known := analysis.ParameterNames(all)
	if len(known) == 0 {
		return text.Invalid("--parameter: no fit has reached its sampling phase")
	}
	if !slices.Contains(known, parameter) {
		return text.Invalid("--parameter: no fit has " + text.Quote(parameter) + "; they have " + report.ListAll(known))
	}
	if groups == nil {
		groups = []analysis.GroupSummary{{Areas: all}}
	}
	var names []string
	var figures []figure.Across
	for _, g := range groups {
		if across := figure.NewAcross(parameter, g.Areas, g.Wholes); len(across.Fits) > 0 {
			names, figures = append(names, g.Name), append(figures, across)
		}
	}
	switch table := report.AcrossTable(names, figures); {
	case f.json:
		return table.WriteJSON(os.Stdout)
	case f.csv:
		return table.WriteCSV(os.Stdout)
	}
	for i, across := range figures {
		if names[i] != "" {
			across.Title += " in " + names[i]
		}
		if err := showTallPlot(ascii, tui.AcrossHeight(across), tui.AcrossPlot(across)); err != nil {
			return err
		}
	}
	return write("A dashed line marks the prior's median, where that is in range.\n")
}
