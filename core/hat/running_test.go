package hat

import (
	"reflect"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

func TestKeepingTheRunningEstimateChangesNothing(t *testing.T) {
	area, p := example(t, "Medium", nil)
	for _, kind := range []FilterKind{Bootstrap, Guided} {
		e := Estimator{Area: area, Kind: kind, Engine: Engines()[0]}.Taught([]Params{*p}, 1, 2)
		plain, keeping, running := e.NewFilter(), e.NewFilter(), make([]float64, area.Last-area.Start+1)
		keeping.KeepRunning(running)
		for key := range dist.Key(20) {
			want, got := plain.Estimate(p, 48, key, noFloor), keeping.Estimate(p, 48, key, noFloor)
			if got != want || running[len(running)-1] != want || !reflect.DeepEqual(keeping.Path(), plain.Path()) {
				t.Fatalf("%s: %v became %v, by way of %v", kind, want, got, running)
			}
		}
		testkit.Near(t, "allocations", testing.AllocsPerRun(5, func() { keeping.Estimate(p, 48, 1, noFloor) }), 0, 0)
	}
}
