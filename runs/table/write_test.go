package table

import (
	"reflect"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

func TestStoredAreasComeBackWhateverTheyAreCalled(t *testing.T) {
	rows := []hat.Row{
		{Year: 2005, Population: 9999, Screened: hat.Blank, Active: hat.Cases{Known: true, Stage1: 1, Stage2: 2}},
		{Year: 2101, Population: hat.Blank, Screened: 0, Passive: unstaged(999)},
	}
	for _, want := range []Area{
		{Name: "Total Mosango"}, {Name: "year"}, {Name: "NR"}, {Name: "=1+1", Zone: "-a,b", Province: "Kwilu"},
	} {
		want.Rows, want.Lines = rows, []int{2, 3}
		got, err := Decode(text.File{Data: Encode(want)})
		if err != nil || !reflect.DeepEqual(got, []Area{want}) {
			t.Errorf("%+v came back as %+v, %v", want, got, err)
		}
	}
	for _, damaged := range []string{"", string(Encode()), string(Encode()) + "A,x,,,,,,,,\n", "year\n2005\n"} {
		if _, err := Decode(text.File{Data: []byte(damaged)}); !text.IsInput(err) {
			t.Errorf("%q gave %v", damaged, err)
		}
	}
}
