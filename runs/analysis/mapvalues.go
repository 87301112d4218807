package analysis

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"ghatfit/core/hat"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// tally is the data of some areas over a period.
type tally struct {
	cases, screened int
	personYears     float64
	casesKnown      bool // in any year
	// These say what the sums lack.
	casesBlank, screenedBlank, peopleBlank, yearsBlank bool
}

func (t *tally) add(d *areaData, p Period, show MapShow) {
	first, last := d.rows[0].Year, d.rows[len(d.rows)-1].Year
	if show != ShowPopulation { // which is known for any year
		t.yearsBlank = t.yearsBlank || p.From < first || p.To > last
		p = Period{max(p.From, first), min(p.To, last)}
	}
	hasPeople := slices.ContainsFunc(d.rows, func(r hat.Row) bool { return r.Population != hat.Blank })
	t.peopleBlank = t.peopleBlank || !hasPeople
	if hasPeople {
		census := hat.NewCensus(d.rows, d.setup)
		for year := p.From; year <= p.To; year++ {
			t.personYears += census.In(year)
		}
	}
	rows := 0
	for _, r := range d.rows {
		if r.Year < p.From || r.Year > p.To {
			continue
		}
		rows++
		t.cases += r.Active.Total() + r.Passive.Total()
		t.casesKnown = t.casesKnown || r.Active.Known || r.Passive.Known
		t.casesBlank = t.casesBlank || !r.Passive.Known || (!r.Active.Known && r.Screened > 0)
		t.screenedBlank = t.screenedBlank || r.ScreenedIsMissing()
		if hasPeople {
			t.screened += max(r.Screened, 0)
		}
	}
	t.casesBlank = t.casesBlank || rows < p.To-p.From+1
}

func (l layering) measureData(unit MapUnit, v *MapValue) {
	facts := l.gather(unit.terms.data, dataFact, v)
	if facts == nil {
		return
	}
	var t tally
	for _, f := range facts {
		t.add(f.data, l.Years, l.Show)
	}
	doubt := func(applies bool, note string) {
		if applies {
			v.Partial = true
			v.note(note)
		}
	}
	switch {
	case (l.Show == ShowCases && !t.casesKnown) || (l.Show != ShowCases && t.personYears == 0):
		v.lack(NoSuchValue, fmt.Sprintf("its data give no %s for %s", l.Show, l.Years))
		return
	case l.Show == ShowCases:
		v.Value, v.Shown = text.Number(t.cases), text.Grouped(t.cases)
		doubt(t.casesBlank, "some counts are blank, so there may have been more")
	case l.Show == ShowPopulation:
		v.Value = text.Number(math.Round(t.personYears))
		v.Shown = text.Grouped(int(v.Value))
	default:
		v.Value = text.Number(float64(t.screened) / t.personYears)
		v.Shown = text.Percent(v.Value, 1)
		doubt(t.screenedBlank, "some numbers screened are missing, so there were more")
	}
	l.credit(unit, unit.terms.data, v)
	if len(facts) > 1 {
		v.note("of " + text.Count(len(facts), "area") + " together")
	}
	doubt(t.yearsBlank, "its data cover only part of "+l.Years.String())
	doubt(t.peopleBlank && l.Show != ShowCases, "it leaves out the areas that have no population")
	lost := slices.Clone(unit.vacant)
	for _, at := range l.lacking(unit, unit.terms.data) {
		lost = append(lost, l.set.Places[at].Name)
	}
	doubt(len(lost) > 0, "it leaves out "+text.List(lost))
}

