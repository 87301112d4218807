package chart

// RowsTo returns how many rows a position lies below the region of one kind, the cursor, if
// regions of another kind, the rows, fill the way between them in one stack.
func (s *Screen) RowsTo(x, y int, cursor, row string) (rows int, joined bool) {
	kindAt := func(y int) string {
		region, _ := s.RegionAt(x, y)
		return region.Kind
	}
	for _, step := range []int{-1, 1} {
		at := y
		for kindAt(at) == row {
			at += step
		}
		if kindAt(at) == cursor {
			return y - at, true
		}
	}
	return 0, false
}
