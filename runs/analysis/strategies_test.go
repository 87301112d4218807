package analysis

import (
	"testing"

	"ghatfit/core/testkit"
)

func TestAnAreaAddsItsGainTimesTheOthersChances(t *testing.T) {
	gains := ranked([]Gain{
		{Area: "A", Before: 0.5, After: 0.9}, {Area: "B", Before: 0.1, After: 0.3}, {Area: "C", Before: 1, After: 1},
	})
	for i, want := range []Gain{{Area: "B", Adds: 0.5*0.3 - 0.05}, {Area: "A", Adds: 0.9*0.1 - 0.05}, {Area: "C"}} {
		if testkit.Near(t, "the gain", gains[i].Adds, want.Adds, 1e-12); gains[i].Area != want.Area {
			t.Errorf("the order is %+v", gains)
		}
	}
	if stuck := ranked([]Gain{{Area: "A", After: 0.2}, {Area: "B", After: 0.8}}); stuck[0].Area != "B" {
		t.Errorf("with the whole at zero, the order is %+v", stuck)
	}
}

func TestGoalsAsTheyAreWritten(t *testing.T) {
	for written, want := range map[string]Goal{
		"90%": {0.9, GoalYear, 0}, "0,8 by 2035": {0.8, 2035, 0}, "75 % from 2027 by 2040": {0.75, 2040, 2027},
		"": {}, "100%": {}, "90": {}, "90% 2030": {}, "90% until 2030": {}, "90% by 30": {},
	} {
		got, err := ParseGoal(written)
		if (err != nil) != (want == Goal{}) || (err == nil && got != want) {
			t.Errorf("%q gives %+v and %v", written, got, err)
		}
	}
}
