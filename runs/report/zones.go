package report

import (
	_ "embed"

	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/text"
)

// zonesSource defines the block "zones", which takes a [zonesPart].
//
//go:embed zones.html
var zonesSource string

// zonesPart is the part of the page that is about zones or provinces.
type zonesPart struct {
	Heading      string
	Notes        []string
	Table, Years shownTable
	Groups       []zoneSection
	Omitted      int
}

// zoneSection is about one zone or province.
type zoneSection struct {
	Name    string
	Caveats []string
	Figures []image
	Table   shownTable
}

// shownAcross are the parameters of Davis 2023, Fig 5.
var shownAcross = []string{"R0", "u"}

func newZonesPart(c Contents) zonesPart {
	var part zonesPart
	p := c.Projection
	if len(p.Groups) == 0 {
		return part
	}
	level := string(p.Groups[0].Level)
	part.Heading = "By " + level
	part.Table = offer(GroupTable(p.Groups), level+"s")
	var subtotals []outlookRow
	for _, g := range p.Groups {
		if !g.Placed {
			part.Notes = append(part.Notes, g.Unplaced())
		}
		if len(g.Totals) == 0 {
			continue
		}
		subtotals = append(subtotals, outlookRow{g.Totals[len(g.Totals)-1], "subtotal", g.Name})
		if len(g.Areas)+len(g.Wholes) == 1 { // its one fit has figures of its own
			continue
		}
		if len(part.Groups) == c.Details {
			part.Omitted++
			continue
		}
		part.Groups = append(part.Groups, newZoneSection(g, c.Fits))
	}
	part.Years = offer(longOutlookTable(subtotals), level+"-projections")
	return part
}

func newZoneSection(g analysis.Group, summaries []analysis.Summary) zoneSection {
	s := zoneSection{
		Name: text.Safe(g.Name), Caveats: g.Caveats(),
		Table:   offer(ApproachTable(g), text.FileName(g.Name)+"-approaches"),
		Figures: []image{zoneYearsImage(g.Approaches()), zoneEliminationImage(g)},
	}
	areas, wholes := analysis.SummariesOf(g.Areas, summaries), analysis.SummariesOf(g.Wholes, summaries)
	var figures []figure.Across
	for _, parameter := range shownAcross {
		if across := figure.NewAcross(parameter, areas, wholes); len(across.Fits) > 1 {
			figures = append(figures, across)
		}
	}
	if len(figures) > 0 {
		s.Figures = append(s.Figures, acrossImage(figures, g))
	}
	return s
}
