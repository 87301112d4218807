package input

import (
	"fmt"
	"strings"

	"ghatfit/runs/text"
)

// Proposal is a way to leave no area out for want of data.
type Proposal struct {
	HasMap bool            `json:"has_map"`
	Merges []ProposedMerge `json:"merges"`
	// Unsolved names the areas that have too little data even with all the rest of their zone.
	Unsolved []string `json:"unsolved"`

	kept []*Area // the user's own merges that stay as they are
}

// ProposedMerge is one line of a [merge] table.
type ProposedMerge struct {
	Name       string   `json:"name"`
	Zone       string   `json:"zone"`
	Province   string   `json:"province"`
	Members    []string `json:"members"`
	DataPoints int      `json:"data_points"`
	Cases      int      `json:"cases"`
	CasesLost  int      `json:"cases_lost"` // in years in which another member's count is blank
	Neighbours bool     `json:"neighbours"` // a map shows that its parts adjoin
	// NotInherited lists the members' own settings, which the sum would not have.
	NotInherited []string `json:"not_inherited"`
}

// Empty reports whether no area has too little data.
func (p Proposal) Empty() bool { return len(p.Merges)+len(p.Unsolved) == 0 }

// Settings writes the proposal as a [merge] table, with the user's own merges in it.
func (p Proposal) Settings() string {
	var b strings.Builder
	comment := func(words string) { b.WriteString("# " + text.Safe(words) + "\n") }
	switch {
	case p.Empty():
		comment("No area is skipped for want of data, so there is nothing to merge.")
	case len(p.Merges) > 0:
		comment("Merges that give these areas enough data to be fitted. Edit them as you see fit,")
		comment("and put them at the end of your settings, in place of any [merge] table.")
		if !p.HasMap {
			comment("Without --map, neighbours are unknown: areas were joined within their zone by like prevalence.")
		}
	}
	if len(p.Unsolved) > 0 {
		comment("Still left out, since all of their zone together has too little data: " +
			strings.Join(p.Unsolved, ", ") + ".")
		comment("To fit them, lower min_data_points, set fit_without_cases, or merge them across zones.")
	}
	if len(p.kept)+len(p.Merges) > 0 {
		b.WriteString("[merge]\n")
	}
	for _, a := range p.kept {
		b.WriteString(mergeLine(a.Name, a.memberNames()))
	}
	for _, m := range p.Merges {
		b.WriteString("\n")
		for _, remark := range m.remarks(p.HasMap) {
			comment(remark)
		}
		b.WriteString(mergeLine(m.Name, m.Members))
	}
	return b.String()
}

func (m ProposedMerge) remarks(hasMap bool) []string {
	remarks := []string{text.Count(m.DataPoints, "data point") + " and " + text.Count(m.Cases, "case")}
	if m.Zone != "" {
		remarks[0] += ", in " + m.Zone
	}
	if hasMap && !m.Neighbours {
		remarks = append(remarks, "check: the map does not show that these adjoin")
	}
	if m.CasesLost > 0 {
		remarks = append(remarks, fmt.Sprintf(`check: it loses %s where a member's count is blank; `+
			`blank_cases = "zero" keeps them`, text.Count(m.CasesLost, "case")))
	}
	for _, own := range m.NotInherited {
		remarks = append(remarks, "check: it does not take over the setting "+own)
	}
	return remarks
}

func mergeLine(name string, members []string) string {
	quoted := make([]string, len(members))
	for i, member := range members {
		quoted[i] = tomlString(member)
	}
	return tomlString(name) + " = [" + strings.Join(quoted, ", ") + "]\n"
}

// tomlString quotes a name so that it reads back the same, and holds nothing that a terminal would obey.
func tomlString(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case text.Safe(string(r)) != string(r) || r == '\u00a0' || r == '\u202f':
			fmt.Fprintf(&b, `\U%08X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
