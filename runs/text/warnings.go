package text

// Warnings gathers the warnings of several areas, so that one which they share is given once.
type Warnings struct {
	order []string
	areas map[string][]string // by warning
	seen  map[areaWarning]bool
}

type areaWarning struct{ area, warning string }

// Add takes in an area's warnings.
func (w *Warnings) Add(area string, warnings []string) {
	if w.areas == nil {
		w.areas = map[string][]string{}
		w.seen = map[areaWarning]bool{}
	}
	for _, warning := range warnings {
		if w.areas[warning] == nil {
			w.order = append(w.order, warning)
		}
		if key := (areaWarning{area, warning}); !w.seen[key] {
			w.seen[key] = true
			w.areas[warning] = append(w.areas[warning], Safe(area))
		}
	}
}

// Lines returns each warning after a prefix and the areas that it concerns.
func (w *Warnings) Lines(prefix string) []string {
	var lines []string
	for _, warning := range w.order {
		lines = append(lines, prefix+List(w.areas[warning])+": "+Safe(warning))
	}
	return lines
}
