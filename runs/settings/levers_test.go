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
