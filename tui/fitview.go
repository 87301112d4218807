package tui

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/posterior"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// fitView says whether a fit can be trusted. Its first page sets the data beside the model, year by year.
type fitView struct {
	worker
	fit     shownFit
	updated bool // it started from an earlier fit

	page   fitPage
	year   int  // an index, or worstYear
	pair   int  // of panels, in a small window
	fitted bool // the cases are set beside the fitted trajectories, and not beside their predictions

	surprises computed[fitQuestion, analysis.Surprises]
	influence influencePage
	forecast  forecastPage
	seenYears bool // a fit that holds years out shows those that it has seen, and not its forecast
	evidence  evidencePage
	update    updatePage
}

// fitPage is one of the Fit view's pages.
type fitPage int

const (
	countsShown fitPage = iota
	influenceShown
	evidenceShown
	updateShown
)

// fitQuestion names the fits that a check is of.
type fitQuestion struct {
	fits  string // as joinPaths gives them
	stage string // changes as those fits go on
}

// answerFor returns the latest answer about some fits, or nil.
func answerFor[A any](c *computed[fitQuestion, A], fits string) *A {
	if c.answers.fits != fits {
		return nil
	}
	return c.answer
}

// whyNoAnswer says why there is no answer about some fits.
func whyNoAnswer[A any](c *computed[fitQuestion, A], fits, working string) chart.Label {
	switch {
	case c.asked.fits != fits || c.problem == "":
		return chart.Label{Text: working, Ink: chart.Faint}
	case strings.HasSuffix(c.problem, state.ErrNoDraws.Error()): // only fits that have draws are asked about
		return chart.Label{Text: "This check waits for the first checkpoint with draws.", Ink: chart.Faint}
	}
	return chart.Label{Text: c.problem, Ink: chart.Yellow}
}

// worstYear follows whichever year fits worst.
const worstYear = -1

// showsForecast reports whether the first page draws the forecast of held-out years.
func (v *fitView) showsForecast() bool {
	return v.page == countsShown && v.fit.status.HoldsOut() && !v.seenYears
}

func (*fitView) title() string { return "Fit" }

func (v *fitView) about() string {
	if v.showsForecast() {
		return forecastAbout
	}
	switch v.page {
	case influenceShown:
		return influenceAbout
	case evidenceShown:
		return evidenceAbout
	case updateShown:
		return updateAbout
	}
	return "Dots are the data. The dark and light bands hold 50% and 95% of each count's prediction from the years " +
		"before it. A triangle marks a count in the outer 5%, where up to one in twenty may fall by chance. " +
		"The bands of the fitted trajectories have seen the counts, so they nearly always cover them."
}

func (v *fitView) show(fit shownFit, l listing) {
	v.fit = fit
	v.updated = l.manifestOf(fit.path).Earlier != nil
	v.evidence.among(l)
}

func (v *fitView) years() []posterior.YearFit {
	if v.fit.snapshot == nil {
		return nil
	}
	return v.fit.snapshot.Years
}

// predictions returns those of the fit on show, or nil.
func (v *fitView) predictions() *analysis.Surprises {
	if s := answerFor(&v.surprises, v.fit.path); s != nil && len(s.Counts) > 0 {
		return s
	}
	return nil
}

func (v *fitView) refresh() tea.Cmd {
	switch {
	case v.threads == nil:
		return nil
	case v.page == evidenceShown:
		return v.evidence.refresh(v.worker)
	case !v.fit.status.HasDraws():
		return nil
	case v.page == updateShown:
		return v.update.refresh(v.worker, v.fit)
	case v.showsForecast():
		return v.forecast.refresh(v.worker, v.fit)
	}
	path, threads := v.fit.path, v.threads
	question := fitQuestion{path, stageOf([]state.Status{v.fit.status})}
	if v.page == influenceShown {
		return v.influence.want(v.ctx, question, func(ctx context.Context) (*analysis.Influence, error) {
			return analysis.FindInfluence(ctx, threads, path, analysis.DefaultPaths)
		})
	}
	return v.surprises.want(v.ctx, question, func(ctx context.Context) (*analysis.Surprises, error) {
		return analysis.FindSurprises(ctx, threads, path)
	})
}

