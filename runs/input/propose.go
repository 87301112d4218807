package input

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// cluster is one or more of the input's areas, on their way to having enough data.
type cluster struct {
	areas   []*Area
	members []table.Area // in the file, each once
	size    Size
	points  int
	thin    string // why it would be skipped, if it would
	lost    int    // cases that adding up loses, where another member's count is blank
	apart   bool   // it was joined where no common border is known
}

// proposer merges the areas of one input.
type proposer struct {
	origin
	byName     map[string]table.Area
	neighbours Neighbours
}

// ProposeMerges joins each area that has too little data with others of its zone, until it has enough.
// Davis 2023 suggests neighbours of like prevalence. Neighbours may be nil.
func (in *Input) ProposeMerges(neighbours Neighbours) (Proposal, error) {
	p := proposer{origin: in.origin, byName: map[string]table.Area{}, neighbours: neighbours}
	for _, a := range in.origin.areas {
		p.byName[a.Name] = a
	}
	proposal := Proposal{HasMap: neighbours != nil, Merges: []ProposedMerge{}, Unsolved: []string{}}
	replaced := map[*Area]bool{}
	for _, pool := range in.pools() {
		clusters, err := p.gather(pool)
		if err != nil {
			return Proposal{}, err
		}
		for _, c := range clusters {
			for _, a := range c.areas {
				replaced[a] = c.thin == "" && len(c.areas) > 1
				if c.thin != "" && a.thin != "" {
					proposal.Unsolved = append(proposal.Unsolved, a.Name)
				}
			}
			if replaced[c.areas[0]] {
				proposal.Merges = append(proposal.Merges, p.describe(c, proposal.Merges))
			}
		}
	}
	for _, a := range in.Areas {
		if len(a.Members) > 0 && !a.isZone && !replaced[a] {
			proposal.kept = append(proposal.kept, a)
		}
	}
	return proposal, nil
}

// pools returns the areas that may be merged with each other: those of a zone or, without one, of a province.
func (in *Input) pools() [][]*Area {
	type zone struct{ name, province string }
	var pools [][]*Area
	position := map[zone]int{}
	for _, a := range in.Areas {
		if a.isZone || (a.Skip != "" && a.thin == "") {
			continue
		}
		key := zone{a.Zone, a.Province}
		if in.level != "" { // the file's places are zones or provinces themselves
			key.name = ""
		}
		if _, known := position[key]; !known {
			position[key] = len(pools)
			pools = append(pools, nil)
		}
		pools[position[key]] = append(pools[position[key]], a)
	}
	return pools
}

// gather merges a pool's areas until none is thin, or all are one.
func (p proposer) gather(pool []*Area) ([]*cluster, error) {
	clusters := make([]*cluster, len(pool))
	for i, a := range pool {
		c := &cluster{areas: []*Area{a}, size: SizeOf(a.Rows, &a.Settings.Setup), points: hat.DataPoints(a.Rows)}
		c.thin = a.thin
		for _, name := range a.memberNames() {
			c.members = append(c.members, p.byName[name])
		}
		clusters[i] = c
	}
	for len(clusters) > 1 {
		thin := slices.DeleteFunc(slices.Clone(clusters), func(c *cluster) bool { return c.thin == "" })
		if len(thin) == 0 {
			break
		}
		thinnest := slices.MinFunc(thin, func(a, b *cluster) int { return a.points - b.points })
		partner, joined, err := p.bestPartner(thinnest, clusters)
		if err != nil {
			return nil, err
		}
		clusters[slices.Index(clusters, thinnest)] = joined
		clusters = slices.DeleteFunc(clusters, func(c *cluster) bool { return c == partner })
	}
	return clusters, nil
}

