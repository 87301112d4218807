package input

import (
	"testing"

	"ghatfit/runs/store"
)

func TestEarlierFitsAreMatchedByPlace(t *testing.T) {
	type places = []store.Place
	bare, north := store.Place{Name: "Kasa"}, store.Place{Name: "Kasa", Zone: "North"}
	inNorth := store.Place{Name: "Kasa (North)", Zone: "North"}
	inSouth := store.Place{Name: "Kasa (South)", Zone: "South"}
	for name, c := range map[string]struct {
		earlier, now, want places // the first of now is looked for
	}{
		"a namesake has come":         {places{north}, places{inNorth, inSouth}, places{north}},
		"it is the namesake":          {places{north}, places{inSouth, inNorth}, nil},
		"a namesake has gone":         {places{inSouth, inNorth}, places{north}, places{inNorth}},
		"zones are new":               {places{bare}, places{north}, places{bare}},
		"it could be either of two":   {places{inSouth, inNorth}, places{bare}, nil},
		"either of two could be that": {places{bare}, places{inNorth, inSouth}, nil},
		"it is another's, as spelt":   {places{bare}, places{{Name: "Kása"}, bare}, nil},
	} {
		var fits []*earlierFit
		for _, p := range c.earlier {
			fits = append(fits, &earlierFit{manifest: store.Manifest{Area: p.Name, Zone: p.Zone}})
		}
		got := fitsOfPlace(c.now[0], "", fits, c.now)
		if len(got) != len(c.want) || (len(got) == 1 && got[0].manifest.Place() != c.want[0]) {
			t.Errorf("%s: %d fits match, want %v", name, len(got), c.want)
		}
	}
}
