package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/geo"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// mapView shows the fits of a folder on its map.
type mapView struct {
	worker
	folder string
	listing

	choice    mapChoice
	parameter analysis.MapShow // the one last shown
	region    int              // the cursor is on its unit
	followed  string           // the fit that the cursor was last brought to
	ground    *figure.Ground   // that region and zoom are of
	zoom      geo.Box          // all at zero for the usual extent
	toZone    bool             // the zoom follows the cursor from zone to zone

	result  computed[mapQuestion, mapAnswer]
	askedAt time.Time
	store   *mapStore
	rasters *rasterMemo
}

func newMapView(w worker, folder string) *mapView {
	return &mapView{
		worker: w, folder: folder, parameter: "R0", rasters: &rasterMemo{},
		choice: mapChoice{MapQuestion: analysis.MapQuestion{Show: analysis.ShowPEoT}},
		store:  &mapStore{facts: analysis.NewMapFacts(analysis.DefaultUntil, viewPaths)},
	}
}

func (*mapView) title() string { return "Map" }

func (*mapView) about() string {
	return "The folder's fits on its map. A region takes its colour when its fit ends, and ? marks a value that " +
		"has not converged or lacks some areas. A zone's chance of elimination is that of its total."
}

// shown returns the map on show, or nil.
func (v *mapView) shown() *figure.Map {
	if v.result.answer == nil {
		return nil
	}
	return v.result.answer.figure
}

// show brings the cursor to the current fit, whenever that is another.
func (v *mapView) show(l listing) {
	v.listing = l
	m := v.shown()
	if m == nil {
		return
	}
	if ground := v.result.answer.ground; ground != v.ground {
		v.ground, v.region, v.followed, v.zoom, v.toZone = ground, 0, "", geo.Box{}, false
	}
	if v.current != v.followed {
		if units := m.UnitsOf(v.current); len(units) > 0 {
			v.followed = v.current
			if !slices.Contains(units, v.cursor()) {
				v.place(units[0])
			}
		}
	}
}

func (v *mapView) cursor() int { return v.shown().UnitOf[v.region] }

func (v *mapView) bindings() []binding {
	give := bind("m", "", "give the folder a map", v.askForMap)
	changeLevel := on("b", "by", "show areas, zones or provinces", func() {
		levels := []store.Level{"", store.ZoneLevel, store.ProvinceLevel}
		v.choice.by = levels[(slices.Index(levels, v.choice.by)+1)%len(levels)]
	})
	m := v.shown()
	switch {
	case m == nil && v.choice.by != "":
		return []binding{changeLevel, give}
	case m == nil:
		give.brief = "give a map"
		return []binding{give}
	}
	keys := []binding{v.moveBinding(), stepper("s", "S", "s", "show", "show the next thing; S goes back", v.turnShow)}
	switch show := v.choice.Show; {
	case show.IsParameter():
		keys = append(keys, stepper(".", ",", ", .", "parameter", "show another parameter", v.turnParameter))
	case show.OfData() || show == analysis.ShowPEoT:
		keys = append(keys, stepper(".", ",", ", .", "year", "show an earlier or a later year", v.turnYear),
			bind("y", "", "type the year, or the period", v.askForYears))
	}
	return append(keys,
		on("z", "zoom", "zoom to the zone or province, and back", v.toggleZoom), changeLevel,
		bind("enter", "open", "open the region's fit", v.open),
		stepper("+", "-", "+ -", "", "zoom in or out", v.scale),
		bind("/", "find", "find a region by name", v.askForRegion), give)
}

// stepper binds two keys to a step forward and a step back.
func stepper(forward, back, shown, brief, help string, step func(by int)) binding {
	steps := map[string]int{forward: 1, back: -1}
	return binding{keysOf(steps), shown, brief, help, func(key string) outcome {
		step(steps[key])
		return outcome{}
	}}
}

func (v *mapView) turnShow(by int) {
	shows := append(slices.Clone(analysis.MapShows), v.parameter)
	at := slices.Index(shows, v.choice.Show)
	v.choice.MapQuestion = analysis.MapQuestion{Show: shows[(at+by+len(shows))%len(shows)]}
}

func (v *mapView) turnParameter(by int) {
	if names := v.shown().Parameters; len(names) > 0 {
		at := slices.Index(names, string(v.parameter))
		v.parameter = analysis.MapShow(names[(max(at+by, -1)+len(names))%len(names)])
		v.choice.Show = v.parameter
	}
}

func (v *mapView) turnYear(by int) {
	m := v.shown()
	years := cmp.Or(v.choice.Years, m.Years)
	if m.Show == v.choice.Show && years.To != 0 && years.To+by <= analysis.DefaultUntil {
		v.choice.Years = analysis.Period{From: years.From + by, To: years.To + by}
	}
}

