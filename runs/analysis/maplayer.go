package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// MapLayer is a value for each unit of an atlas.
type MapLayer struct {
	*Atlas
	MapQuestion // with the years that were used
	Values      []MapValue
	Parameters  []string // those that its fits have, on a map of one
	Pending     int      // how many units wait for [MapFacts.Read]
	// Refusal says why the question has no answer anywhere, if so.
	Refusal string
	Errors  []error // of the fits that could not be read
}

// MapValue is what is known of one unit.
type MapValue struct {
	// Value is NaN if there is none, and +Inf for an elimination that comes after the years projected.
	Value   text.Number
	Shown   string
	Absence Absence     // why there is no value, if there is none
	State   state.State // of its least advanced fit, or "" if it has none
	// Unconverged and Partial say that the value rests on such a fit, or lacks some places or years.
	Unconverged, Partial bool
	Notes                []string
	Fits                 []string  // the directories that it comes from
	Draws                []float32 // of a parameter
}

// Absence is a reason for which a unit has no value.
type Absence string

// The absences.
const (
	NoData      Absence = "no data"
	NotFitted   Absence = "skipped"
	Underway    Absence = "being fitted"
	Awaited     Absence = "no result yet"
	Unread      Absence = "to work out"
	Unreadable  Absence = "failed"
	NoSuchValue Absence = "no value"
)

// Absences lists them.
var Absences = []Absence{Unread, Underway, Awaited, Unreadable, NotFitted, NoSuchValue, NoData}

// Doubtful reports whether a value must not be taken as it stands.
func (v MapValue) Doubtful() bool { return v.Absence == "" && (v.Unconverged || v.Partial) }

func (v *MapValue) lack(why Absence, note string) {
	v.Value, v.Absence, v.Shown = text.Missing(), why, string(why)
	v.note(note)
}

func (v *MapValue) note(note string) {
	if note != "" {
		v.Notes = append(v.Notes, text.Safe(note))
	}
}

// layering is a layer under way.
type layering struct {
	*MapLayer
	facts *MapFacts
}

// Layer answers a question from the facts that have been read so far.
func (a *Atlas) Layer(q MapQuestion, facts *MapFacts) *MapLayer {
	l := layering{&MapLayer{Atlas: a, MapQuestion: q, Values: make([]MapValue, len(a.Units))}, facts}
	data := l.dataYears()
	l.Years = cmp.Or(q.Years, q.Show.usualYears(data))
	for u, unit := range a.Units {
		v := &l.Values[u]
		v.Value, v.State = text.Missing(), a.stateOf(unit)
		switch {
		case len(unit.terms.states) == 0:
			v.lack(NoData, "")
		case q.Show == ShowState:
			l.describeState(unit, v)
		case q.Show.OfData():
			l.measureData(unit, v)
		case len(unit.terms.results) == 0:
			l.explainNoResult(unit, v)
		case q.Show.IsProjected():
			l.measureOutlook(unit, v)
		default:
			l.measureParameter(unit, v)
		}
		if v.Absence == Unread {
			l.Pending++
		}
	}
	l.Refusal = l.refusal(data)
	return l.MapLayer
}

// dataYears returns the first and last years of the data that have been read for a map of them.
func (l layering) dataYears() (p Period) {
	if !l.Show.OfData() {
		return p
	}
	for _, unit := range l.Units {
		for _, fit := range unit.terms.data {
			if f := l.facts.get(l.sources[fit], dataFact); f != nil && f.err == nil {
				rows := f.data.rows
				p = Period{min(cmp.Or(p.From, rows[0].Year), rows[0].Year), max(p.To, rows[len(rows)-1].Year)}
			}
		}
	}
	return p
}

