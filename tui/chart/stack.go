package chart

// RowsTo returns how many rows a position lies below the cursor of its list. A list is the
// regions of two kinds, rows and a cursor, that stand in a stack. There may be gaps between them.
func (s *Screen) RowsTo(x, y int, cursor, row string) (rows int, found bool) {
	for _, step := range []int{-1, 1} {
		passed := 0
		for at := y; at >= 0 && at < s.height; at += step {
			switch region, _ := s.RegionAt(x, at); region.Kind {
			case row:
				passed++
			case cursor:
				return -step * passed, true
			}
		}
	}
	return 0, false
}
