package report

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"time"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/core/posterior"
	"ghatfit/runs"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

//go:embed report.html
var pageSource string

// Request says what a report covers.
type Request struct {
	Fits       []runs.Status
	Summaries  []Summary              // of each fit
	Projection runs.ProjectionRequest // but for its fits and routes
	Strategy   string                 // the text of the strategy file, if any
	Details    int                    // how many fits get figures of their own
	// Warn, if not nil, is given the warnings of the projection, which the page also shows.
	Warn func(warnings []string)
}

type page struct {
	Version, Date string
	Alerts        []string
	Verdict       string
	Together      string
	Bases         []string // which fits each total adds up
	Assumed       []string // the warnings about the data
	Findings      []string
	Latest        bool // the findings are only those of the areas that end last
	Proxy         string
	Strategy      string
	Until, Paths  int

	Elimination, Derived, Years, Status, Posteriors shownTable
	Total                                           *figure
	Sections                                        []section
	Omitted                                         int
}

type section struct {
	Origin                                             string
	Name, Path, State, Model, Source, Version, Created string
	Converged, Simulated                               bool
	Seed                                               int
	Warnings                                           []string
	Figures                                            []figure
	Posterior, Fit, Calibration                        shownTable
	Settings                                           string
	SettingsFile, DataFile                             template.URL
}

// shownTable is a table with the link that saves it.
type shownTable struct {
	*Table
	CSV  template.URL
	File string
}

func offer(t *Table, file string) shownTable {
	var b bytes.Buffer
	b.WriteString("\ufeff") // without it, Excel misreads accents
	_ = t.WriteCSV(&b)      // a buffer takes every write
	return shownTable{t, dataURL("text/csv", b.Bytes()), file + ".csv"}
}

// WriteHTML writes one page that needs no other file, network or script.
func WriteHTML(ctx context.Context, w io.Writer, q *runs.Queue, r Request) error {
	p := page{Version: runs.Version(), Date: time.Now().Format("2 January 2006"), Strategy: r.Strategy, Until: r.Projection.Until, Paths: r.Projection.Paths}
	p.judge(r.Fits)
	p.Assumed = runs.DataWarnings(runs.ReadManifests(runs.Paths(r.Fits)...))
	p.Status, p.Posteriors = offer(fitsTable(r.Fits), "fits"), offer(LongTable(r.Summaries), "posteriors")
	projection := &runs.Projection{}
	if r.Projection.Fits, r.Projection.AllRoutes = runs.Paths(runs.Best(r.Fits)), true; len(r.Projection.Fits) > 0 {
		var err error
		if projection, err = q.Project(ctx, r.Projection); err != nil {
			return err
		}
		p.conclude(projection)
		if r.Warn != nil {
			r.Warn(projection.Warnings)
		}
	}
	for i, status := range r.Fits {
		if status.State == runs.Skipped || status.Iterations == 0 {
			continue
		}
		if len(p.Sections) == r.Details {
			p.Omitted++
			continue
		}
		s, err := newSection(status, r.Summaries[i], projection)
		if err != nil {
			return err
		}
		p.Sections = append(p.Sections, s)
	}
	t, err := template.New("report").Parse(pageSource)
	if err != nil {
		return err
	}
	var html strings.Builder
	if err := t.Execute(&html, p); err != nil {
		return err
	}
	_, err = io.WriteString(w, text.SafeLines(html.String()))
	return err
}

// judge says at the top whether the fits can be relied on.
func (p *page) judge(fits []runs.Status) {
	var unconverged, empty, simulated, skipped []string
	for _, s := range fits {
		if s.Simulated {
			simulated = append(simulated, s.Label())
		}
		switch named := s.Label() + " (" + string(s.State) + ")"; {
		case s.State == runs.Skipped:
			skipped = append(skipped, s.Label())
		case !s.HasDraws():
			empty = append(empty, named)
		case s.State != runs.Converged:
			unconverged = append(unconverged, named)
		}
	}
	if len(simulated) > 0 {
		p.Alerts = append(p.Alerts, "Simulated data: "+text.List(simulated)+". These results describe no real place.")
	}
	if len(unconverged) > 0 {
		p.Alerts = append(p.Alerts, "Not converged: "+text.List(unconverged)+". Their results, and any total that includes them, may be wrong. Do not act on them.")
	}
	if len(empty) > 0 {
		p.Alerts = append(p.Alerts, "Not converged, with no results, and in no total: "+text.List(empty)+".")
	}
	fitted := len(fits) - len(skipped)
	switch converged := fitted - len(unconverged) - len(empty); {
	case fitted == 1 && converged == 1:
		p.Verdict = "The fit converged."
	case converged == fitted:
		p.Verdict = fmt.Sprintf("All %s converged.", text.Count(fitted, "fit"))
	default:
		p.Verdict = fmt.Sprintf("%d of %s converged.", converged, text.Count(fitted, "fit"))
	}
	if len(skipped) > 0 {
		p.Verdict += " Not fitted, and in no total: " + text.List(skipped) + "."
	}
}

