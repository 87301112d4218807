package tui

import (
	"testing"

	"ghatfit/runs/text"
	"ghatfit/runs/villages"
)

var villagesScreens = map[string]screen{
	"villages": {keys: "7 left down right", simulated: true, brief: []string{"none"}, shows: []string{
		`After 15 years.* \d+% ±\d\.\d .* \d+% ±\d\.\d`, `╭ % still infected`, `○ 60% screened +× `,
		`1 empty screening +\d+% ±`, `the WHO's rule +>?\d+% ±`, `▸screening +← 60% a year →`, `parameters +the preset`,
	}},
}

func TestTheVillagesTableIsOfTheQuestionAnswered(t *testing.T) {
	v := newVillagesView(worker{})
	checkShows(t, drawnAlone(v), `Simulating`, `the WHO's rule`)
	if v.table() != nil {
		t.Error("there is a table before an answer")
	}
	chance := func(p, se text.Number) villages.Probability { return villages.Probability{Probability: p, Error: se} }
	place := villages.Place{Population: 50}
	v.result.answers = villageQuestion{people: 50, coverage: 0.3}
	v.result.answer = &villageAnswer{
		unscreened: []villages.Persisting{{Place: place, Probability: chance(0.5, 0.02)}},
		screened:   []villages.Persisting{{Place: place, Probability: chance(0.25, 0.01)}},
		freedom:    []villages.Freedom{{Place: place, Probability: chance(0.75, 0.03)}},
	}
	checkShows(t, tableAsCSV(t, v.table()), `15 years,50,0,false,.*,0\.5,0\.02\n`, `15 years,50,0\.3,.*,0\.25,0\.01\n`,
		`after 1 empty screening,50,0\.3,.*,0\.75,0\.03\n`)
}
