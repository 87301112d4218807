package tui

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/core/village"
	"ghatfit/runs"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// villagesView shows how long villages keep their infection, and what empty screenings say.
type villagesView struct {
	dial                           int
	size, coverage, imports, basis int // positions of the dials

	result computed[villageQuestion, villageAnswer]
}

type villageQuestion struct {
	people   int
	coverage float64
	imports  bool
	run      string
}

type villageAnswer struct {
	unscreened, screened report.Persistence
	detection            report.Detection
}

var (
	villageSizes     = []int{50, 100, 250, 500, 750, 1000, 1500, 2000, 3000, 5000}
	villageCoverages = []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9}
)

const villageYears, villageRuns = 15, 2000

func newVillagesView() *villagesView { return &villagesView{size: 5, coverage: 4} }

func (*villagesView) title() string { return "Villages" }

func (*villagesView) about() string {
	return "Villages start endemic, and are screened once a year. One is free of infection if no one is infected, and no one becomes so within a year. " +
		"The WHO's rule is three empty screenings in a row, and another three years later."
}

func (v *villagesView) bindings(*app) []binding {
	dials, positions := []*int{&v.size, &v.coverage, &v.imports, &v.basis}, []int{len(villageSizes), len(villageCoverages), 2, 2}
	return []binding{
		vertical("dial", "pick size, coverage, importation or parameters", &v.dial, len(dials)),
		horizontal("change", "turn the dial", dials[v.dial], positions[v.dial]),
	}
}

func (v *villagesView) refresh(a *app) tea.Cmd {
	q := villageQuestion{people: villageSizes[v.size], coverage: villageCoverages[v.coverage], imports: v.imports > 0}
	if s, _ := a.status(); v.basis > 0 && s.HasDraws() {
		q.run = s.Path
	}
	return v.result.want(a, q, func(ctx context.Context) (*villageAnswer, error) { return q.answer(ctx, a.queue) })
}

func (q villageQuestion) answer(ctx context.Context, queue *runs.Queue) (*villageAnswer, error) {
	model, err := runs.VillageSource{Preset: settings.VillagePreset, Run: q.run}.Load()
	if err != nil {
		return nil, err
	}
	lab, answer := model.Lab(nil, villageRuns, 1, 1), &villageAnswer{}
	if q.imports {
		lab.Import = hat.UsualImport
	}
	sizes := villageSizes[:max(slices.Index(villageSizes, 2000), slices.Index(villageSizes, q.people))+1]
	for _, people := range sizes { // a slice of work each, so that a new question need not wait
		err := queue.Work(ctx, func(threads int) {
			lab.Threads = threads
			bare, screened := report.Place{Population: people}, report.Place{Population: people, Screening: village.Screening{Fixed: q.coverage}}
			answer.unscreened.Results = append(answer.unscreened.Results, report.NewPersistence(report.Basis{}, lab, []report.Place{bare}, []int{villageYears}).Results...)
			answer.screened.Results = append(answer.screened.Results, report.NewPersistence(report.Basis{}, lab, []report.Place{screened}, []int{villageYears}).Results...)
			if people == q.people {
				answer.detection.Add(lab, screened, villageYears+1, []village.Reporting{village.AsModelled})
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return answer, nil
}

func (v *villagesView) draw(a *app, p chart.Pane) {
	top, rest := p.Top(1)
	plots, dials := rest.Bottom(4)
	basis := "the preset of Davis 2019"
	if s, _ := a.status(); v.basis > 0 && s.HasDraws() {
		basis = "the fit " + s.Label()
	} else if v.basis > 0 {
		basis += ", until a fit has draws"
	}
	drawDials(dials.Padded(), v.dial, []string{"village", "screening", "importation", "parameters"}, []string{
		text.Grouped(villageSizes[v.size]) + " people", text.Percent(villageCoverages[v.coverage], 0) + " a year", []string{"none", "as in Davis 2019, declining"}[v.imports], basis,
	})
	answer, asked := v.result.answer, v.result.answers
	if answer == nil {
		plots.Message(chart.Faint, cmp.Or(v.result.problem, "Simulating…"))
		return
	}
	at := slices.Index(villageSizes, asked.people)
	x := top.Text(1, 0, chart.Plain, fmt.Sprintf("After %d years it is still infected in %s of runs; unscreened, in %s.", villageYears,
		text.Chance(answer.screened.Results[at].Probability.Probability, 0), text.Chance(answer.unscreened.Results[at].Probability.Probability, 0)))
	if v.result.busy() {
		top.Text(x+1, 0, chart.Faint, "…")
	}
	left, right := plots.Right(max(plots.W/3, 32))
	_, bare := answer.unscreened.Plot()
	_, screened := answer.screened.Plot()
	bare[0].Name, screened[0].Name = "none", text.Percent(asked.coverage, 0)
	drawCurves(left, "% still infected, by size", append(bare, screened...)).Divider(float64(asked.people), chart.Yellow)

	inside := right.Box("free of infection after").Padded()
	for i, r := range answer.detection.Results {
		row := inside.Sub(0, i*max(inside.H/len(answer.detection.Results), 2), inside.W, 2)
		row.Text(0, 0, chart.Plain, []string{"1 empty screening", "2 in a row", "3 in a row", "the WHO's rule"}[i])
		row.TextBefore(row.W, 0, chart.Bold, text.Chance(r.Probability.Probability, 0)+" ±"+text.Fixed(100*r.Error, 1))
		row.Sub(0, 1, row.W, 1).Bar(float64(r.Probability.Probability), chart.Green)
	}
}
