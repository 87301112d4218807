package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"time"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

//go:embed report.html
var pageSource string

const dateLayout = "2 January 2006"

// Contents is what a report covers.
type Contents struct {
	Fits         []analysis.Summary
	Projection   *analysis.Projection // of the best of them, by every route
	Until, Paths int                  // of that projection
	Strategy     string               // the text of its strategy file, if any
	Strategies   []analysis.Alternative
	Goal         *analysis.GoalPlan
	Maps         analysis.Maps
	Forecasts    []*analysis.Validation
	Updates      []*analysis.Update
	Details      int             // how many fits get figures of their own
	Checks       analysis.Checks // of those fits
}

// DefaultDetails is how many fits get figures of their own, unless a user says otherwise.
const DefaultDetails = 20

// ContentsOf returns the usual contents for the results of a request.
func ContentsOf(r analysis.Results, request analysis.ProjectionRequest) Contents {
	return Contents{
		Fits: r.Fits, Projection: r.Projection, Until: request.Until, Paths: request.Paths,
		Maps: r.Maps, Forecasts: r.Forecasts, Updates: r.Updates, Details: r.Details, Checks: r.Checks,
		Strategies: r.Strategies, Goal: r.Goal,
	}
}

type page struct {
	Version, Date string
	Alerts        []string
	Strategies    *strategiesPart
	Goal          *goalPart
	Followed      string // the name of the strategy that the outlooks follow, if any
	MoreAlerts    []string
	Verdict       string
	Maps          mapsPart
	Together      string
	Bases         []string // which fits each total adds up
	Assumed       []string // the warnings about the data
	Findings      []string
	Latest        bool // the findings are only those of the areas that end last
	Proxy         string
	Strategy      string
	Until, Paths  int

	Elimination, Derived, Falls, Years, Status, Posteriors shownTable
	Total                                                  *image
	Zones                                                  zonesPart
	Sections                                               []section
	Comparisons                                            []comparisonPart
	Validations                                            []validationPart
	Updates                                                *updatesPart
	Omitted                                                int
}

// Write writes one page that needs no other file, network or script.
func Write(w io.Writer, c Contents) error {
	p := page{
		Version: store.Version(), Date: time.Now().Format(dateLayout),
		Strategy: c.Strategy, Until: c.Until, Paths: c.Paths,
	}
	statuses := analysis.Statuses(c.Fits)
	p.judge(statuses)
	p.Alerts = append(p.Alerts, checkAlerts(c.Checks, c.Fits)...)
	p.Comparisons = newComparisonParts(c.Checks)
	p.Maps = newMapsPart(c.Maps)
	p.Assumed = state.DataWarnings(state.ReadManifests(state.Paths(statuses)...))
	p.Status = offer(fitsTable(statuses), "fits")
	p.Posteriors = offer(LongTable(c.Fits), "posteriors")
	if len(c.Projection.Areas) > 0 {
		p.conclude(c.Projection)
		p.Zones = newZonesPart(c)
		if n := len(c.Strategies); n > 0 {
			p.Followed = c.Strategies[n-1].Name
		}
		p.Strategies, p.Goal = newStrategiesPart(c), newGoalPart(c.Goal)
	}
	for _, warning := range c.Projection.Warnings {
		p.Alerts = append(p.Alerts, "Note: "+warning+".")
	}
	p.Updates = newUpdatesPart(c.Updates, c.Details)
	p.Validations = newValidationParts(c.Forecasts, c.Details)
	for _, fit := range c.Fits {
		if fit.Status.State == state.Skipped || fit.Status.Iterations == 0 {
			continue
		}
		if len(p.Sections) == c.Details {
			p.Omitted++
			continue
		}
		s, err := newSection(fit, c.Projection)
		if err != nil {
			return err
		}
		s.Checks = newChecksPart(c.Checks, fit.Path, s.File)
		p.Sections = append(p.Sections, s)
	}
	const mostBytes = 10_000_000 // which e-mail still takes
	html, err := p.render(mostBytes)
	if err == nil {
		_, err = io.WriteString(w, html)
	}
	return err
}

