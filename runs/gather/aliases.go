package gather

import (
	"fmt"

	"ghatfit/runs/maps"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// aliases are the user's own, by the standardised name and the zone in which it holds, if only one.
type aliases map[maps.Place]table.Alias

// meant returns the name that another stands for, or that name itself.
func (a aliases) meant(name, zone string) string {
	if len(a) == 0 || name == "" {
		return name
	}
	for _, within := range []string{zone, ""} {
		if alias, found := a[maps.Place{Name: name, Zone: within}.Standard()]; found {
			return alias.Meant
		}
	}
	return name
}

func (g *gathering) readAliases() error {
	if g.Aliases == "" {
		return nil
	}
	file, err := text.ReadFile(g.Aliases)
	if err != nil {
		return err
	}
	list, remarks, err := table.ReadAliases(file)
	if err != nil {
		return err
	}
	g.adopt(remarks)
	g.aliases = aliases{}
	var problems text.Problems
	var strangers []string
	for _, alias := range list {
		key := maps.Place{Name: alias.Written, Zone: alias.Zone}.Standard()
		if earlier, seen := g.aliases[key]; seen && text.Likeness(earlier.Meant) != text.Likeness(alias.Meant) {
			problems.Add(fmt.Sprintf("%s: %s stands for %s here, and for %s in %s; remove one, or give each its zone",
				alias.Where, text.Quote(alias.Written), text.Quote(alias.Meant), text.Quote(earlier.Meant),
				earlier.Where))
		}
		g.aliases[key] = alias
		if len(g.m.Named(maps.Place{Name: alias.Meant})) == 0 && !g.m.HasZone(alias.Meant) &&
			!g.m.HasProvince(alias.Meant) {
			strangers = append(strangers, text.Quote(alias.Meant))
		}
	}
	if len(strangers) > 0 {
		g.warn(fmt.Sprintf("%s: some aliases stand for names that are not on the map: %s", file.Name,
			text.List(strangers)))
	}
	return problems.Err()
}
