package store

import (
	"fmt"
	"strings"
	"testing"
)

func TestGroupBy(t *testing.T) {
	fits := []Manifest{
		{Zone: "Bili", Province: "Uele"},
		{},
		{Zone: "Bili", Province: "Ubangi"},
		{Zone: "MOSANGO"},
		{Zone: "Mosango", Province: "Kwilu"},
		{Zone: "bili", Province: "Uélé"},
		{Zone: "Bili", Members: []Place{{"a", "Bili", "Uele"}, {"b", "Bili", "Ubangi"}}},
		{Province: "Kwilu", Level: "province"},
		{Zone: "Bili"},
		{Province: "Kwilu"},
	}
	for level, want := range map[Level]string{
		ZoneLevel: "Bili [8]; MOSANGO [3 4]; Bili (Ubangi) [2]; Bili (Uele) [0 5]; across zones [6 7]; no zone [1 9]",

		ProvinceLevel: "Kwilu [4 7 9]; Ubangi [2]; Uele [0 5]; across provinces [6]; no province [1 3 8]",
	} {
		var got []string
		for _, g := range GroupBy(level, len(fits), func(i int) Manifest { return fits[i] }) {
			got = append(got, fmt.Sprint(g.Name, " ", g.Positions))
			if isPlace := !strings.Contains(g.Name, string(level)); g.Placed != isPlace {
				t.Errorf("%s is placed: %v", g.Name, g.Placed)
			}
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("by %s: %s", level, strings.Join(got, "; "))
		}
	}
}