func (l layering) measureOutlook(unit MapUnit, v *MapValue) {
	fits := unit.terms.results
	facts := l.gather(fits, outlookFact, v)
	if facts == nil {
		return
	}
	total := facts[0].ended
	for _, f := range facts[1:] {
		total = total.with(f.ended)
	}
	if l.Show == ShowElimination {
		v.Value, v.Shown = total.expectedYear()
	} else if i := l.Years.To - total.first; i >= 0 && i < len(total.peot) {
		v.Value, v.Shown = text.Number(total.peot[i]), text.Chance(total.peot[i], 0)
	} else {
		v.lack(NoSuchValue, "its projection does not cover "+l.Years.String())
		return
	}
	l.judge(unit, fits, v)
	if len(fits) > 1 {
		v.note("of the total of " + text.Count(len(fits), "fit"))
	} else if l.Level != "" && unit.terms.whole < 0 && !l.isShared(unit, fits[0]) {
		v.note("of " + text.Quote(l.sources[fits[0]].Manifest.Area) + " alone")
	}
	if left := l.leftOut(unit); left.Any() {
		v.Partial = left.Flatters()
		v.note("it " + leavesOut(left, text.List))
	}
}

// expectedYear returns the first year in which PEoT reaches one half.
func (e endings) expectedYear() (text.Number, string) {
	switch i := slices.IndexFunc(e.peot, func(p float64) bool { return p >= 0.5 }); i {
	case -1:
		return text.Number(math.Inf(1)), "after " + strconv.Itoa(e.first+len(e.peot)-1)
	case 0:
		return text.Number(e.first), "by " + strconv.Itoa(e.first)
	default:
		return text.Number(e.first + i), strconv.Itoa(e.first + i)
	}
}

// judge credits the fits behind a result, and says which have not converged.
func (l layering) judge(unit MapUnit, fits []int, v *MapValue) {
	l.credit(unit, fits, v)
	var unconverged []string
	for _, s := range l.statuses(fits) {
		if s.State != state.Converged {
			unconverged = append(unconverged, s.Label())
		}
	}
	if v.Unconverged = len(unconverged) > 0; v.Unconverged {
		v.note("not converged, so this may be wrong: " + text.List(unconverged))
	}
}

// leftOut returns what the total of a unit's results lacks.
func (l layering) leftOut(unit MapUnit) input.LeftOut {
	t := unit.terms
	size := func(fit int) *input.Size {
		if f := l.facts.get(l.sources[fit], dataFact); f != nil && f.err == nil {
			return new(f.data.size())
		}
		return nil
	}
	var omitted []input.Omitted
	for _, fit := range t.states[len(t.results):] {
		m := l.sources[fit].Manifest
		omitted = append(omitted, input.Omit(m.Place(), m.Skipped, size(fit)))
	}
	for _, at := range l.lacking(unit, t.states) {
		omitted = append(omitted, input.Omit(l.set.Places[at], "", nil))
	}
	for _, name := range unit.vacant {
		omitted = append(omitted, input.Omit(store.Place{Name: name}, "", nil))
	}
	if len(omitted) == 0 {
		return input.LeftOut{}
	}
	var kept input.Size
	for _, fit := range t.results {
		if s := size(fit); s != nil {
			kept = kept.Plus(*s)
		}
	}
	return input.NewLeftOut(kept, omitted)
}

func (l layering) measureParameter(unit MapUnit, v *MapValue) {
	if unit.terms.whole < 0 {
		v.lack(NoSuchValue, "no one fit is of all of it, and parameters do not add up")
		return
	}
	fits := []int{unit.terms.whole}
	facts := l.gather(fits, posteriorFact, v)
	if facts == nil {
		return
	}
	for _, p := range facts[0].parameters {
		if !slices.Contains(l.Parameters, p.name) {
			l.Parameters = append(l.Parameters, p.name)
		}
		if p.name == string(l.Show) {
			write := func(x float64) string { return text.Estimate(x, (p.Q975-p.Q025)/4) }
			v.Value, v.Shown, v.Draws = text.Number(p.Median), write(p.Median), p.draws
			v.note("95% interval " + text.Between(write(p.Q025), write(p.Q975)))
		}
	}
	if v.Draws == nil {
		v.lack(NoSuchValue, "its fit does not estimate "+string(l.Show))
		return
	}
	l.judge(unit, fits, v)
}
