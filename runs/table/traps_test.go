package table

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/example"
	"ghatfit/runs/text"
)

// Each file holds the example's simulated catches, or the first of them, with the dates written another way.
func TestTrapFilesGiveTheExamplesDates(t *testing.T) {
	file, err := example.Or(example.Word, example.Traps)
	testkit.Must(t, err)
	want, err := ReadTraps(file, Options{})
	testkit.Must(t, err)
	for name, warning := range map[string]string{
		"xlsx-1904.xlsx": "", "month-name-deploy.csv": "line 9: the date is only a month", "year-month.csv": "only a month", "fr-yy.csv": "August 2015",
	} {
		file, err := text.ReadFile("testdata/traps/" + name)
		testkit.Must(t, err)
		got, err := ReadTraps(file, Options{})
		if err != nil || len(got.Catches) != 8 || !strings.Contains(fmt.Sprint(got.Warnings), warning) ||
			fmt.Sprint(got.Catches, got.Deployments) != fmt.Sprint(want.Catches[:8], want.Deployments[:2]) {
			t.Errorf("%s gave %+v, %v", name, got, err)
		}
	}
}

func readTraps(content string) (*Traps, error) {
	return ReadTraps(text.File{Name: "f", Data: []byte(content)}, Options{})
}

func TestWaysToWriteATrapsDate(t *testing.T) {
	const want = 2016 + 45.0/365 // 15 February
	for heading, dates := range map[string][]string{
		"date": {
			"2016-02-15", "2016/2/15", "20160215", "15.02.2016", "15/02/16", "2/15/16", "15 février 2016", "15-Feb-16", "Feb 15th, 2016",
			"2016-02-15T08:30:00+01:00", "15/02/2016 8:30 AM", "42415", "févr-16", "Feb 2016", "2016-02", "02/2016", "201602",
		},
		"année;mois":      {"2016;2", "2016;Février", "2016;02", "2016.0;2.0", "2 016;févr"},
		"mois":            {"février 2016"},
		"year;date":       {"2016;15 Feb", "2016;2016-02-15", "2015/16;2016-02-15"},
		"year;month;day":  {"2016;2;15"},
		"date;month;year": {"15/02/2016;Feb;2016"},
	} {
		for _, date := range dates {
			traps, err := readTraps(heading + ";catch\n" + date + ";4\n")
			if err != nil || math.Abs(traps.Catches[0].Time-want) > 1e-9 {
				t.Errorf("%q under %q gave %+v, %v", date, heading, traps, err)
			}
		}
	}
}

func TestNoTrapRowIsDroppedUnsaid(t *testing.T) {
	const start = "date,catch,traps,deployment\n2016-01-15,4,2,\n2016-01-20,5,2,\n"
	for content, want := range map[string]string{
		start + "printemps,,,yes\n":                        `"printemps" is not a date`,
		start + "T1 2016,3,1,\n":                           `"T1 2016" is not a date`,
		start + "mars,,,yes\n":                             "has no year",
		start + "2016-02-30,3,1,\n":                        "is not a date",
		start + ",3,1,\n":                                  "line 4: the date is missing",
		start + ",9,4,\n":                                  "line 4: left out as a total",
		start + "Total,9,4,\n":                             "line 4: left out as a total",
		start + "targets laid,,,\n":                        "line 4: left out as text",
		start + "2016-03-01,,5,\n":                         "line 4: the catch is blank",
		start + "2017,3,1,\n":                              "line 4: the date is only a year",
		start + "2061-03-01,3,1,\n":                        "mistyped",
		"year,month,catch\n2016,,4\n":                      "only a year",
		"year,month,catch\n2016,1,4\n,2,4\n":               "taken from the row above",
		"date,catch\n15-11-20,4\n16-02-01,4\n16-05-15,4\n": "year comes first",
		"date,catch\n2015.08,4\n2015.11,4\n2016.02,4\n":    "years with their month",
	} {
		traps, err := readTraps(content)
		if got := fmt.Sprint(traps, err); !strings.Contains(got, want) {
			t.Errorf("%q gave %s", content, got)
		}
	}
	traps, err := readTraps("date,catch,deployment\n2016-02,9,\n2016-02,,yes\n2016-05,1,\n")
	if err != nil || traps.Deployments[0] <= traps.Catches[0].Time {
		t.Errorf("a deployment listed after its month's survey gave %+v, %v", traps, err)
	}
}
