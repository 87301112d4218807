package villages

import (
	"slices"
	"testing"

	"ghatfit/core/village"
)

func TestClassesOfSizeHoldABinomialsRange(t *testing.T) {
	var all []Tally
	for i := range 1000 {
		coin := []village.Estimate{{Value: 0.5}, {Value: 0.5}}
		all = append(all, Tally{People: 1000 - i, Screenings: 1, Observed: i % 4 / 3, Chances: coin})
	}
	classes := BySize(all)
	got := classes[0]
	got.Predicted, got.Population = float64(float32(got.Predicted)), float64(float32(got.Population))
	want := SizeClass{1, 100, 50.5, 100, 0.25, 0.5, 0.4, 0.6}
	uneven := slices.ContainsFunc(classes, func(c SizeClass) bool { return c.Screenings != 100 })
	if len(classes) != 10 || got != want || uneven {
		t.Errorf("the classes are %+v", classes)
	}
}