func (p *page) conclude(projection *runs.Projection) {
	const mostFindings = 6
	all := ShownOutlooks(projection)
	p.Elimination, p.Derived, p.Years = offer(EliminationTable(all), "elimination"), offer(DerivedTable(all), "derived-figures"), offer(OutlookTable(all), "projections")
	if slices.ContainsFunc(all, func(o runs.Projected) bool { return o.Proxy }) {
		p.Proxy = ProxyNote
	}
	// Each place's finding comes from the most faithful route that it has.
	var leading []runs.Projected
	for _, o := range projection.Areas {
		at := slices.IndexFunc(leading, func(other runs.Projected) bool { return other.Name == o.Name })
		if at < 0 {
			leading = append(leading, o)
		} else if slices.Index(outlook.Routes, o.Route) > slices.Index(outlook.Routes, leading[at].Route) {
			leading[at] = o
		}
	}
	if totals := all[len(projection.Areas):]; len(totals) > 0 {
		total, figure := totals[len(totals)-1], outlookFigure(totals)
		total.Name = "The " + text.Count(len(total.Members), "area") + " together"
		p.Bases = Bases(projection, ListAll)
		p.Total, p.Together = &figure, finding(total)
	}
	if len(leading) > mostFindings {
		p.Latest, leading = true, LatestFirst(leading)[:mostFindings]
	}
	for _, o := range leading {
		p.Findings = append(p.Findings, finding(o))
	}
	for _, warning := range projection.Warnings {
		p.Alerts = append(p.Alerts, "Note: "+warning+".")
	}
}

func finding(o runs.Projected) string {
	year := EndYear(o, outlook.Transmission)
	sentence := o.Name + ": transmission is expected to end " + map[bool]string{true: "in "}[len(year) == 4] + year
	if end := o.Ends[outlook.Transmission]; end != 0 && end <= o.LastData {
		sentence = o.Name + ": transmission is more likely than not to have ended by " + fmt.Sprint(end)
	}
	if goal := PEoT(o, GoalYear); goal.Known() {
		sentence += fmt.Sprintf(". The chance that it has ended by %d is %s", GoalYear, text.Chance(goal, 0))
	}
	if o.Route.Fit == hat.Deterministic {
		sentence += " (" + RouteName(o) + ")"
	}
	if !o.Converged {
		sentence += " (from a fit that has not converged)"
	}
	return sentence + "."
}

func fitsTable(fits []runs.Status) *Table {
	t := NewTable("fit", "model", "state", "worst R-hat", "least ESS", "note")
	for _, s := range fits {
		t.Add(Words(s.Label()), Words(s.Model), Words(string(s.State)), decimal(s.Rhat, 3), decimal(s.ESS, 0), Words(s.Note()))
	}
	return t
}

func newSection(status runs.Status, summary Summary, projection *runs.Projection) (section, error) {
	run, err := runs.Open(status.Path)
	if err != nil {
		return section{}, err
	}
	result, err := run.Result()
	if err != nil {
		return section{}, err
	}
	settings, file := run.Settings.Encode(), text.FileName(status.Label())
	data := table.Area{Name: run.Area, Zone: run.Zone, Province: run.Province, Rows: run.Posterior.Area().Rows}
	s := section{
		Name: text.Safe(status.Label()), State: string(status.State), Model: status.Model, Source: text.Safe(run.Source), Version: run.Version,
		Created: run.Created.Format("2 January 2006"), Converged: result.Converged, Simulated: run.Simulated, Seed: run.Settings.Seed, Warnings: run.Warnings,
		Origin: Origin(run.Manifest),
		Path:   file, Settings: string(settings), SettingsFile: dataURL("text/plain", settings),
		DataFile: dataURL("text/csv", table.Encode(data)),
	}
	if _, warm := run.SHA256[store.WarmFile]; warm {
		s.Warnings = append(s.Warnings, "it started from an earlier fit's draws, so a repeat gives the same posterior but other draws")
	}
	if at := slices.IndexFunc(projection.Areas, func(o runs.Projected) bool { return o.Path == status.Path }); at >= 0 {
		name := projection.Areas[at].Name
		routes := slices.DeleteFunc(slices.Clone(projection.Areas), func(o runs.Projected) bool { return o.Name != name })
		s.Figures = append(s.Figures, outlookFigure(routes))
	}
	snapshot, err := runs.ReadSnapshot(status.Path)
	if err != nil || snapshot == nil {
		return s, err
	}
	if len(summary.Parameters) > 0 && len(snapshot.Years) > 0 {
		s.Figures = append(s.Figures, dataFigure(snapshot.Years), posteriorFigure(run.Posterior.Prior(), result.Draws))
		s.Posterior, s.Fit = offer(ParameterTable(summary.Parameters), file+"-posterior"), offer(fitTable(snapshot.Years), file+"-fit")
	}
	s.Figures = append(s.Figures, chainsFigure(snapshot))
	calibration, caption := runs.ReadCalibration(status.Path), "Calibration of the particle count. Green counts are enough: their noise is under the dashed line, and they seldom fail."
	if calibration == nil {
		calibration, caption = snapshot.Trials(), "The sampler's own short trials of the particle count; ghatfit calibrate gives a full calibration. Green counts are enough."
	}
	if len(calibration.Boxes) > 0 {
		s.Figures, s.Calibration = append(s.Figures, calibrationFigure(calibration.Boxes, caption+" The filter is the "+string(calibration.Filter)+" one.")), offer(NewCalibration(calibration).Table(), file+"-calibration")
	}
	return s, nil
}

func fitTable(years []posterior.YearFit) *Table {
	t := NewTable("year", "screened", "active cases", "model", "passive cases", "model", "new infections")
	for _, y := range years {
		row := []Cell{Whole(y.Year), Words(amount(y.Screened.Median))}
		if y.Imputed {
			row[1] = Words(span(y.Screened, amount))
		}
		for _, c := range y.Cases {
			observed := Whole(c.Observed)
			if c.Observed == hat.Blank {
				observed = Cell{}
			}
			row = append(row, observed, Words(span(c.Model, amount)))
		}
		t.Add(append(row, Words(span(y.Infections, amount)))...)
	}
	return t
}