func (v *fitView) bindings() []binding {
	var own []binding
	switch v.page {
	case countsShown:
		own = v.countBindings()
	case influenceShown:
		own = v.influence.bindings(v.fit.path)
	case evidenceShown:
		own = v.evidence.bindings()
	}
	turn := func(page fitPage, key, brief, help string) {
		if page != v.page {
			own = append(own, on(key, brief, help, func() { v.page = page }))
		}
	}
	turn(countsShown, "d", "data", "set the data beside the model")
	turn(influenceShown, "i", "priors", "see what the data decide, and the influence of each prior")
	turn(evidenceShown, "e", "evidence", "weigh the marked fits, or else this area's, by their evidence")
	if v.updated {
		turn(updateShown, "u", "changes", "see what has changed since the fit that this one started from")
	}
	if v.page == countsShown && !v.showsForecast() { // last, since a narrow footer drops these first
		own = append(own,
			on("w", "worst", "go to the year that fits worst", func() { v.year = worstYear }),
			vertical("panels", "in a small window: the cases, or screening and infections", &v.pair, 2))
	}
	return own
}

func (v *fitView) countBindings() []binding {
	turn := func(brief string) binding {
		return on("v", brief, "switch between the held-out and the fitted years", func() { v.seenYears = !v.seenYears })
	}
	switch {
	case v.showsForecast():
		return []binding{turn("fitted years")}
	case v.fit.status.HoldsOut():
		return append(v.yearBindings(), turn("held out"))
	}
	return v.yearBindings()
}

func (v *fitView) yearBindings() []binding {
	at := v.selected()
	stay := func() outcome {
		v.year = at
		return outcome{}
	}
	other := "fitted"
	if v.fitted {
		other = "predicted"
	}
	return []binding{
		horizontal("year", "pick a year", &at, len(v.years())).then(stay),
		on("f", other, "switch between the predictions and the fitted trajectories", func() { v.fitted = !v.fitted }),
	}
}

func (v *fitView) selected() int {
	years := v.years()
	if v.year != worstYear {
		return within(v.year, len(years))
	}
	worst, _ := posterior.Worst(years)
	if s := v.predictions(); s != nil {
		if count, predicted := s.Worst(); predicted {
			worst = slices.IndexFunc(years, func(y posterior.YearFit) bool { return y.Year == count.Year })
		}
	}
	return within(worst, len(years))
}

// table returns the numbers of the page on show, or nil before there are any.
func (v *fitView) table() *report.Table {
	influence, comparison := answerFor(&v.influence.computed, v.fit.path), v.evidence.shown()
	switch {
	case v.page == influenceShown && influence != nil:
		return report.NudgeTable(influence)
	case v.page == evidenceShown && comparison != nil:
		return report.EvidenceTable(comparison)
	case v.showsForecast():
		return v.forecast.table(v.fit.path)
	case v.page != countsShown || len(v.years()) == 0:
		return nil
	case v.predictions() != nil && !v.fitted:
		return report.SurpriseTable(v.predictions())
	}
	return report.FitTable(v.years())
}

func (v *fitView) draw(p chart.Pane) {
	s := v.fit.snapshot
	switch {
	case v.page == evidenceShown:
		v.evidence.draw(p)
	case s == nil:
		v.fit.drawAbsence(p)
	case len(s.Years) == 0:
		p.Message(chart.Faint, "The fit to the data shows once the sampling phase has begun.\n"+describeFailures(s))
	case v.page == influenceShown:
		v.influence.draw(p, v.fit.path)
	case v.page == updateShown:
		v.update.draw(p, v.fit.path)
	case v.showsForecast():
		v.forecast.draw(p, v.fit)
	default:
		v.drawCounts(p)
	}
}
