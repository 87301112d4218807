package settings

import (
	"reflect"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

func TestLeversBuildWhatAStrategyFileDoes(t *testing.T) {
	area, err := hat.NewArea([]hat.Row{{Year: 2016, Population: 5000, Screened: 900}}, hat.DefaultSetup())
	testkit.Must(t, err)
	const toml = "from = 2020\n[screening]\ncoverage = 0\n[passive]\nfactor = 2\n[vector_control]\nreduction = 0.8\n"
	file, err := ReadStrategy(text.File{Name: "s.toml", Data: []byte(toml)})
	testkit.Must(t, err)
	want, err := file.For("A", area)
	testkit.Must(t, err)
	coverage, factor, reduction := 0.0, 2.0, 0.8
	got, err := Levers{Delay: 3, Coverage: &coverage, PassiveFactor: &factor, Reduction: &reduction}.For("A", area)
	testkit.Must(t, err)
	if !reflect.DeepEqual(got, want) || got.Screening != (outlook.Change{From: 2020}) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	testkit.Near(t, "the reduction", got.Control.Reduction(&area.Setup.Constants), 0.8, 1e-3)
	if got, err := (Levers{Delay: 3}).For("A", area); err != nil || got != (outlook.Strategy{}) {
		t.Errorf("no lever gave %+v and %v", got, err)
	}
}

func TestSavedLeversAreReadBackTheSame(t *testing.T) {
	area, err := hat.NewArea([]hat.Row{{Year: 2016, Population: 5000, Screened: 900}}, hat.DefaultSetup())
	testkit.Must(t, err)
	half := 0.5
	for _, levers := range []Levers{
		{Delay: 2, Coverage: &half, HighRisk: &half, StopAfter: WHORule, PassiveFactor: &half},
		{Reduction: &half, ControlYears: 3}, {StopAfter: 2}, {ControlYears: 4},
	} {
		file, err := ReadStrategy(text.File{Name: "s.toml", Data: levers.Encode(2016)})
		testkit.Must(t, err)
		got, err := file.For("A", area)
		testkit.Must(t, err)
		if want, err := levers.For("A", area); err != nil || !reflect.DeepEqual(got, want) || got == (outlook.Strategy{}) {
			t.Errorf("%s gives %+v, want %+v; %v", levers.Encode(2016), got, want, err)
		}
	}
}
