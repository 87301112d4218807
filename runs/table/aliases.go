package table

import (
	"slices"

	"ghatfit/runs/text"
)

// Alias says that a name in the records stands for one on the map.
type Alias struct {
	Written, Meant string
	Zone           string // in which it holds, or empty for all
	Where          string // its file and line
}

var aliasLayout = &layout{key: "alias", columns: []column{
	{name: "alias", meaning: "the name as the records write it", choices: headingKeys("alias", "aliases", "observed",
		"variant", "variante", "spelling", "orthographe", "written", "from", "old", "ancien", "other", "autre",
		"alternative", "synonym", "synonyme", "record", "records", "raw", "wrong", "village")},
	{name: "name", meaning: "the name on the map", choices: append(headingKeys("canonical", "map", "carte", "to",
		"official", "officiel", "standard", "correct", "area", "health area", "region"), headingKey("name"))},
	{name: "zone", choices: headingKeys("health zone", "zone", "district")},
}}

// ReadAliases reads a table of other spellings of names.
func ReadAliases(file text.File) ([]Alias, Remarks, error) {
	t, err := open(file, aliasLayout, Options{})
	if err != nil {
		return nil, Remarks{}, err
	}
	for _, name := range []string{"alias", "name"} {
		if !t.has(name) {
			t.problems.Add(t.place(t.header.number) + ": there is no column " + text.Quote(name) + " (" +
				aliasLayout.column(name).meaning + "); the header should be alias,name")
		}
	}
	if err := t.problems.Err(); err != nil {
		return nil, Remarks{}, err
	}
	var aliases []Alias
	var halves []int
	for _, row := range t.lines[t.header.next:] {
		if slices.Equal(row.cells, t.header.cells) {
			continue
		}
		t.rows = append(t.rows, row)
		name := func(column string) string {
			if cell := t.cell(row, column); !isBlank(cell) {
				return tidyName(cell)
			}
			return ""
		}
		a := Alias{name("alias"), name("name"), name("zone"), t.place(row.number)}
		if a.Written != "" && a.Meant != "" {
			aliases = append(aliases, a)
		} else {
			halves = append(halves, row.number)
		}
	}
	if len(t.rows) > 0 {
		t.checkWidths()
	}
	if len(halves) > 0 {
		t.warn(t.places(halves) + ": left out, as an alias needs both its names")
	}
	t.remarkOnUnused()
	return aliases, t.Remarks, t.problems.Err()
}
