package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"ghatfit/core/dist"
	"ghatfit/core/geo"
	"ghatfit/core/hat"
	"ghatfit/runs/example"
	"ghatfit/runs/maps"
	"ghatfit/runs/settings"
)

type village struct {
	name  string
	point geo.Point
}

// record is a screening session, or a patient who came to a clinic.
type record struct {
	date     time.Time
	area     string
	village  village
	screened int // or 0 for a patient
	stages   [3]int
}

// records simulates each area from the model, with the default settings and the parameters of the example's
// area Low, but its own R0. It shares each year's counts out among the area's villages.
func records(m *maps.Map) ([]byte, error) {
	s := settings.Default()
	file, _ := example.Params("Low")
	params, err := s.ReadParams(file, nil)
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 2))
	var all []record
	taken := map[string]bool{}
	for i, a := range areas {
		model, err := hat.NewArea(screening(a, s.Setup.Growth, rng), s.Setup)
		if err != nil {
			return nil, err
		}
		model = model.Prepared()
		params.R0 = a.r0
		stream := dist.Key(seed).Named(a.name).Rand()
		path := model.Simulate(hat.NewSimulator(hat.Engines()[0]), &params, &stream)
		villages := settle(m.Regions[i], taken, rng)
		for _, row := range model.Report(&params, hat.Stochastic, path, &stream) {
			all = append(all, shareOut(row, a.name, villages, rng)...)
		}
	}
	slices.SortStableFunc(all, func(a, b record) int { return a.date.Compare(b.date) })
	return write(all, rng), nil
}

func screening(a area, growth float64, rng *rand.Rand) []hat.Row {
	var rows []hat.Row
	for year := firstYear; year <= lastYear; year++ {
		row := hat.Row{Year: year, Population: a.population}
		row.Active.Known = true
		row.Passive.Known = true
		if rng.Float64() < a.visited {
			people := float64(a.population) * math.Pow(1+growth, float64(year-populationYear))
			row.Screened = int(people * (0.06 + 0.22*rng.Float64()))
		}
		rows = append(rows, row)
	}
	return rows
}

// settle invents a region's villages, with names that are not taken.
func settle(r maps.Region, taken map[string]bool, rng *rand.Rand) []village {
	const peoplePerVillage, leastToBorder = 900, 0.7 // km
	starts := []string{"Ba", "Bu", "Ki", "Lu", "Ma", "Mbe", "Mu", "Ngo", "Sa", "Ta", "Ve", "Yo"}
	middles := []string{"fe", "ju", "le", "mbi", "nzo", "pi", "ve", "zi"}
	ends := []string{"dze", "fu", "ko", "li", "mo", "ve"}
	pick := func(from []string) string { return from[rng.IntN(len(from))] }
	box := r.Shape.Bounds()
	var villages []village
	for len(villages) < 1+r.Population/peoplePerVillage {
		v := village{pick(starts) + pick(middles) + pick(ends), rounded(geo.Point{
			Lon: box.Min.Lon + rng.Float64()*(box.Max.Lon-box.Min.Lon),
			Lat: box.Min.Lat + rng.Float64()*(box.Max.Lat-box.Min.Lat),
		})}
		if !taken[v.name] && r.Shape.Contains(v.point) && r.Shape.ToBorder(v.point) > leastToBorder {
			taken[v.name] = true
			villages = append(villages, v)
		}
	}
	return villages
}

// shareOut turns an area's year into sessions and patients. Stages were seldom recorded before 2015.
func shareOut(row hat.Row, area string, villages []village, rng *rand.Rand) []record {
	const perSession, stagedFrom, unstaged = 350, 2015, 2
	day := func(n int) time.Time { return time.Date(row.Year, 1, 1+n, 0, 0, 0, 0, time.UTC) }
	eachCase := func(c hat.Cases, take func(stage int)) {
		for stage, n := range []int{c.Stage1, c.Stage2, c.Unknown} {
			if row.Year < stagedFrom {
				stage = unstaged
			}
			for range n {
				take(stage)
			}
		}
	}
	var all []record
	sessions := min((row.Screened+perSession-1)/perSession, len(villages))
	start := rng.IntN(340)
	left := row.Screened
	for i, v := range rng.Perm(len(villages))[:sessions] {
		screened := left
		if i < sessions-1 {
			screened = int(float64(left) / float64(sessions-i) * (0.7 + 0.6*rng.Float64()))
		}
		left -= screened
		all = append(all, record{date: day(start + 2*i), area: area, village: villages[v], screened: screened})
	}
	eachCase(row.Active, func(stage int) { all[rng.IntN(sessions)].stages[stage]++ })
	eachCase(row.Passive, func(stage int) {
		patient := record{date: day(rng.IntN(365)), area: area, village: villages[rng.IntN(len(villages))]}
		patient.stages[stage] = 1
		all = append(all, patient)
	})
	return all
}

// spellings are other ways to write some areas. The last is too far from the map's to be taken for it.
var spellings = map[string]string{"Kalomé II": "KALOME 2", "Mpasi-Lova": "Mpasi Lova", "Bakolé": "AS Bakole",
	"Dimbesa": "Dimbessa"}

// write gives the records the habits of real ones.
func write(all []record, rng *rand.Rand) []byte {
	const (
		locatedFrom                         = 2003 // before it, most records have only names
		swappedAt, nullIslandAt, misspeltAt = 400, 550, 600
	)
	rows := [][]string{{"date", "zone", "area", "village", "latitude", "longitude", "source", "screened", "stage1",
		"stage2", "unstaged", "replicate"}}
	isMisspelt := false
	for i, r := range all {
		lat := strconv.FormatFloat(r.village.point.Lat, 'f', -1, 64)
		lon := strconv.FormatFloat(r.village.point.Lon, 'f', -1, 64)
		area, village := r.area, r.village.name
		switch chance := rng.Float64(); {
		case i == swappedAt:
			lat, lon = lon, lat
		case i == nullIslandAt:
			lat, lon = "0", "0"
		case i >= misspeltAt && !isMisspelt && r.area == "Dimbesa" && r.screened == 0:
			isMisspelt = true
			area, village, lat, lon = spellings[area], "", "", ""
		case r.date.Year() < locatedFrom && chance < 0.7 && r.area != "Dimbesa":
			area, lat, lon = cmp.Or(spellings[area], area), "", ""
		case r.screened == 0 && chance < 0.15:
			area, lat, lon = "", "", ""
		}
		source, screened := "passive", ""
		if r.screened > 0 {
			source, screened = "active", strconv.Itoa(r.screened)
		}
		rows = append(rows, []string{r.date.Format(time.DateOnly), zoneName, area, village, lat, lon, source, screened,
			strconv.Itoa(r.stages[0]), strconv.Itoa(r.stages[1]), strconv.Itoa(r.stages[2]), "1"})
	}
	b := bytes.NewBufferString("Simulated records of an invented zone; no person or place in them is real\n")
	_ = csv.NewWriter(b).WriteAll(rows) // a buffer takes every write
	return b.Bytes()
}