// render folds away all but the first alerts. If the page is too large it leaves out the file of every
// year's projections, which for a country is its largest part.
func (p page) render(mostBytes int) (string, error) {
	const openAlerts = 8
	if len(p.Alerts) > openAlerts+1 {
		p.Alerts, p.MoreAlerts = p.Alerts[:openAlerts], p.Alerts[openAlerts:]
	}
	t, err := template.New("report").Parse(mapsSource + zonesSource + pageSource)
	if err != nil {
		return "", err
	}
	var html strings.Builder
	if err = t.Execute(&html, p); err == nil && html.Len() > mostBytes {
		html.Reset()
		p.Years = shownTable{}
		err = t.Execute(&html, p)
	}
	return text.SafeLines(html.String()), err
}

// judge says at the top whether the fits can be relied on.
func (p *page) judge(fits []state.Status) {
	var unconverged, empty, simulated, skipped []string
	for _, s := range fits {
		if s.Simulated {
			simulated = append(simulated, s.Label())
		}
		switch {
		case s.State == state.Skipped:
			skipped = append(skipped, s.Label())
		case !s.HasDraws():
			empty = append(empty, s.LabelWithState())
		case s.State != state.Converged:
			unconverged = append(unconverged, s.LabelWithState())
		}
	}
	if len(simulated) > 0 {
		p.Alerts = append(p.Alerts, "Simulated data: "+text.List(simulated)+". These results describe no real place.")
	}
	if len(unconverged) > 0 {
		p.Alerts = append(p.Alerts, "Not converged: "+text.List(unconverged)+
			". Their results, and any total that includes them, may be wrong. Do not act on them.")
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
		p.Verdict += " Not fitted on their own: " + text.List(skipped) + "."
	}
}

func (p *page) conclude(projection *analysis.Projection) {
	const mostFindings = 6
	all := projection.Shown()
	p.Elimination = offer(EliminationTable(all), "elimination")
	p.Derived = offer(DerivedTable(all), "derived-figures")
	if len(all[0].Falls) > 1 {
		p.Falls = offer(FallTable(all), "falls")
	}
	p.Years = offerRounded(OutlookTable(all), "projections", keptPathDigits)
	if slices.ContainsFunc(all, func(o analysis.Projected) bool { return o.Proxy }) {
		p.Proxy = analysis.ProxyNote
	}
	if totals := all[len(projection.Areas):]; len(totals) > 0 {
		p.Total = new(outlookImage(totals))
		p.Bases = projection.Bases(ListAll)
		total := totals[len(totals)-1]
		total.Name = "The " + text.Count(len(total.Members), "area") + " together"
		p.Together = finding(total)
	}
	leading := projection.Leading()
	if len(leading) > mostFindings {
		p.Latest = true
		leading = analysis.LatestFirst(leading)[:mostFindings]
	}
	for _, o := range leading {
		p.Findings = append(p.Findings, finding(o))
	}
}

func finding(o analysis.Projected) string {
	when := o.EndYear(outlook.Transmission)
	if len(when) == len("2030") { // a bare year
		when = "in " + when
	}
	sentence := o.Name + ": transmission is expected to end " + when
	if end := o.Ends[outlook.Transmission]; end != 0 && end <= o.LastData {
		sentence = o.Name + ": transmission is more likely than not to have ended by " + fmt.Sprint(end)
	}
	if goal := o.PEoT(analysis.GoalYear); goal.Known() {
		sentence += fmt.Sprintf(". The chance that it has ended by %d is %s", analysis.GoalYear, text.Chance(goal, 0))
	}
	if o.Route.Fit == hat.Deterministic {
		sentence += " (" + o.RouteName() + ")"
	}
	if !o.Converged {
		sentence += " (from a fit that has not converged)"
	}
	return sentence + "."
}

func fitsTable(fits []state.Status) *Table {
	t := NewTable("fit", "model", "state", "worst R-hat", "least ESS", "note")
	for _, s := range fits {
		t.Add(Words(s.Label()), Words(s.Model), Words(string(s.State)),
			decimal(s.Rhat, 3), decimal(s.ESS, 0), Words(s.Note()))
	}
	return t
}