func (v *mapView) askForYears() outcome {
	return ask("Year, or period such as 2012-2016", "", func(typed string) (tea.Msg, error) {
		years, err := analysis.ParsePeriod(typed)
		q := analysis.MapQuestion{Show: v.choice.Show, Years: years}
		if err = cmp.Or(err, q.Check()); err == nil {
			v.choice.MapQuestion = q
		}
		return dialogClosed{}, err
	})
}

func (v *mapView) askForMap() outcome {
	return ask("File of boundaries", "", func(typed string) (tea.Msg, error) {
		path := strings.TrimSpace(typed)
		if path == "" || path == "-" {
			return nil, text.Invalid("name a GeoJSON, TopoJSON, shapefile or GeoPackage, or write example")
		}
		v.choice.given = path
		return dialogClosed{}, nil
	})
}

func (v *mapView) open() outcome {
	path := v.shown().Fit(v.cursor())
	if path == "" {
		return outcome{message: noted{v.shown().Units[v.cursor()].Name + " has no fit"}}
	}
	if path == v.current {
		return outcome{message: fitOpened{}}
	}
	return outcome{message: fitPicked{path}, work: func() tea.Msg { return fitOpened{} }}
}

func (v *mapView) table() *report.Table {
	if m := v.shown(); m != nil && m.Pending == 0 {
		return report.MapTable(m)
	}
	return nil
}

// caveats adds those of the map to those of the current fit.
func (v *mapView) caveats(c caveats) caveats {
	m := v.shown()
	if m == nil {
		return c
	}
	own := caveats{subject: m.Title, origin: append([]string{m.Meaning}, m.Caveats(text.List)...)}
	for _, u := range m.Unmatched {
		own.warnings = append(own.warnings, u.Reason)
	}
	for _, warning := range c.warnings {
		own.warnings = append(own.warnings, c.subject+": "+warning)
	}
	return own
}

func (v *mapView) draw(p chart.Pane) {
	m := v.shown()
	if m == nil {
		v.drawAbsence(p.Box("Map").Padded())
		return
	}
	answer := v.result.answer
	picture, side := boxMap(p, m)
	if problem := cmp.Or(answer.warning, m.Refusal); problem != "" {
		_, picture = picture.Top(picture.Paragraph(0, chart.Yellow, problem))
	}
	mapPicture{m, answer.ground, v.rasters.of(answer.ground, v.box(), picture), v.cursor()}.draw(picture)
	y := drawMapLegend(side, m)
	if len(m.Unmatched) > 0 {
		side.Text(0, y, chart.Yellow, fmt.Sprintf("%s %d not on the map", warningsKey, len(m.Unmatched)))
		y++
	}
	if side.H-y > 3 {
		y++
	}
	y = v.drawUnit(side, y, m)
	if lines := side.Wrap(m.Meaning); y+len(lines) < side.H {
		side.Paragraph(side.H-len(lines), chart.Faint, m.Meaning)
	}
}

// drawUnit describes the unit under the cursor, and returns the row after that.
func (v *mapView) drawUnit(p chart.Pane, y int, m *figure.Map) int {
	unit, value := m.Units[v.cursor()], m.Values[v.cursor()]
	p.Text(0, y, chart.Bold, unit.Name)
	ink := chart.Plain
	if value.Doubtful() {
		ink = chart.Yellow
	}
	x := p.Text(0, y+1, ink, value.Shown)
	if string(value.State) != value.Shown && value.Absence != analysis.Underway {
		p.Text(x+2, y+1, stateInk(value.State), string(value.State))
	}
	y += 2
	for _, note := range value.Notes {
		y = p.Paragraph(y, ink, note)
	}
	if within := strings.Trim(unit.Zone+", "+unit.Province, ", "); within != "" {
		y = p.Paragraph(y, chart.Faint, "in "+within)
	}
	return y
}

func (v *mapView) drawAbsence(p chart.Pane) {
	const advice = "Press m and name a file of boundaries: GeoJSON, TopoJSON, a shapefile or a GeoPackage. " +
		"The folder will remember it.\n\nghatfit map DIR --map FILE does the same, and can name the map's fields."
	switch answer := v.result.answer; {
	case v.result.problem != "":
		p.Message(chart.Red, v.result.problem)
	case answer == nil || v.result.answers.given != v.choice.given:
		p.Message(chart.Faint, "Reading the map…")
	case answer.warning != "":
		p.Message(chart.Yellow, answer.warning+"\n\n"+advice)
	default:
		p.Message(chart.Plain, "This folder has no map.\n\n"+advice)
	}
}
