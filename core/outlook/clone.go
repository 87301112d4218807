package outlook

import "slices"

// Clone returns paths that [Paths.Add] can change, leaving these as they are.
func (p *Paths) Clone() *Paths {
	clone := *p
	clone.values, clone.ended = slices.Clone(p.values), slices.Clone(p.ended)
	clone.found, clone.died = slices.Clone(p.found), slices.Clone(p.died)
	clone.reported, clone.people, clone.ledger = slices.Clone(p.reported), slices.Clone(p.people), p.ledger.clone()
	for year := range clone.values {
		clone.reported[year] = slices.Clone(clone.reported[year])
		for q, values := range clone.values[year] {
			clone.values[year][q] = slices.Clone(values)
		}
	}
	return &clone
}
