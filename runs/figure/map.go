package figure

import (
	"slices"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// Map is what a map shows: a class for each unit of a layer.
type Map struct {
	*analysis.MapLayer
	Title   string
	Meaning string // a sentence on how to read it
	Classes []MapClass
	ClassOf []int // of each unit
	// Doubt is the legend of the mark on the values that must not be taken as they stand, if there are any.
	Doubt string
	// OfDraws says that the classes are those of the posterior draws, for [Map.Hexagons].
	OfDraws bool

	breaks breaks
}

// NewMap gives each unit of a layer the class of its value.
func NewMap(l *analysis.MapLayer) *Map { return newMap(l, false) }

// NewDrawsMap is [NewMap] for a parameter that is to be shown by its draws.
func NewDrawsMap(l *analysis.MapLayer) *Map { return newMap(l, true) }

func newMap(l *analysis.MapLayer, ofDraws bool) *Map {
	m := &Map{MapLayer: l, ClassOf: make([]int, len(l.Values)), OfDraws: ofDraws}
	m.Title, m.Meaning = m.describe()
	var values []float64
	for _, v := range l.Values {
		if ofDraws {
			for _, draw := range v.Draws {
				values = append(values, float64(draw))
			}
		} else if v.Absence == "" {
			values = append(values, float64(v.Value))
		}
	}
	if l.Show != analysis.ShowState && len(values) > 0 {
		m.breaks, m.Classes = rampFor(l.Show, values)
	}
	m.addOtherClasses()
	for u, v := range l.Values {
		class := m.breaks.class(float64(v.Value))
		if v.Absence != "" || l.Show == analysis.ShowState {
			class = slices.IndexFunc(m.Classes, func(c MapClass) bool { return c.holds(v) })
		}
		m.ClassOf[u] = class
		m.Classes[class].Count++
	}
	var doubts []string
	if slices.ContainsFunc(l.Values, isUnconverged) {
		doubts = append(doubts, "not converged")
	}
	if slices.ContainsFunc(l.Values, isPartial) {
		doubts = append(doubts, "incomplete")
	}
	m.Doubt = strings.Join(doubts, " or ")
	return m
}

func isUnconverged(v analysis.MapValue) bool { return v.Doubtful() && v.Unconverged }
func isPartial(v analysis.MapValue) bool     { return v.Doubtful() && v.Partial }

func (c MapClass) holds(v analysis.MapValue) bool {
	return c.Step < 0 && c.Absence == v.Absence && (v.Absence != "" || c.State == v.State)
}

// addOtherClasses adds those of the states and absences that are on the map.
func (m *Map) addOtherClasses() {
	var others []MapClass
	if m.Show == analysis.ShowState {
		others = slices.Clone(stateClasses)
	}
	for _, why := range analysis.Absences {
		others = append(others, MapClass{Absence: why, Colour: absenceColours[why]})
	}
	for _, c := range others {
		c.Step, c.Label = -1, string(c.State)+string(c.Absence)
		if slices.ContainsFunc(m.Values, c.holds) {
			m.Classes = append(m.Classes, c)
		}
	}
}

func (m *Map) describe() (title, meaning string) {
	years := " in " + m.Years.String()
	if m.Years.To == 0 {
		years = ""
	}
	switch m.Show {
	case analysis.ShowState:
		title, meaning = "State of the analysis", "Where there are several fits, that of the least advanced."
	case analysis.ShowPopulation:
		title, meaning = "Population"+years, "People, as the model takes them from the data."
	case analysis.ShowScreening:
		title, meaning = "Screening"+years, "People screened in a year, as a share of the population."
	case analysis.ShowCases:
		title, meaning = "Cases"+years, "Cases reported by active and passive screening together."
	case analysis.ShowPEoT:
		title, meaning = "PEoT by "+m.Years.String(), "The chance that transmission has ended by then."
	case analysis.ShowElimination:
		title = "Year of elimination"
		meaning = "The first year by which transmission has an even chance of having ended."
	default:
		title, meaning = "Median of "+string(m.Show), string(m.Show)+": "+Meaning(string(m.Show))+"."
		if m.OfDraws {
			title = "Posterior of " + string(m.Show)
			meaning += " Each hexagon is one draw, so mixed colours show doubt. Its place in its region means nothing."
		}
	}
	if m.Level != "" {
		title += ", by " + string(m.Level)
	}
	return title, meaning
}

// SimulatedNote says what is simulated, or returns "".
func (m *Map) SimulatedNote() string {
	switch {
	case m.Simulated:
		return "simulated data"
	case m.Map.Simulated:
		return "simulated boundaries"
	}
	return ""
}

// Caveats returns the sentences that must go with the map. List may cut a long list short.
func (m *Map) Caveats(list func(names []string) string) (caveats []string) {
	add := func(words string, names []string) {
		if len(names) > 0 {
			caveats = append(caveats, words+": "+list(names)+".")
		}
	}
	add("Not converged, so these may be wrong", m.NamesWhere(isUnconverged))
	partial := "Some places or counts are missing from"
	if m.Show.IsProjected() {
		partial = "Areas are left out, so elimination may look too near, in"
	}
	add(partial, m.NamesWhere(isPartial))
	for _, c := range m.Classes {
		if c.Absence != "" && c.Absence != analysis.Unread {
			add(strings.ToUpper(c.Label[:1])+c.Label[1:], m.NamesWhere(c.holds))
		}
	}
	var unmatched []string
	for _, u := range m.Unmatched {
		unmatched = append(unmatched, text.Safe(u.Name))
	}
	add("Not on the map", unmatched)
	return caveats
}
