package geo

// Assemble makes a shape of outer rings and of holes, in any order. A hole goes to the smallest outer ring
// around it. One that has none around it was drawn the wrong way round, and is a part of its own.
func Assemble(outer, holes []Ring) Shape {
	shape := make(Shape, len(outer))
	for i, ring := range outer {
		shape[i] = Polygon{ring}
	}
	if len(holes) == 0 {
		return shape
	}
	alone := make([]Shape, len(outer))
	areas := make([]float64, len(outer))
	for i, ring := range outer {
		alone[i] = Shape{{ring}}
		areas[i] = alone[i].Area()
	}
	index := NewIndex(alone)
	var around []int
	for _, hole := range holes {
		// A hole may touch its outer ring, so one of its corners would not do.
		within := Shape{{hole}}
		around = index.Containing(within.LabelPoint(), around[:0])
		area := within.Area()
		smallest := -1
		for _, i := range around {
			if areas[i] >= area && (smallest < 0 || areas[i] < areas[smallest]) {
				smallest = i
			}
		}
		if smallest < 0 {
			shape = append(shape, Polygon{hole})
		} else {
			shape[smallest] = append(shape[smallest], hole)
		}
	}
	return shape
}

// Clockwise reports the direction of the ring, with north at the top.
func (r Ring) Clockwise() bool { return r.signedArea() < 0 }