// refusal explains a map on which the question itself leaves every unit without a value.
func (l layering) refusal(data Period) string {
	has := func(why Absence) bool {
		return slices.ContainsFunc(l.Values, func(v MapValue) bool { return v.Absence == why })
	}
	switch {
	case has("") || has(Unread) || !has(NoSuchValue):
		return ""
	case l.Show.OfData():
		return fmt.Sprintf("the data, which run from %d to %d, give no %s for %s", data.From, data.To, l.Show, l.Years)
	case l.Show == ShowPEoT:
		return "no projection covers " + l.Years.String()
	case len(l.Parameters) > 0:
		return "no fit estimates " + string(l.Show) + "; they estimate " + text.List(l.Parameters)
	}
	return fmt.Sprintf("a %s has no %s but that of a fit of all of it, and there is none; "+
		"ghatfit fit --with-zones fits the zones", cmp.Or(string(l.Level), "region"), l.Show)
}

// leastAdvancedFirst orders the states for a unit that has several fits.
var leastAdvancedFirst = []state.State{
	state.Failed, state.NotConverged, state.Interrupted, state.Running, state.Paused, state.Queued,
	Unfitted, state.Converged, state.Skipped,
}

func (a *Atlas) statuses(fits []int) []state.Status {
	statuses := make([]state.Status, len(fits))
	for i, fit := range fits {
		statuses[i] = a.sources[fit].Status
	}
	return statuses
}

func (a *Atlas) stateOf(unit MapUnit) state.State {
	for _, s := range leastAdvancedFirst {
		if slices.ContainsFunc(unit.terms.states, func(fit int) bool { return a.sources[fit].Status.State == s }) {
			return s
		}
	}
	return ""
}

// credit records which sources a value comes from.
func (l layering) credit(unit MapUnit, fits []int, v *MapValue) {
	for _, fit := range fits {
		if path := l.sources[fit].Status.Path; path != "" {
			v.Fits = append(v.Fits, path)
		}
	}
	if len(fits) == 1 && l.isShared(unit, fits[0]) {
		v.note("of all of " + text.Quote(l.sources[fits[0]].Manifest.Area) + ", of which this is a part")
	}
}

func (l layering) describeState(unit MapUnit, v *MapValue) {
	v.Shown = string(v.State)
	l.credit(unit, unit.terms.states, v)
	l.noteStates(unit, v)
	if len(unit.vacant) > 0 {
		v.note("no data for " + text.List(unit.vacant))
	}
}

func (l layering) noteStates(unit MapUnit, v *MapValue) {
	statuses := l.statuses(unit.terms.states)
	if len(statuses) == 1 {
		v.note(statuses[0].Note())
		return
	}
	var counts []string
	for _, s := range leastAdvancedFirst {
		others := slices.DeleteFunc(slices.Clone(statuses), func(status state.Status) bool { return status.State != s })
		if len(others) > 0 {
			counts = append(counts, fmt.Sprint(len(others), " ", s))
		}
	}
	v.note(text.List(counts))
}

func (l layering) explainNoResult(unit MapUnit, v *MapValue) {
	switch v.State {
	case state.Skipped:
		v.lack(NotFitted, "")
	case state.Failed:
		v.lack(Unreadable, "")
	case state.Running:
		v.lack(Underway, "")
	default:
		v.lack(Awaited, "")
	}
	l.noteStates(unit, v)
}

// gather returns one kind of fact about some fits. If any is missing it says why in v, and returns nil.
func (l layering) gather(fits []int, kind factKind, v *MapValue) []*fact {
	facts := make([]*fact, len(fits))
	for i, fit := range fits {
		facts[i] = l.facts.get(l.sources[fit], kind)
		switch f := facts[i]; {
		case f == nil:
			v.lack(Unread, "")
			return nil
		case f.err != nil:
			if !slices.Contains(l.Errors, f.err) {
				l.Errors = append(l.Errors, f.err)
			}
			v.lack(Unreadable, f.err.Error())
			return nil
		}
	}
	return facts
}

// NamesWhere returns the names of the units whose values pass a test.
func (l *MapLayer) NamesWhere(passes func(MapValue) bool) (names []string) {
	for u, v := range l.Values {
		if passes(v) {
			names = append(names, l.Units[u].Name)
		}
	}
	return names
}
