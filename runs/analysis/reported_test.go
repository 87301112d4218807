package analysis

import (
	"math"
	"reflect"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/core/testkit"
)

func TestAPartOfASumIsNotShownAsData(t *testing.T) {
	cases := func(n int) hat.Cases { return hat.Cases{Known: true, Stage1: n, Unknown: 1} }
	got := addUpReported([][]hat.Row{{
		{Year: 2000, Screened: 9, Active: cases(5), Passive: cases(5)}, // before the other's data
		{Year: 2001, Screened: 9, Active: cases(1), Passive: cases(2)},
		{Year: 2002, Screened: 9, Active: cases(3), Passive: cases(4)},
		{Year: 2003, Screened: 9, Active: cases(3), Passive: cases(4)},
		{Year: 2004, Screened: 9, Active: cases(6), Passive: cases(0)},
	}, {
		{Year: 2001, Screened: 9, Active: cases(10), Passive: cases(20)},
		{Year: 2002, Screened: 9}, // screened, with no count
		{Year: 2004, Screened: hat.Blank, Passive: cases(0)},
	}})
	want := Reported{hat.Active: {2001: 13, 2003: 4, 2004: 7}, hat.Passive: {2001: 24, 2004: 2}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the sum is %v, want %v", got, want)
	}
}

func TestPEoTErrorCountsTheFewerOfPathsAndDraws(t *testing.T) {
	p := Projected{Outlook: outlook.Outlook{Paths: 2500, Years: []outlook.Year{{Year: 2029}, {Year: 2030}}}}
	p.Years[1].Ended[outlook.Transmission] = 0.5
	testkit.Near(t, "with few draws", p.PEoTError(2030, 100), 0.05, 1e-12)
	testkit.Near(t, "with few paths", p.PEoTError(2030, 1e6), 0.01, 1e-12)
	testkit.Near(t, "of none in 100", p.PEoTError(2029, 100), 0.01, 0.001)
	if se := p.PEoTError(2030, math.NaN()); !math.IsNaN(se) {
		t.Errorf("with no ESS it is %v", se)
	}
}
