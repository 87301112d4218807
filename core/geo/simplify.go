package geo

// Simplified returns the ring without the points that matter less than a tolerance in km, by the method of
// Douglas and Peucker. No point of the old ring is further than that from the new one.
func (r Ring) Simplified(tolerance float64) Ring {
	if len(r) <= 3 {
		return r
	}
	at := func(i int) Point { return r[i%len(r)] }
	kept := Ring{r[0]}
	from := 0
	for ends := []int{len(r)}; len(ends) > 0; {
		to := ends[len(ends)-1]
		furthest, most := -1, tolerance*tolerance
		here := planeAt(r[from])
		for i := from + 1; i < to; i++ {
			here.origin = r[i]
			if square := here.squareToEdge(r[from], at(to)); square > most {
				furthest, most = i, square
			}
		}
		if furthest >= 0 {
			ends = append(ends, furthest)
			continue
		}
		if to < len(r) {
			kept = append(kept, r[to])
		}
		from, ends = to, ends[:len(ends)-1]
	}
	return kept
}