// bestPartner picks among a cluster's neighbours or, if it has none, among all. It prefers the merge that
// loses the fewest cases, then one that leaves alone an area that has enough, then the likest prevalence.
func (p proposer) bestPartner(c *cluster, all []*cluster) (partner, joined *cluster, _ error) {
	const mostTried = 12 // more than an area has neighbours
	others := slices.DeleteFunc(slices.Clone(all), func(other *cluster) bool { return other == c })
	candidates := p.bordering(c, others)
	apart := len(candidates) == 0
	if apart {
		candidates = others
	}
	hasEnough := func(other *cluster) int {
		if other.thin == "" {
			return 1
		}
		return 0
	}
	own := c.logRate()
	slices.SortStableFunc(candidates, func(a, b *cluster) int {
		return cmp.Or(hasEnough(a)-hasEnough(b), cmp.Compare(math.Abs(a.logRate()-own), math.Abs(b.logRate()-own)))
	})
	leastLost := math.MaxInt
	for _, other := range candidates[:min(len(candidates), mostTried)] {
		sum, err := p.join(c, other)
		if err != nil {
			return nil, nil, err
		}
		if lost := sum.lost - c.lost - other.lost; lost < leastLost {
			partner, joined, leastLost = other, sum, lost
		}
		if leastLost <= 0 {
			break
		}
	}
	joined.apart = joined.apart || apart
	return partner, joined, nil
}

// logRate is that of cases per person. Half a case is added, so that areas with none can be compared.
func (c *cluster) logRate() float64 {
	return math.Log((float64(c.size.Cases) + 0.5) / float64(max(c.size.People, 1)))
}

func (p proposer) bordering(c *cluster, others []*cluster) []*cluster {
	beside := map[string]bool{}
	for _, member := range c.members {
		for _, name := range p.neighbours[member.Name] {
			beside[name] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(others), func(other *cluster) bool {
		return !slices.ContainsFunc(other.members, func(a table.Area) bool { return beside[a.Name] })
	})
}

// join adds two clusters up just as a [merge] setting would.
func (p proposer) join(a, b *cluster) (*cluster, error) {
	c := &cluster{areas: slices.Concat(a.areas, b.areas), apart: a.apart || b.apart}
	c.members = slices.Concat(a.members, b.members)
	slices.SortFunc(c.members, func(x, y table.Area) int { return cmp.Compare(x.Name, y.Name) })
	c.members = slices.CompactFunc(c.members, func(x, y table.Area) bool { return x.Name == y.Name })
	name := c.givenName()
	s, err := p.source.For(name)
	if err != nil {
		return nil, err
	}
	sum, err := mergeAreas(settings.Merge{Name: name}, c.members, p.extent, p.source)
	if err != nil {
		return nil, err
	}
	c.size, c.points = SizeOf(sum.Rows, &s.Setup), hat.DataPoints(sum.Rows)
	c.thin = tooLittleData(sum.Rows, s.Selection)
	for _, member := range c.members {
		active, passive := hat.CaseTotals(member.Rows)
		c.lost += active + passive
	}
	c.lost -= c.size.Cases
	return c, nil
}

// givenName returns that of the user's own merge that the cluster enlarges, or "". Keeping it keeps its settings.
func (c *cluster) givenName() string {
	for _, a := range c.areas {
		if len(a.Members) > 0 {
			return a.Name
		}
	}
	return ""
}

func (p proposer) describe(c *cluster, earlier []ProposedMerge) ProposedMerge {
	const mostInName = 3
	m := ProposedMerge{
		Name: c.givenName(), Zone: c.areas[0].Zone, Province: c.areas[0].Province, Members: areaNames(c.members),
		DataPoints: c.points, Cases: c.size.Cases, CasesLost: c.lost, Neighbours: !c.apart, NotInherited: []string{},
	}
	if m.Name == "" {
		m.Name = strings.Join(m.Members, " + ")
		if len(m.Members) > mostInName {
			m.Name = fmt.Sprintf("%s + %d others", m.Members[0], len(m.Members)-1)
		}
		isNamed := func(other ProposedMerge) bool { return other.Name == m.Name }
		for p.byName[m.Name].Name != "" || slices.ContainsFunc(earlier, isNamed) {
			m.Name += " (merged)"
		}
	}
	for _, a := range c.areas {
		if a.Name == m.Name {
			continue
		}
		if keys := p.source.NotInherited(a.Name, m.Name); len(keys) > 0 {
			m.NotInherited = append(m.NotInherited, text.List(keys)+" of "+a.Name)
		}
	}
	return m
}
