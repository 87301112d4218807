package report

import (
	"html/template"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/budget"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

func TestTheZonesOfAReport(t *testing.T) {
	fits, err := state.Gather(t.Context(), []string{"../testdata/format-2/finished"})
	testkit.Must(t, err)
	summaries, err := analysis.SummariseAll(fits, 1)
	testkit.Must(t, err)
	request := analysis.ProjectionRequest{By: store.ZoneLevel, Until: 2030, Paths: 50}
	p, err := analysis.ProjectBest(t.Context(), budget.New(1), fits, request)
	testkit.Must(t, err)
	// The one stored fit stands in for a zone, its area and their sum.
	g := p.Groups[0]
	g.Name, g.Wholes, g.Areas, g.Sum = "<b>Z", p.Areas, p.Areas, new(p.Totals[0])
	lost := input.Omit(store.Place{Name: "<i>C"}, "no case at all", &input.Size{People: 250})
	g.LeftOut = input.NewLeftOut(input.Size{People: 750, Cases: 9}, []input.Omitted{lost})
	g.Sum.LeftOut = g.LeftOut
	p.Groups = []analysis.Group{g, g, {Name: "Empty", Level: store.ZoneLevel, Placed: true}}

	blocks, err := template.New("report").Parse(zonesSource + pageSource)
	testkit.Must(t, err)
	var b strings.Builder
	part := newZonesPart(Contents{Fits: summaries, Projection: p, Details: 1})
	testkit.Must(t, blocks.ExecuteTemplate(&b, "zones", part))
	for phrase, want := range map[string]int{
		"<svg": 3, "<h3>&lt;b&gt;Z</h3>": 1, "<td>25%</td>": 2, "no fit with draws": 1, "Another 1 have": 1,
		"leaves out 25% of the people and 0% of the cases, in 1 area (&lt;i&gt;C)": 1, "NaN": 0,
	} {
		if got := strings.Count(b.String(), phrase); got != want {
			t.Errorf("%q comes %d times, want %d", phrase, got, want)
		}
	}
}
